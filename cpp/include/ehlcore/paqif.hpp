#pragma once

#include <cstdint>

#include "ehlcore/aqif.hpp"

namespace ehlcore {

/// One bound for each unknown (stride 1) or for all (stride 0). Infinite means none.
struct Bound {
  const double* values = nullptr;
  Index stride = 0;

  double operator[](Index i) const { return values[i * stride]; }
  [[nodiscard]] Bound from(Index i) const { return {values + i * stride, stride}; }
};

/// Find x within the bounds such that w = A x - b is >= 0 where x is at its lower bound, <= 0
/// where it is at its upper bound, and 0 elsewhere.
struct Lcp {
  BandView a;
  const double* b = nullptr;
  Bound lower;
  Bound upper;
};

enum class LcpMethod : std::uint8_t {
  exact,        ///< iterate until the conditions hold
  single_pass,  ///< the paper's seven steps: one solve with two projections, a smoother
};

struct LcpReport {
  Index iterations = 0;  ///< factorizations of order n
  double residual = 0;   ///< max |x - clip(x - w, lower, upper)|
  bool converged = false;
  bool ill_conditioned = false;
};

/// Writes the solution to `x`, or the last iterate if the report says that it has not converged.
/// `start` is a guess at the solution, or null.
[[nodiscard]] LcpReport paqif_solve(const Lcp& problem, const double* start, double* x,
                                    LcpMethod method = LcpMethod::exact,
                                    const AqifOptions& options = {});

}  // namespace ehlcore
