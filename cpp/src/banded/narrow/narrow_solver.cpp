#include "banded/narrow/narrow_solver.hpp"

#include "banded/accuracy.hpp"
#include "banded/overlapped_solve.hpp"
#include "banded/streaming_solve.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// AQIF has four times the arithmetic of LU. Up to here its full SIMD lanes make up for that.
constexpr Index widest_band_for_aqif = 6;
// Its stored factors are twice the size of LU's, which counts for more.
constexpr Index widest_band_for_stored_aqif = 4;

// Whether LU is done in less time than it takes to cut the matrix into blocks.
bool is_short(const BandView& a) {
  const Index beta = half_bandwidth(a);
  return a.n <= (beta <= 2 ? 768 : 512 * beta);
}

// A guess from a few rows in the middle, which saves trying the solvers that cannot pivot.
bool seems_to_need_pivoting(const BandView& a) {
  const Index rows = 24 + 2 * half_bandwidth(a);
  const BandView sample{a.data + (a.n - rows) / 2, rows, a.lower, a.upper, a.stride};
  Scratch memory(TwoEndedLu::memory_size(sample));
  const TwoEndedLu lu(sample, memory.data(), 1);
  return !lu.safe() || lu.has_exchanges();
}

bool solve_unpivoted(const BandView& a, const double* b, double* x, const AqifOptions& options) {
  const auto is_good = [](const std::optional<ResidualNorms>& norms) {
    return norms && is_settled(*norms);
  };
  // Only the pentadiagonal kernel for one block is faster than LU from both ends.
  if (is_short(a))
    return a.lower == 2 && a.upper == 2 && is_good(overlapped_solve(a, b, x, options));
  if (seems_to_need_pivoting(a)) return false;
  const auto overlaps = [&] { return is_good(overlapped_solve(a, b, x, options)); };
  if (half_bandwidth(a) <= widest_band_for_aqif)
    return overlaps() || is_good(streaming_solve(a, b, x, {a, options}, options));
  // Blocks are padded to the same width on both sides.
  if (2 * std::min(a.lower, a.upper) >= half_bandwidth(a) && overlaps()) return true;
  const int threads = threads_for(options.threads, work_of_a_solve(a));
  return TwoEndedLu::solve_without_exchanges(a, b, x, options.threads) &&
         is_settled(residual_norms(a, b, x, threads, Chain()));
}

std::optional<SolveReport> solve_by_lu(const BandView& a, const double* b, double* x, int threads) {
  const auto solve_in = [&](double* memory) {
    const TwoEndedLu lu(a, memory, threads);
    return lu.safe() ? settle(lu, b, x, threads) : std::nullopt;
  };
  constexpr Index most_on_the_stack = 512;
  double small[most_on_the_stack];
  const Index size = TwoEndedLu::memory_size(a);
  return size <= most_on_the_stack ? solve_in(small) : solve_in(Scratch(size).data());
}

}  // namespace

bool is_narrow(const BandView& a, const AqifOptions& options) {
  return leaves_method_open(options) && options.comm == nullptr && a.n > 0 &&
         half_bandwidth(a) <= widest_narrow_band;
}

SolveReport narrow_solve(const BandView& a, const Sides& sides, int threads) {
  if (sides.count != 1) {
    const NarrowFactors factors(a, threads);
    if (sides.count == 0) factors.require_solvable();
    return factors.solve(sides);
  }
  const AqifOptions options{.threads = threads};
  if (solve_unpivoted(a, sides.b, sides.x, options)) return {};
  if (const auto report = solve_by_lu(a, sides.b, sides.x, threads)) return *report;
  return CheckedSolver(a, options).solve(sides.b, sides.x, 1);
}

NarrowFactors::NarrowFactors(const BandView& a, int threads)
    : a_(a),
      threads_(threads),
      prefers_lu_(is_short(a) || half_bandwidth(a) > widest_band_for_stored_aqif ||
                  seems_to_need_pivoting(a)) {}

void NarrowFactors::require_solvable() const {
  const Buffer<double> b = trial_rhs(a_);
  Buffer<double> x(a_.n);
  if (!solve_quickly(b.data(), x.data(), threads_)) aqif().require_solvable();
}

SolveReport NarrowFactors::solve(const Sides& sides) const {
  if (sides.count == 0) return {};
  if (sides.count == 1) return solve_one(sides.b, sides.x, threads_);
  const SolveOne alone = [this](const double* b, double* x, int threads) {
    return solve_one(b, x, threads);
  };
  if (lu().safe()) return settle(lu(), sides, threads_, alone);
  std::vector<SolveReport> reports(sides.count);
  parallel_for(sides.count, threads_for(threads_, sides.count * work_of_a_solve(a_)),
               [&](Index side) { reports[side] = solve_side(sides, side, a_.n, 1, alone); });
  SolveReport report;
  for (const SolveReport& one : reports) report |= one;
  return report;
}

SolveReport NarrowFactors::solve_one(const double* b, double* x, int threads) const {
  if (const std::optional<SolveReport> report = solve_quickly(b, x, threads)) return *report;
  return aqif().solve_one(b, x, threads_for(threads, work_of_a_solve(a_)));
}

std::optional<SolveReport> NarrowFactors::solve_quickly(const double* b, double* x,
                                                        int threads) const {
  if (!prefers_lu_) {
    const auto report = aqif().solve_unpivoted(b, x, threads_for(threads, work_of_a_solve(a_)));
    if (report) return report;
  }
  const TwoEndedLu& factors = lu();
  return factors.safe() ? settle(factors, b, x, threads) : std::nullopt;
}

}  // namespace ehlcore
