#pragma once

// Products of small blocks that are held in registers. A tile has as many rows as a vector has
// lanes, and is a few vectors wide.

#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

constexpr Index lanes = lane_count<Doubles>;
/// The most that leave registers for the operands: 24 of 32 with AVX-512, and 12 of 16 with AVX2.
constexpr Index widest_tile = lanes == 2 ? 4 : 3;

template <Index N>
using Constant = std::integral_constant<Index, N>;

/// Covers [begin, end) with calls of body(first, Constant<count>), where count <= Longest.
template <Index Longest, class Body>
EHLCORE_INLINE void in_runs(Index begin, Index end, const Body& body) {
  // Two short runs are quicker than a long one and a single.
  for (; end - begin >= Longest && (Longest < 3 || end - begin != Longest + 1); begin += Longest)
    body(begin, Constant<Longest>{});
  if constexpr (Longest > 1) in_runs<Longest - 1>(begin, end, body);
}

EHLCORE_INLINE Doubles lane_numbers() {
  static constexpr double numbers[] = {0, 1, 2, 3, 4, 5, 6, 7};
  return load<Doubles>(numbers);
}

/// As lane_max(), by halves, which leaves less to wait for.
template <int Block = lanes / 2>
EHLCORE_INLINE double greatest_lane(Doubles value) {
  if constexpr (Block == 0) {
    return value[0];
  } else {
    const auto all = std::make_integer_sequence<int, lanes>{};
    return greatest_lane<Block / 2>(max(value, interleave<Block, true>(value, value, all)));
  }
}

/// Asks for `length` values from from[offset], which need not exist.
EHLCORE_INLINE void prefetch_run(const double* from, Index offset, Index length) {
  constexpr Index cache_line = 8;
#pragma GCC unroll 8
  for (Index k = 0; k < length; k += cache_line) prefetch(from, offset + k);
}

/// `value` in the lanes [begin, end), and zero in the others.
EHLCORE_INLINE Doubles only_between(Doubles value, Index begin, Index end) {
  const Doubles k = lane_numbers();
  return k >= static_cast<double>(begin) ? (k < static_cast<double>(end) ? value : 0) : 0;
}

/// The same for values in memory, of which the others are not touched.
EHLCORE_INLINE Doubles load_between(const double* from, Index begin, Index end) {
#if defined(__AVX512F__)
  const __m512i k{0, 1, 2, 3, 4, 5, 6, 7};
  const __mmask8 begun = _mm512_cmpge_epi64_mask(k, _mm512_set1_epi64(begin));
  return _mm512_maskz_loadu_pd(_mm512_mask_cmplt_epi64_mask(begun, k, _mm512_set1_epi64(end)),
                               from);
#elif defined(__AVX__)
  return _mm256_maskload_pd(from, _mm256_castpd_si256(only_between(Doubles{} - 1, begin, end)));
#else
  Doubles value{};
  for (Index k = 0; k < lanes; ++k) value[k] = k >= begin && k < end ? from[k] : 0;
  return value;
#endif
}

/// As load(). GCC would read an operand again for each use, which is slow across two cache lines.
EHLCORE_INLINE Doubles load_once(const double* from) {
  auto value = load<Doubles>(from);
#ifdef __AVX__
  asm("" : "+v"(value));
#endif
  return value;
}

EHLCORE_INLINE void swap_vectors(double* one, double* other, Index length) {
  for (Index j = 0; j < length; j += lanes) {
    const auto kept = load<Doubles>(one + j);
    store(one + j, load<Doubles>(other + j));
    store(other + j, kept);
  }
}

/// Entry (i, j) is data[i * row_step + j * column_step]. A column is a number or a vector wide.
template <class T>
struct Strided {
  T* data;
  Index row_step;
  Index column_step;

  [[nodiscard]] T* at(Index i, Index j) const { return data + i * row_step + j * column_step; }
  [[nodiscard]] Strided from(Index i, Index j) const { return {at(i, j), row_step, column_step}; }
};
using Numbers = Strided<const double>;
using Vectors = Strided<double>;

template <Index Width>
struct RegisterTile {
  Doubles at[lanes][Width] = {};

  template <class Body>
  EHLCORE_INLINE void for_each(const Body& body) {
#pragma GCC unroll 8
    for (Index i = 0; i < lanes; ++i) {
#pragma GCC unroll 4
      for (Index j = 0; j < Width; ++j) body(at[i][j], i, j);
    }
  }

  /// Subtracts the product of `depth` columns of `left` and as many rows of `right`.
  EHLCORE_INLINE void subtract_product(Numbers left, Vectors right, Index depth) {
    for (Index k = 0; k < depth; ++k) {
      Doubles row[Width];
#pragma GCC unroll 4
      for (Index j = 0; j < Width; ++j) row[j] = load<Doubles>(right.at(k, j));
      for_each([&](Doubles& sum, Index i, Index j) { sum -= *left.at(i, k) * row[j]; });
    }
  }

  EHLCORE_INLINE void add(Vectors from) {
    for_each([&](Doubles& sum, Index i, Index j) { sum += load<Doubles>(from.at(i, j)); });
  }

  EHLCORE_INLINE void write(Vectors to) {
    for_each([&](Doubles& value, Index i, Index j) { store(to.at(i, j), value); });
  }

  EHLCORE_INLINE void scale_rows(const double* factors) {
    for_each([&](Doubles& value, Index i, Index) { value *= factors[i]; });
  }

  /// Solves with the lower or the upper triangle of `square`, and ones on the diagonal.
  template <bool Lower>
  EHLCORE_INLINE void solve(Numbers square) {
#pragma GCC unroll 8
    for (Index turn = 0; turn + 1 < lanes; ++turn) {
      const Index k = Lower ? turn : lanes - 1 - turn;
      for_each([&](Doubles& value, Index i, Index j) {
        if (Lower ? i > k : i < k) value -= *square.at(i, k) * at[k][j];
      });
    }
  }
};

template <Index Width>
EHLCORE_INLINE void prefetch_tile(Vectors tile) {
#pragma GCC unroll 8
  for (Index i = 0; i < lanes; ++i) prefetch_run(tile.at(i, 0), 0, Width * lanes);
}

/// target -= left * right, for one tile.
template <Index Width>
EHLCORE_INLINE void update_tile(Vectors target, Numbers left, Vectors right, Index depth) {
  RegisterTile<Width> tile;
  tile.subtract_product(left, right, depth);
  tile.add(target);
  tile.write(target);
}

/// `block` columns of L, or rows of U, cut across into slices that are a vector long. Each slice is
/// stored whole, so that products and solves read a panel in order.
struct Panel {
  double* data;
  Index block;

  /// The part of column (or row) k in a slice.
  [[nodiscard]] double* at(Index slice, Index k) const {
    return data + (slice * block + k) * lanes;
  }
  [[nodiscard]] Panel from(Index slice) const { return {at(slice, 0), block}; }
  /// A slice of L, as the left of a product.
  [[nodiscard]] Numbers numbers(Index slice) const { return {at(slice, 0), 1, lanes}; }
  /// The slices of U from this one, as the right of a product.
  [[nodiscard]] Vectors vectors(Index slice) const { return {at(slice, 0), lanes, block * lanes}; }
};

}  // namespace ehlcore::EHLCORE_ISA::wide
