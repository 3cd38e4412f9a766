#pragma once

#include "grid/model.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The difference operators along one row.
template <class T>
class Differences {
 public:
  Differences(const Grid& grid, const Conditions& conditions, Index j)
      : south(grid.south(j)),
        north(grid.north()),
        x_scale(static_cast<T>(0.5 / (grid.hx * grid.hx))),
        y_scale(static_cast<T>(grid.is_line() ? 0.0 : 0.5 / (grid.hy * grid.hy))),
        transit_rate(static_cast<T>(conditions.speed / grid.hx)),
        rate(static_cast<T>(conditions.rate)) {}

  // -div(c grad u), with c averaged to the faces.
  template <class V>
  EHLCORE_INLINE V diffusion(const T* c, const T* u) const {
    const auto outflow = [&](Index to) {
      return (load<V>(c) + load<V>(c + to)) * (load<V>(u) - load<V>(u + to));
    };
    return x_scale * (outflow(-1) + outflow(1)) + y_scale * (outflow(south) + outflow(north));
  }

  template <class V>
  EHLCORE_INLINE V diffusion_diagonal(const T* c) const {
    return x_scale * (2 * load<V>(c) + load<V>(c - 1) + load<V>(c + 1)) +
           y_scale * (2 * load<V>(c) + load<V>(c + south) + load<V>(c + north));
  }

  // rate q + speed dq/dx, the latter as the difference of the values on the two faces.
  template <class V>
  EHLCORE_INLINE V transport(const T* q, const T* upwind, const T* downwind) const {
    const V far = load<V>(q - 1) - load<V>(q - 2);
    const V behind = load<V>(q) - load<V>(q - 1), ahead = load<V>(q + 1) - load<V>(q);
    const V slope = load<V>(upwind) * behind + load<V>(downwind) * ahead;
    const V previous_slope = load<V>(upwind - 1) * far + load<V>(downwind - 1) * behind;
    return rate * load<V>(q) + transit_rate * (behind + T{0.5} * (slope - previous_slope));
  }

  Index south, north;
  T x_scale, y_scale, transit_rate, rate;
};

}  // namespace ehlcore::EHLCORE_ISA
