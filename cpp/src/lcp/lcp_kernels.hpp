#pragma once

#include <cstdint>

#include "ehlcore/paqif.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// A problem in which each unknown is tied only to the one before it and the one after it. On a
/// ring, the corners of the tridiagonal band tie the last to the first. The bounds' strides are 0
/// or 1.
struct LineLcp : Lcp {
  bool is_ring = false;
};

/// The bounds on one side, and the sign of a step away from them.
struct Obstacle {
  Bound bound;
  double away = 1;
};

/// The largest of each over some rows. From `violation` on, they are over the row's norm.
struct LineNorms {
  double residual = 0;  ///< see LcpReport
  double solution = 0;
  double violation = 0;  ///< of the conditions on A x - b
  double excess = 0;     ///< the same, less what the row's own terms excuse
  double terms = 0;      ///< |A| |x|, in the rows that are not held
  double cause = 0;      ///< b in those, and x in the others
  double swamped_lead = 0;
  bool is_feasible = true;  ///< whether all is finite, and x is within its bounds

  LineNorms& operator+=(const LineNorms& other);
};

struct LcpKernels {
  /// On entry `x` holds each unknown at the obstacle, or at any value if `pinned` (which may be
  /// null) marks it. This releases the unmarked ones that pull away, and solves for them. `work`
  /// holds 2 n values.
  void (*release)(const LineLcp& line, const Obstacle& obstacle, const std::uint8_t* pinned,
                  double* x, double* work);
  /// Of the rows [begin, end). `start` is only checked for being finite.
  LineNorms (*norms)(const LineLcp& line, const double* x, const double* start, Index begin,
                     Index end);
  /// The largest magnitude in [begin, end), or infinity if any value is NaN.
  double (*largest)(const double* values, Index begin, Index end);
  /// Where `x` is at a bound. The bounds' strides are 0 or 1.
  void (*mark_active)(const Lcp& problem, const double* x, bool* active);
};

EHLCORE_FOR_EACH_ISA(const LcpKernels& lcp_table())

const LcpKernels& lcp_kernels();

}  // namespace ehlcore
