#pragma once

#include "banded/banded_kernels.hpp"
#include "ehlcore/aqif.hpp"

namespace ehlcore {

/// How a matrix is cut into equal partitions of even order, and those grouped into tiles.
///
/// The reduced system's unknowns are each partition's corner, then the rows left over after the
/// last partition. That is how any n is taken: an odd row needs no special pivot.
class Partitioning {
 public:
  Partitioning(const BandView& a, const AqifOptions& options);

  [[nodiscard]] const WzShape& shape() const { return shape_; }
  [[nodiscard]] const TileKernels& kernels() const { return kernels_; }
  [[nodiscard]] Index count() const { return count_; }
  [[nodiscard]] int threads() const { return threads_; }

  [[nodiscard]] Index tile_count() const;
  [[nodiscard]] Tile tile(Index t) const;

  [[nodiscard]] Index first_leftover() const { return count_ * shape_.size; }
  [[nodiscard]] Index reduced_order() const {
    return 2 * shape_.beta * count_ + n_ - first_leftover();
  }
  /// The row of the matrix that is row `r` of the reduced system.
  [[nodiscard]] Index row_of(Index r) const;

 private:
  Index n_;
  Index count_ = 0;
  WzShape shape_;
  TileKernels kernels_{};
  int threads_ = 1;
};

}  // namespace ehlcore
