#include "banded/partitioning.hpp"

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// The automatic choice depends on the matrix alone, so every machine cuts it at the same rows.
constexpr Index widest_tile = 8;
constexpr Index widest_band_across_lanes = 12;

Index even_part(Index n) { return n - n % 2; }

Index automatic_size(Index n, Index beta) {
  if (beta > widest_band_across_lanes) return even_part(n / ceil_div(n, 128 * beta));
  if (n < widest_tile * 6 * beta) return even_part(n);
  // Long enough to keep the reduced system small, short enough for a tile to stay in cache.
  const Index longest = 392;
  const Index size = even_part(n / round_up(ceil_div(n, longest), widest_tile));
  // Lanes a multiple of 1 KiB apart would evict each other.
  return size % 128 == 0 && n > 64 * longest ? size + 8 : size;
}

}  // namespace

Partitioning::Partitioning(const BandView& a, const AqifOptions& options) : n_(a.n) {
  const Index beta = half_bandwidth(a);
  shape_ = {2 * beta, beta};
  if (n_ >= 2 * beta && options.partitions > 0) {
    count_ = std::min(options.partitions, n_ / (2 * beta));
    shape_.size = even_part(n_ / count_);
  } else if (n_ >= 4 * beta) {
    shape_.size = automatic_size(n_, beta);
    count_ = n_ / shape_.size;
  }
  kernels_ = banded_kernels().tile(beta, count_ > 2 && beta <= widest_band_across_lanes);
  threads_ = threads_for(options.threads, n_ * (4 + beta * beta));
}

Index Partitioning::tile_count() const { return ceil_div(count_, kernels_.lanes); }

Tile Partitioning::tile(Index t) const {
  const Index first = t * kernels_.lanes;
  return {shape_, first * shape_.size, std::min(kernels_.lanes, count_ - first)};
}

Index Partitioning::row_of(Index r) const {
  const Index corner = 2 * shape_.beta;
  if (r >= corner * count_) return first_leftover() + r - corner * count_;
  return r / corner * shape_.size + shape_.corner(r % corner);
}

}  // namespace ehlcore
