#pragma once

#include <optional>

#include "banded/accuracy.hpp"
#include "ehlcore/aqif.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

/// Refines `x` while it is not accurate, with solve(in, out), which is given one vector as both and
/// may exchange rows. Returns nothing unless it ends up settled.
template <class Solve>
std::optional<SolveReport> refine(const BandView& a, const double* b, double* x, int threads,
                                  const Chain& chain, bool exchanges, const Solve& solve) {
  constexpr int most_refinements = 2;
  for (int refinements = 0;; ++refinements) {
    const ResidualNorms norms = residual_norms(a, b, x, threads, chain);
    if (is_settled(norms, exchanges))
      return SolveReport{.refined = refinements > 0, .pivoted = exchanges};
    if (!norms.finite || is_accurate(norms, exchanges) || refinements == most_refinements)
      return std::nullopt;
    Buffer<double> correction(a.n);
    compute_residual(a, b, x, correction.data(), threads, chain);
    solve(correction.data(), correction.data());
    parallel_ranges(a.n, 4096, threads, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) x[i] += correction[i];
    });
  }
}

}  // namespace ehlcore
