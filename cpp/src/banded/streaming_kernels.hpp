#pragma once

#include "banded/banded_kernels.hpp"

namespace ehlcore {

/// The two passes of streaming_solve() over a tile with a partition in each lane. Each factors it,
/// and meanwhile fetches the tile that starts `ahead` rows further on.
struct StreamingKernels {
  /// Writes the Schur complements, and the corners of `y`. Returns whether the pivots are safe.
  bool (*condense)(const Tile& tile, const BandView& a, const double* b, Index ahead,
                   double* corners, double* y);
  /// From the solution at the corners of `y`, writes the tile's other rows of `x`. `work` holds
  /// factor_size() packed values.
  void (*substitute)(const Tile& tile, const BandView& a, const double* b, Index ahead, double* y,
                     double* work, double* x);
};

/// Null if there are none for this shape.
EHLCORE_FOR_EACH_ISA(const StreamingKernels* streaming_table(WzShape shape))

}  // namespace ehlcore
