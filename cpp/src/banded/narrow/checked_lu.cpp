#include "banded/narrow/checked_lu.hpp"

#include <utility>

#include "banded/narrow/mending.hpp"
#include "banded/refinement.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Returns the norms of a solution after exchanges, once its flaws are mended.
ResidualNorms mended_norms(const BandView& a, const Sides& side, int threads, bool& had_flaws) {
  constexpr Index chunk = 512;
  struct Findings {
    ResidualNorms norms;
    std::vector<Flaw> flaws;
    void operator+=(const Findings& other) {
      norms += other.norms;
      flaws.insert(flaws.end(), other.flaws.begin(), other.flaws.end());
    }
  };
  Findings all = parallel_sum(a.n, 8 * chunk, threads, [&](Index first, Index last) {
    Findings part;
    for (Index begin = first; begin < last; begin += chunk) {
      const Index end = std::min(begin + chunk, last);
      ResidualNorms norms = banded_kernels().residual_norms(a, side.b, side.x, begin, end);
      if (std::exchange(norms.excess, 0) > 0) part.flaws.push_back({0, begin, end});
      part.norms += norms;
    }
    return part;
  });
  had_flaws = !all.flaws.empty();
  mend(a, side, all.flaws, &all.norms);
  return all.norms;
}

SolveReport settle_group(const TwoEndedLu& lu, const Sides& sides, int threads,
                         const SolveOne& otherwise) {
  ResidualNorms norms[SidesSums::most_sides];
  mend(lu.matrix(), sides, lu.solve(sides, threads, norms), norms);
  SolveReport report;
  for (Index side = 0; side < sides.count; ++side) {
    if (is_settled(norms[side], lu.has_exchanges())) continue;
    report |= solve_side(sides, side, lu.matrix().n, threads, otherwise);
  }
  return report;
}

}  // namespace

std::optional<SolveReport> settle(const TwoEndedLu& lu, const double* b, double* x,
                                  int allowed_threads) {
  const BandView& a = lu.matrix();
  const int threads = threads_for(allowed_threads, work_of_a_solve(a));
  lu.solve(b, x, threads);
  constexpr Index shortest_to_mend = 2048;
  if (lu.has_exchanges() && a.n >= shortest_to_mend) {
    SolveReport report{.pivoted = true};
    if (is_settled(mended_norms(a, {b, x, 1, 1, a.n}, threads, report.refined), true))
      return report;
  }
  return refine(a, b, x, threads, Chain(), lu.has_exchanges(),
                [&](const double* in, double* out) { lu.solve(in, out, threads); });
}

SolveReport settle(const TwoEndedLu& lu, const Sides& sides, int allowed_threads,
                   const SolveOne& otherwise) {
  const int threads = threads_for(allowed_threads, sides.count * work_of_a_solve(lu.matrix()) / 4);
  // A side's arithmetic does not depend on its group. Two threads can share one, an end each.
  constexpr Index unit = 8, widest = SidesSums::most_sides;
  const Index width =
      threads <= 2 ? widest : std::min(widest, round_up(ceil_div(sides.count, threads), unit));
  // A last side that would be left alone takes another with it, to stay in a lane.
  const auto start = [&](Index g) {
    return g * width + 1 == sides.count ? g * width - 1 : std::min(g * width, sides.count);
  };
  const Index groups = ceil_div(sides.count, width);
  const bool by_group = threads > 2 ? groups > 2 : groups >= 4;
  SolveReport report{.pivoted = lu.has_exchanges()};
  if (groups == 1) return report |= settle_group(lu, sides, threads, otherwise);
  std::vector<SolveReport> reports(groups);
  parallel_for(groups, by_group ? threads : 1, [&](Index g) {
    check_interrupt();
    const Index offset = start(g) * sides.side_stride;
    const Sides group{sides.b + offset, sides.x + offset, start(g + 1) - start(g), sides.row_stride,
                      sides.side_stride};
    reports[g] = settle_group(lu, group, by_group ? 1 : threads, otherwise);
  });
  for (const SolveReport& one : reports) report |= one;
  return report;
}

SolveReport solve_side(const Sides& sides, Index side, Index n, int threads,
                       const SolveOne& solve) {
  const double* b = sides.b + side * sides.side_stride;
  double* x = sides.x + side * sides.side_stride;
  check_interrupt();
  if (sides.row_stride == 1) return solve(b, x, threads);
  Buffer<double> own_b(n), own_x(n);
  for (Index i = 0; i < n; ++i) own_b[i] = b[i * sides.row_stride];
  const SolveReport report = solve(own_b.data(), own_x.data(), threads);
  for (Index i = 0; i < n; ++i) x[i * sides.row_stride] = own_x[i];
  return report;
}

}  // namespace ehlcore
