#pragma once

#include "grid/face_value.hpp"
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
        transit_rate(static_cast<T>(conditions.speed / grid.hx * grid.y.width[j])),
        core_rate(static_cast<T>(conditions.rate * grid.y.width[j])),
        along(static_cast<T>(grid.y.width[j] / (grid.hx * grid.hx))),
        southward(across(grid, j - 1)),
        northward(across(grid, j)),
        rule_(grid.face_rule),
        x_(grid.x),
        start_(j * grid.nx) {}

  // Each face's length over the distance between its nodes, in the units of F.
  template <class V>
  [[nodiscard]] EHLCORE_INLINE Outflows<V> shapes(Index i) const {
    const Index column = i - start_;
    const V width = load<V>(x_.width + column);
    return {along * load<V>(x_.closeness + (column - 1)), along * load<V>(x_.closeness + column),
            southward * width, northward * width};
  }

  // The sum of term(face value, offset to the other node) over a node's faces, each by its shape.
  template <class V, class Fields, class Term>
  [[nodiscard]] EHLCORE_INLINE V over_faces(const Fields& f, Index i, const Term& term) const {
    const Outflows<V> shape = shapes<V>(i);
    const auto of = [&](Index to) __attribute__((always_inline)) {
      return term(face_value(rule_, f, loader<V>(i), to), to);
    };
    const V by_x = shape.west * of(-1) + shape.east * of(1);
    return north == 0 ? by_x : by_x + (shape.south * of(south) + shape.north * of(north));
  }

  // The factor on the mass in the time derivative.
  template <class V>
  [[nodiscard]] EHLCORE_INLINE V rate(Index i) const {
    return core_rate * load<V>(x_.width + (i - start_));
  }

  // The slope of q over the cell of node i, by the scheme's weights.
  template <class V, class Fields>
  EHLCORE_INLINE static V slope(const Fields& f, Index i, const T* q) {
    const auto at = loader<V>(i);
    const V own = load<V>(q);
    return at(f.upwind_weight) * (own - load<V>(q - 1)) +
           at(f.downwind_weight) * (load<V>(q + 1) - own) + at(f.value_weight) * own;
  }

  // rate q + speed dq/dx, the latter as the difference of the values on the two faces.
  template <class V, class Fields>
  EHLCORE_INLINE V transport(const Fields& f, Index i, const T* q) const {
    const V behind = load<V>(q) - load<V>(q - 1);
    const V bend = slope<V>(f, i, q) - slope<V>(f, i - 1, q - 1);
    return rate<V>(i) * load<V>(q) + transit_rate * (behind + T{0.5} * bend);
  }

  Index south, north;
  T transit_rate;
  // Those of rate() and shapes() for a column of the core.
  T core_rate, along, southward, northward;

 private:
  static T across(const Grid& grid, Index j) {
    return static_cast<T>(grid.is_line() ? 0.0 : grid.y.closeness[j] / (grid.hy * grid.hy));
  }

  FaceRule rule_;
  Stretch x_;
  Index start_;
};

}  // namespace ehlcore::EHLCORE_ISA
