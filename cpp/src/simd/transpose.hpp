#pragma once

// Moves data between rows of memory and vectors that hold one row in each lane.

#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

// Takes alternate blocks of `Block` lanes from a and b: the even ones, or with `Odd` the odd ones.
template <int Block, bool Odd, class V, int... I>
EHLCORE_INLINE V interleave(V a, V b, std::integer_sequence<int, I...> /*lanes*/) {
  constexpr int width = sizeof...(I);
#ifdef __clang__
  return __builtin_shufflevector(
      a, b, (((I & Block) != 0 ? I - Block + width : I) + (Odd ? Block : 0))...);
#else
  using Bits = decltype(a < b);
  return __builtin_shuffle(
      a, b, Bits{(((I & Block) != 0 ? I - Block + width : I) + (Odd ? Block : 0))...});
#endif
}

template <class V, int Block = 1>
EHLCORE_INLINE void transpose(V* square) {
  constexpr int width = lane_count<V>;
  if constexpr (Block < width) {
    constexpr auto lanes = std::make_integer_sequence<int, width>{};
#pragma GCC unroll 16
    for (int i = 0; i < width; ++i) {
      if ((i & Block) != 0) continue;
      const V a = square[i];
      const V b = square[i + Block];
      square[i] = interleave<Block, false>(a, b, lanes);
      square[i + Block] = interleave<Block, true>(a, b, lanes);
    }
    transpose<V, 2 * Block>(square);
  }
}

/// Transposes one square of vectors, whose members are the given steps apart.
template <class V>
EHLCORE_INLINE void copy_transposed(const V* from, Index from_step, V* to, Index to_step) {
  V square[lane_count<V>];
#pragma GCC unroll 16
  for (Index k = 0; k < lane_count<V>; ++k) square[k] = from[k * from_step];
  transpose(square);
#pragma GCC unroll 16
  for (Index k = 0; k < lane_count<V>; ++k) to[k * to_step] = square[k];
}

/// Equally spaced rows of memory, one for each lane. Lanes past `count` repeat the last row.
template <class T>
struct Rows {
  T* first;
  Index stride;
  Index count;

  T* operator[](Index lane) const { return first + min(lane, count - 1) * stride; }
};

/// pack() for the one square from column j, whose first vector goes to `packed`.
template <class V>
EHLCORE_INLINE void pack_square(Rows<const Scalar<V>> rows, Index j, V* packed, Index step) {
  constexpr Index width = lane_count<V>;
  V square[width];
#pragma GCC unroll 16
  for (Index k = 0; k < width; ++k) square[k] = load<V>(rows[k] + j);
  transpose(square);
#pragma GCC unroll 16
  for (Index k = 0; k < width; ++k) packed[k * step] = square[k];
}

/// Sets lane k of packed[j * step] to rows[k][j], for j in [0, length).
template <class V>
void pack(Rows<const Scalar<V>> rows, Index length, V* packed, Index step = 1) {
  constexpr Index width = lane_count<V>;
  if (length < width) {
    for (Index j = 0; j < length; ++j) {
      Scalar<V> column[width];
      for (Index k = 0; k < width; ++k) column[k] = rows[k][j];
      packed[j * step] = load<V>(column);
    }
    return;
  }
  for (Index block = 0; block < length; block += width) {
    const Index j = min(block, length - width);
    pack_square<V>(rows, j, packed + j * step, step);
  }
}

/// The inverse of pack().
template <class V>
void unpack(const V* packed, Index length, Rows<Scalar<V>> rows) {
  constexpr Index width = lane_count<V>;
  V square[width];
  if (length < width) {
    for (Index j = 0; j < length; ++j) {
      for (Index k = 0; k < rows.count; ++k) rows[k][j] = lane(packed[j], k);
    }
    return;
  }
  for (Index block = 0; block < length; block += width) {
    const Index j = min(block, length - width);
#pragma GCC unroll 16
    for (Index k = 0; k < width; ++k) square[k] = packed[j + k];
    transpose(square);
    // Downwards, so that the last row is written by its own lane after any that repeat it.
#pragma GCC unroll 16
    for (Index k = width - 1; k >= 0; --k) store(rows[k] + j, square[k]);
  }
}

}  // namespace ehlcore::EHLCORE_ISA
