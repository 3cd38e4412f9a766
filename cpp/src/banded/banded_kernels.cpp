#include "banded/banded_kernels.hpp"

#include "banded/norm_sums.hpp"
#include "banded/wz.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class T>
Rows<T> partitions_of(T* vector, const Tile& tile) {
  return {vector + tile.first_row, tile.shape.size, tile.count};
}

template <class V, int Beta>
bool factor(const Tile& tile, const BandView& a, double* factors, double* corners, double* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  const WzShape shape = tile.shape;
  const Index diagonals = 2 * shape.beta + 1;
  V* matrix = reinterpret_cast<V*>(work);
  // Packing a wide band in strips keeps the strided writes within the cache.
  const Index strip = lane_count<V> == 1 ? 32 : shape.size;
  for (Index begin = 0; begin < shape.size; begin += strip) {
    const Index length = min(strip, shape.size - begin);
    for (Index offset = -shape.beta; offset <= shape.beta; ++offset) {
      V* to = matrix + begin * diagonals + shape.beta + offset;
      if (offset >= -a.upper && offset <= a.lower) {
        pack<V>(partitions_of(a.diagonal(offset) + begin, tile), length, to, diagonals);
      } else {
        for (Index j = 0; j < length; ++j) to[j * diagonals] = V{};
      }
    }
  }
  return wz_factor<V, Beta>(shape, matrix, reinterpret_cast<V*>(factors),
                            reinterpret_cast<V*>(corners), matrix + shape.matrix_size());
}

template <class V, int Beta>
void forward(const Tile& tile, const double* factors, const double* b, double* y) {
  [[maybe_unused]] const FlushSubnormals flush;
  pack<V>(partitions_of(b, tile), tile.shape.size, reinterpret_cast<V*>(y));
  wz_forward<V, Beta>(tile.shape, reinterpret_cast<const V*>(factors), reinterpret_cast<V*>(y));
}

template <class V, int Beta>
void backward(const Tile& tile, const double* factors, double* y, double* x) {
  [[maybe_unused]] const FlushSubnormals flush;
  const Index beta = tile.shape.beta;
  V* packed = reinterpret_cast<V*>(y);
  wz_backward<V, Beta>(tile.shape, reinterpret_cast<const V*>(factors), packed);
  unpack<V>(packed + beta, tile.shape.size - 2 * beta, partitions_of(x + beta, tile));
}

template <class V, int Beta>
constexpr TileKernels tile_kernels_for{lane_count<V>, factor<V, Beta>, forward<V, Beta>,
                                       backward<V, Beta>};

template <class V>
TileKernels specialize(Index beta) {
  if (beta == 1) return tile_kernels_for<V, 1>;
  if (beta == 2) return tile_kernels_for<V, 2>;
  if constexpr (lane_count<V> > 1) {
    if (beta == 4) return tile_kernels_for<V, 4>;  // the line contact's preconditioner
  }
  return tile_kernels_for<V, 0>;
}

TileKernels tile_kernels(Index beta, bool across_partitions) {
  return across_partitions ? specialize<Doubles>(beta) : specialize<double>(beta);
}

// Calls body(i, residual, row norm, terms) for `Count` vectors of rows from row i. Several at once
// read each diagonal in runs, and hide the latency of the sums.
template <class V, Index Count, class Body>
EHLCORE_INLINE void residual_rows(const BandView& a, const double* b, const double* x, Index i,
                                  const Body& body) {
  constexpr Index width = lane_count<V>;
  V residual[Count], norm[Count] = {}, terms[Count] = {};
#pragma GCC unroll 4
  for (Index k = 0; k < Count; ++k) residual[k] = load<V>(b + i + k * width);
  const Index first = max(Index{0}, i - a.lower), last = min(a.n - 1, i + a.upper);
  for (Index j = first, at = (a.upper + i - first) * a.stride + first; j <= last;
       ++j, at += 1 - a.stride) {
#pragma GCC unroll 4
    for (Index k = 0; k < Count; ++k) {
      const V entry = load<V>(a.data + at + k * width);
      const V known = load<V>(x + j + k * width);
      residual[k] -= entry * known;
      terms[k] += abs(entry) * abs(known);
      norm[k] += abs(entry);
    }
  }
#pragma GCC unroll 4
  for (Index k = 0; k < Count; ++k) body(i + k * width, residual[k], norm[k], terms[k]);
}

// The rows are taken singly where the band is cut short.
template <class Body>
EHLCORE_INLINE void for_each_residual(const BandView& a, const double* b, const double* x,
                                      Index begin, Index end, const Body& body) {
  constexpr Index width = lane_count<Doubles>;
  const Index whole_end = min(end, a.n - a.upper);
  Index i = begin;
  for (; i < min(end, a.lower); ++i) residual_rows<double, 1>(a, b, x, i, body);
  for (; i + 4 * width <= whole_end; i += 4 * width) residual_rows<Doubles, 4>(a, b, x, i, body);
  for (; i + width <= whole_end; i += width) residual_rows<Doubles, 1>(a, b, x, i, body);
  for (; i < end; ++i) residual_rows<double, 1>(a, b, x, i, body);
}

ResidualNorms residual_norms(const BandView& a, const double* b, const double* x, Index begin,
                             Index end) {
  MatrixSums matrix;
  SolutionSums solution;
  const double* diagonal = a.diagonal(0);
  const auto add_rows = [&]<class V>(Index i, V residual, V norm, V terms)
                            __attribute__((always_inline)) {
                              const V scale = matrix.add(norm, load<V>(diagonal + i));
                              solution.add(residual, terms, load<V>(b + i), load<V>(x + i), scale);
                            };
  for_each_residual(a, b, x, begin, end, add_rows);
  ResidualNorms norms;
  matrix.write(norms);
  solution.write(norms, largest_lane, sum_of_lanes);
  return norms;
}

void residual(const BandView& a, const double* b, const double* x, Index begin, Index end,
              double* out) {
  for_each_residual(a, b, x, begin, end,
                    [&]<class V>(Index i, V row_residual, V, V) { store(out + i, row_residual); });
}

}  // namespace

const BandedKernels& banded_table() {
  static constexpr BandedKernels table{tile_kernels, residual_norms, residual};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
