#pragma once

#include "ehlcore/band.hpp"

namespace ehlcore {

/// Right-hand sides and their solutions, in one layout. One of the strides is 1.
struct Sides {
  const double* b = nullptr;
  double* x = nullptr;
  Index count = 1;
  Index row_stride = 1;
  Index side_stride = 0;

  [[nodiscard]] Index place(Index row, Index side) const {
    return row * row_stride + side * side_stride;
  }
  [[nodiscard]] Sides part(Index begin, Index end) const {
    return {b + place(0, begin), x + place(0, begin), end - begin, row_stride, side_stride};
  }
};

}  // namespace ehlcore
