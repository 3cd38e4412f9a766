#pragma once

#include "banded/wz_shape.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Consecutive partitions that are worked on together, one in each lane. Packed arrays hold value
/// v of lane k at [v * lanes + k], and are aligned.
struct Tile {
  WzShape shape;
  Index first_row = 0;
  Index count = 0;
};

struct TileKernels {
  Index lanes;
  /// `work` holds matrix_size() + window_size() packed values. Returns whether the pivots are safe.
  bool (*factor)(const Tile& tile, const BandView& a, double* factors, double* corners,
                 double* work);
  /// Packs the tile's rows of `b` into `y`, and solves with W.
  void (*forward)(const Tile& tile, const double* factors, const double* b, double* y);
  /// Solves with Z, and writes the tile's rows of `x` except the corners.
  void (*backward)(const Tile& tile, const double* factors, double* y, double* x);
};

/// Maximum norms, with each row of b - A x and of b divided by the 1-norm of that row of A.
struct ResidualNorms {
  double residual = 0;
  double rhs = 0;
  double solution = 0;
  bool finite = true;

  ResidualNorms& operator+=(const ResidualNorms& other);
};

struct BandedKernels {
  /// With `across_partitions` each lane takes a partition; without, the lanes run along the band.
  TileKernels (*tile)(Index beta, bool across_partitions);
  ResidualNorms (*residual_norms)(const BandView& a, const double* b, const double* x, Index begin,
                                  Index end);
  /// Writes rows [begin, end) of b - A x to the same rows of `residual`.
  void (*residual)(const BandView& a, const double* b, const double* x, Index begin, Index end,
                   double* residual);
};

EHLCORE_FOR_EACH_ISA(const BandedKernels& banded_table())

const BandedKernels& banded_kernels();

}  // namespace ehlcore
