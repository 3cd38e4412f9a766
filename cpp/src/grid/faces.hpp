#pragma once

#include "grid/fields.hpp"
#include "grid/model.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The faces of one direction along a row.
struct Faces {
  bool is_east;
  Index next;
  Index left;  ///< to the nodes on either side, along the face
  Index right;
  double inverse_step;
  double cross_scale;
};

inline Faces east_faces(const Grid& grid, Index j) {
  return {true, 1, grid.south(j), grid.north(), 1 / grid.hx, 0.25 / grid.hy};
}

inline Faces north_faces(const Grid& grid) {
  return {false, grid.nx, -1, 1, 1 / grid.hy, 0.25 / grid.hx};
}

template <class At, class T>
EHLCORE_INLINE auto cross_difference(const Faces& d, const At& at, const T* pressure) {
  return (at(pressure, d.right) - at(pressure, d.left)) +
         (at(pressure, d.next + d.right) - at(pressure, d.next + d.left));
}

/// What the face flows add to the outflows of node i.
template <class V>
EHLCORE_INLINE Outflows<V> face_outflows(const FaceFields& faces, Index i, Index south) {
  const V north = load<V>(faces.north.by_own_pressure + i);
  return {-load<V>(faces.east.by_next_pressure + i - 1), load<V>(faces.east.by_own_pressure + i),
          south < 0 ? -load<V>(faces.north.by_next_pressure + i + south) : north, north};
}

}  // namespace ehlcore::EHLCORE_ISA
