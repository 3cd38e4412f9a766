#include "banded/partitioned_factors.hpp"

#include <atomic>

#include "runtime/parallel.hpp"

namespace ehlcore {

PartitionedFactors::PartitionedFactors(const BandView& a, const AqifOptions& options)
    : parts_(a, options), reduced_(a, parts_), factors_(factor_offset(parts_.tile_count())) {
  const WzShape& shape = parts_.shape();
  const TileKernels& kernels = parts_.kernels();
  std::atomic<bool> safe = true;
  parallel_for(parts_.tile_count(), parts_.threads(), [&](Index t) {
    const Index corners = shape.window_size() * kernels.lanes;
    Scratch work(2 * corners + shape.matrix_size() * kernels.lanes);
    const Tile tile = parts_.tile(t);
    double* factors = factors_.data() + factor_offset(t);
    if (!kernels.factor(tile, a, factors, work.data(), work.data() + corners)) safe = false;
    reduced_.add_corners(tile, work.data());
  });
  safe_ = reduced_.factor(options, safe);
}

Index PartitionedFactors::factor_offset(Index tile) const {
  return tile * parts_.shape().factor_size() * parts_.kernels().lanes;
}

void PartitionedFactors::solve(const double* b, double* x, int threads,
                               const Projection& project) const {
  const TileKernels& kernels = parts_.kernels();
  const Index tile_size = parts_.shape().size * kernels.lanes;
  Scratch work(parts_.tile_count() * tile_size + parts_.reduced_order());
  double* packed = work.data();
  double* reduced = packed + parts_.tile_count() * tile_size;

  parallel_for(parts_.tile_count(), threads, [&](Index t) {
    const Tile tile = parts_.tile(t);
    kernels.forward(tile, factors_.data() + factor_offset(t), b, packed + t * tile_size);
    reduced_.gather(tile, packed + t * tile_size, reduced);
  });
  reduced_.solve(b, reduced);
  if (project) {
    for (Index r = 0; r < parts_.reduced_order(); ++r) {
      reduced[r] = project(parts_.row_of(r), reduced[r]);
    }
  }
  parallel_for(parts_.tile_count(), threads, [&](Index t) {
    const Tile tile = parts_.tile(t);
    reduced_.scatter(tile, reduced, packed + t * tile_size);
    kernels.backward(tile, factors_.data() + factor_offset(t), packed + t * tile_size, x);
  });
  reduced_.expand(reduced, x);
}

}  // namespace ehlcore
