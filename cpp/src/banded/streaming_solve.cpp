#include "banded/streaming_solve.hpp"

#include <atomic>

#include "banded/accuracy.hpp"
#include "banded/bring_in.hpp"
#include "banded/reduced_system.hpp"
#include "banded/streaming_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// One pass over one tile, in its thread's working memory.
class TilePass {
 public:
  TilePass(const Partitioning& parts, Index t, const BandView& a, const double* b)
      : tile(parts.tile(t)),
        kernels_(parts.kernels()),
        fused_(kernels_.lanes > 1 ? EHLCORE_DISPATCH(streaming_table(tile.shape)) : nullptr),
        a_(a),
        b_(b),
        memory_(kernels_.lanes * (tile.shape.size + tile.shape.factor_size() +
                                  2 * tile.shape.window_size() + tile.shape.matrix_size())),
        y_(memory_.data()),
        factors_(y_ + kernels_.lanes * tile.shape.size),
        corners_(factors_ + kernels_.lanes * tile.shape.factor_size()) {
    if (kernels_.lanes > 1 && outgrows_cache(a, a.n))
      bring_in(a, b, tile.first_row, tile.first_row + tile.count * tile.shape.size);
  }

  // Returns whether the pivots were safe.
  bool condense(ReducedSystem& system, double* reduced) {
    const bool safe =
        fused_ != nullptr ? fused_->condense(tile, a_, b_, rows(), corners_, y_) : eliminate();
    system.add_corners(tile, corners_);
    system.gather(tile, y_, reduced);
    return safe;
  }

  void substitute(const ReducedSystem& system, const double* reduced, double* x) {
    if (fused_ == nullptr) eliminate();
    system.scatter(tile, reduced, y_);
    if (fused_ == nullptr) return kernels_.backward(tile, factors_, y_, x);
    fused_->substitute(tile, a_, b_, -rows(), y_, factors_, x);
  }

  const Tile tile;

 private:
  [[nodiscard]] Index rows() const { return kernels_.lanes * tile.shape.size; }

  bool eliminate() {
    double* work = corners_ + kernels_.lanes * tile.shape.window_size();
    const bool safe = kernels_.factor(tile, a_, factors_, corners_, work);
    kernels_.forward(tile, factors_, b_, y_);
    return safe;
  }

  const TileKernels& kernels_;
  const StreamingKernels* fused_;
  BandView a_;
  const double* b_;
  Scratch memory_;
  double *y_, *factors_, *corners_;
};

// Reverses each thread's share of a parallel loop, so that it first meets the tiles that it had
// last in the loop before. They may still be in its cache.
Index mirrored(Index t, Index count, Index threads) {
  const Index share = ((t + 1) * threads - 1) / count;
  return count * share / threads + count * (share + 1) / threads - 1 - t;
}

}  // namespace

std::optional<ResidualNorms> streaming_solve(const BandView& a, const double* b, double* x,
                                             const Partitioning& parts,
                                             const AqifOptions& options) {
  const Chain chain(options.comm);
  ReducedSystem system(a, parts);
  Buffer<double> reduced(parts.reduced_order());
  std::atomic<bool> safe = true;
  parallel_for(parts.tile_count(), parts.threads(), [&](Index t) {
    if (safe && !TilePass(parts, t, a, b).condense(system, reduced.data())) safe = false;
  });
  if (!system.factor(options, safe)) return std::nullopt;
  system.solve(b, reduced.data());
  system.expand(reduced.data(), x, parts.threads());

  ResidualNorms norms = parallel_sum(parts.tile_count(), 1, parts.threads(), [&](Index t, Index) {
    TilePass pass(parts, mirrored(t, parts.tile_count(), parts.threads()), a, b);
    pass.substitute(system, reduced.data(), x);
    const Tile& tile = pass.tile;
    return inner_residual_norms(a, b, x, tile.first_row,
                                tile.first_row + tile.count * tile.shape.size, chain);
  });
  norms += inner_residual_norms(a, b, x, parts.first_leftover(), a.n, chain);
  return with_shared_rows(norms, a, b, x, chain);
}

}  // namespace ehlcore
