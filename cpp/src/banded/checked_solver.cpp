#include "banded/checked_solver.hpp"

#include "banded/accuracy.hpp"
#include "banded/refinement.hpp"
#include "banded/streaming_solve.hpp"
#include "banded/wide/wide_solver.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Whether factoring twice is cheaper than storing the factors.
bool streaming_pays(const Partitioning& parts) {
  constexpr Index doubles_in_cache = Index{1} << 17;
  // The work of a row grows as the square of the bandwidth, but its factors only in proportion.
  constexpr Index widest_band = 12;
  return parts.tile_count() > 1 && parts.shape().beta <= widest_band &&
         parts.count() * parts.shape().factor_size() > doubles_in_cache;
}

}  // namespace

SolveReport solve_once(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options) {
  if (is_wide(a, options)) return solve_wide(a, {b, x, count, 1, a.n}, options);
  const Chain chain(options.comm);
  const Partitioning parts(a, options);
  if (count == 1 && chain.any(streaming_pays(parts))) {
    const std::optional<ResidualNorms> norms = streaming_solve(a, b, x, parts, options);
    if (norms && is_settled(*norms)) return {};
  }
  const CheckedSolver solver(a, options);
  if (count == 0) solver.require_solvable();
  return solver.solve(b, x, count);
}

Buffer<double> trial_rhs(const BandView& a) {
  Buffer<double> b(a.n);
  for (Index i = 0; i < a.n; ++i) b[i] = (a(i, i) != 0 ? a(i, i) : 1.0) * patternless(i);
  return b;
}

CheckedSolver::CheckedSolver(const BandView& a, const AqifOptions& options)
    : a_(a), chain_(options.comm), threads_(options.threads), wz_(a, options) {}

SolveReport CheckedSolver::solve(const double* b, double* x, Index count) const {
  const Index work = a_.n * (2 + a_.lower + a_.upper);
  const int threads = threads_for(threads_, count * work);
  if (count == 1) return solve_one(b, x, threads);
  const bool by_column = count >= threads && !chain_.is_distributed();
  std::vector<SolveReport> reports(count);
  parallel_for(count, by_column ? threads : 1, [&](Index k) {
    check_interrupt();
    reports[k] = solve_one(b + k * a_.n, x + k * a_.n, by_column ? 1 : threads);
  });
  SolveReport report;
  for (const SolveReport& one : reports) report |= one;
  return report;
}

void CheckedSolver::require_solvable() const {
  const Buffer<double> b = trial_rhs(a_);
  Buffer<double> x(a_.n);
  if (!solve_unpivoted(b.data(), x.data(), wz_.partitioning().threads())) pivoted();
}

SolveReport CheckedSolver::solve_one(const double* b, double* x, int threads) const {
  if (const std::optional<SolveReport> report = solve_unpivoted(b, x, threads)) return *report;
  chain_.check_together([&] { require_finite(b, a_.n, "b"); });
  return pivoted().solve(b, x);
}

std::optional<SolveReport> CheckedSolver::solve_unpivoted(const double* b, double* x,
                                                          int threads) const {
  if (!wz_.safe()) return std::nullopt;
  wz_.solve(b, x, threads);
  return refine(a_, b, x, threads, chain_, false,
                [&](const double* in, double* out) { wz_.solve(in, out, threads); });
}

const PivotedSolver& CheckedSolver::pivoted() const {
  const std::scoped_lock lock(pivoted_mutex_);
  if (!pivoted_) {
    chain_.check_together([&] { require_finite(a_, chain_); });
    pivoted_ = std::make_unique<PivotedSolver>(a_, chain_);
  }
  return *pivoted_;
}

}  // namespace ehlcore
