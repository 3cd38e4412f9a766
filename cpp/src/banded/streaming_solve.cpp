#include "banded/streaming_solve.hpp"

#include <atomic>

#include "banded/accuracy.hpp"
#include "banded/reduced_system.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// One tile, factored and solved with W in its thread's working memory.
class EliminatedTile {
 public:
  EliminatedTile(const Tile& tile, const TileKernels& kernels, const BandView& a, const double* b)
      : memory_(kernels.lanes * (tile.shape.size + tile.shape.factor_size() +
                                 2 * tile.shape.window_size() + tile.shape.matrix_size())),
        y(memory_.data()),
        factors(y + kernels.lanes * tile.shape.size),
        corners(factors + kernels.lanes * tile.shape.factor_size()),
        safe(kernels.factor(tile, a, factors, corners,
                            corners + kernels.lanes * tile.shape.window_size())) {
    kernels.forward(tile, factors, b, y);
  }

 private:
  Scratch memory_;

 public:
  double* y;
  double* factors;
  double* corners;
  bool safe;
};

}  // namespace

std::optional<ResidualNorms> streaming_solve(const BandView& a, const double* b, double* x,
                                             const Partitioning& parts,
                                             const AqifOptions& options) {
  const TileKernels& kernels = parts.kernels();
  const Chain chain(options.comm);
  ReducedSystem system(a, parts);
  Buffer<double> reduced(parts.reduced_order());
  std::atomic<bool> safe = true;
  parallel_for(parts.tile_count(), parts.threads(), [&](Index t) {
    if (!safe) return;
    const Tile tile = parts.tile(t);
    const EliminatedTile eliminated(tile, kernels, a, b);
    if (!eliminated.safe) safe = false;
    system.add_corners(tile, eliminated.corners);
    system.gather(tile, eliminated.y, reduced.data());
  });
  if (!system.factor(options, safe)) return std::nullopt;
  system.solve(b, reduced.data());
  system.expand(reduced.data(), x);

  ResidualNorms norms = parallel_sum(parts.tile_count(), 1, parts.threads(), [&](Index t, Index) {
    const Tile tile = parts.tile(t);
    const EliminatedTile eliminated(tile, kernels, a, b);
    system.scatter(tile, reduced.data(), eliminated.y);
    kernels.backward(tile, eliminated.factors, eliminated.y, x);
    return inner_residual_norms(a, b, x, tile.first_row,
                                tile.first_row + tile.count * tile.shape.size, chain);
  });
  norms += inner_residual_norms(a, b, x, parts.first_leftover(), a.n, chain);
  return with_shared_rows(norms, a, b, x, chain);
}

}  // namespace ehlcore
