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

/// Beyond this condition number, a solution may have fewer than three digits right.
constexpr double worst_condition = 1e14;

/// Positive if a row's residual is too large for its terms, whatever the scales of the unknowns.
/// Both are over the row's norm. The last part allows for a solution that underflows.
template <class V>
[[gnu::always_inline]] inline V excess_of(V residual, V terms) {
  return residual - 0x1p-45 * terms - 0x1p-900;
}

/// 1 if a row's right-hand side is lost beside its terms, else -1. One that is far smaller still
/// has only faded away, and says nothing of the matrix.
template <class V>
[[gnu::always_inline]] inline V swamping_vote(V rhs, V terms) {
  const V lost = worst_condition * rhs, one = V{} + 1;
  return terms > lost ? (terms < 1e8 * lost ? one : -one) : -one;
}

/// The largest of each over the rows. Up to `lopsidedness`, they are over the row's 1-norm.
struct ResidualNorms {
  double residual = 0;
  double rhs = 0;
  double solution = 0;  ///< x itself
  double terms = 0;     ///< |A| |x|
  double excess = 0;
  double swamping = 0;      ///< `terms` less worst_condition times `rhs`, where that is not zero
  double lopsidedness = 0;  ///< the entries off the diagonal
  double largest_row = 0;
  double largest_row_inverse = 0;
  double swamped_lead = 0;  ///< the sum of swamping_vote()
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
