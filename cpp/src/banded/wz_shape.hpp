#pragma once

#include <algorithm>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// The beta of the blocks that a matrix is cut into. A diagonal matrix counts as tridiagonal.
constexpr Index half_bandwidth(const BandView& a) { return std::max({a.lower, a.upper, Index{1}}); }

/// A block of even order `size` >= 2 `beta` and half-bandwidth `beta`, and where its factors go.
///
/// Step s pivots on the two indices at distance s from the centre: front 0 moves up, front 1 down.
/// The `beta` indices beyond each pivot are its reach; reach index r is on front r / beta, at
/// distance 1 + r % beta. The steps stop at the corner, the first and last `beta` indices.
///
/// With P the 2x2 pivot, a step stores P^-1, the pivot columns C within reach, and P^-1 times the
/// pivot rows R within reach. The paper's W has the columns C P^-1 and its Z the rows [P R].
struct WzShape {
  Index size = 0;
  Index beta = 0;

  [[nodiscard]] constexpr Index steps() const { return size / 2 - beta; }
  [[nodiscard]] constexpr Index pivot(Index step, Index front) const {
    return front == 0 ? size / 2 - 1 - step : size / 2 + step;
  }
  [[nodiscard]] constexpr Index reach(Index step, Index r) const {
    return r < beta ? pivot(step, 0) - 1 - r : pivot(step, 1) + 1 + r - beta;
  }
  /// The index in the block of the corner's c-th, counted from the top.
  [[nodiscard]] constexpr Index corner(Index c) const { return c < beta ? c : size - 2 * beta + c; }

  // Offsets within a step.
  [[nodiscard]] static constexpr Index inverse(Index row, Index column) { return 2 * row + column; }
  [[nodiscard]] constexpr Index column(Index front, Index r) const {
    return 4 + 2 * beta * front + r;
  }
  [[nodiscard]] constexpr Index row(Index front, Index r) const {
    return 4 + 2 * beta * (2 + front) + r;
  }

  // Sizes, in values for each lane.
  [[nodiscard]] constexpr Index step_size() const { return 4 + 8 * beta; }
  [[nodiscard]] constexpr Index factor_size() const { return steps() * step_size(); }
  [[nodiscard]] constexpr Index matrix_size() const { return size * (2 * beta + 1); }
  [[nodiscard]] constexpr Index window_size() const { return 4 * (beta + 1) * (beta + 1); }
};

/// A pivot below this fraction of its column's norm may be nothing but rounding error.
constexpr double smallest_safe_pivot = 1e-9;

}  // namespace ehlcore
