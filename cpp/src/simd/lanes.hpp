#pragma once

// SIMD vectors for the kernel sources, which define EHLCORE_ISA. These are the compiler's own
// vector types; a plain scalar counts as one lane.

#include <cstdint>
#include <cstring>
#include <type_traits>
#include <utility>

#ifdef __SSE2__
#include <immintrin.h>
#endif

#include "ehlcore/band.hpp"

#define EHLCORE_INLINE [[gnu::always_inline]] inline

namespace ehlcore::EHLCORE_ISA {

#if defined(__AVX512F__)
constexpr int vector_bytes = 64;
#elif defined(__AVX__)
constexpr int vector_bytes = 32;
#else
constexpr int vector_bytes = 16;
#endif

using Doubles = double __attribute__((vector_size(vector_bytes)));
using Floats = float __attribute__((vector_size(vector_bytes)));

template <class V>
struct ScalarOf {
  using type = V;
};
template <>
struct ScalarOf<Doubles> {
  using type = double;
};
template <>
struct ScalarOf<Floats> {
  using type = float;
};
template <class V>
using Scalar = typename ScalarOf<V>::type;

template <class V>
constexpr Index lane_count = std::is_arithmetic_v<V> ? 1 : vector_bytes / sizeof(Scalar<V>);

template <class V>
EHLCORE_INLINE V load(const Scalar<V>* from) {
  V value;
  std::memcpy(&value, from, sizeof(V));
  return value;
}

template <class V>
EHLCORE_INLINE void store(Scalar<V>* to, V value) {
  std::memcpy(to, &value, sizeof(V));
}

/// As load() and store(), from and to memory of either precision.
template <class V, class T>
EHLCORE_INLINE V load_as(const T* from) {
  Scalar<V> values[lane_count<V>];
  for (Index k = 0; k < lane_count<V>; ++k) values[k] = static_cast<Scalar<V>>(from[k]);
  return load<V>(values);
}

template <class V, class T>
EHLCORE_INLINE void store_as(T* to, V value) {
  Scalar<V> values[lane_count<V>];
  store(values, value);
  for (Index k = 0; k < lane_count<V>; ++k) to[k] = static_cast<T>(values[k]);
}

/// Asks for the cache line of from[offset], which need not exist. Locality 2 stops short of the
/// nearest cache.
template <int Locality = 3, class T>
EHLCORE_INLINE void prefetch(const T* from, Index offset) {
  const std::uintptr_t address = reinterpret_cast<std::uintptr_t>(from) + offset * sizeof(T);
  __builtin_prefetch(reinterpret_cast<const void*>(address), 0, Locality);  // NOLINT(*-int-to-ptr)
}

#if defined(__AVX512F__)
EHLCORE_INLINE __mmask8 first_lanes(Index count) { return count > 0 ? (1U << count) - 1 : 0; }
EHLCORE_INLINE Doubles load_masked(const double* from, Index count) {
  return _mm512_maskz_loadu_pd(first_lanes(count), from);
}
EHLCORE_INLINE void store_masked(double* to, Doubles value, Index count) {
  _mm512_mask_storeu_pd(to, first_lanes(count), value);
}
#elif defined(__AVX2__)
EHLCORE_INLINE __m256i first_lanes(Index count) { return __m256i{0, 1, 2, 3} < count; }
EHLCORE_INLINE Doubles load_masked(const double* from, Index count) {
  return _mm256_maskload_pd(from, first_lanes(count));
}
EHLCORE_INLINE void store_masked(double* to, Doubles value, Index count) {
  _mm256_maskstore_pd(to, first_lanes(count), value);
}
#endif

/// `count` values from `from`, or as many as fit, and zeros after them.
template <class V>
EHLCORE_INLINE V load_first(const Scalar<V>* from, Index count) {
  if (count >= lane_count<V>) return load<V>(from);
#ifdef __AVX2__
  if constexpr (std::is_same_v<V, Doubles>) return load_masked(from, count);
#endif
  V value{};
  for (Index k = 0; k < count; ++k) value[k] = from[k];
  return value;
}

template <class V>
EHLCORE_INLINE void store_first(Scalar<V>* to, V value, Index count) {
  if (count >= lane_count<V>) return store(to, value);
#ifdef __AVX2__
  if constexpr (std::is_same_v<V, Doubles>) return store_masked(to, value, count);
#endif
  for (Index k = 0; k < count; ++k) to[k] = value[k];
}

template <class V>
EHLCORE_INLINE V broadcast(Scalar<V> value) {
  return value - V{};
}

template <class V>
EHLCORE_INLINE Scalar<V> lane(V value, Index i) {
  if constexpr (lane_count<V> == 1) {
    return value;
  } else {
    return value[i];
  }
}

template <class V>
EHLCORE_INLINE V max(V a, V b) {
  return a > b ? a : b;
}

template <class V>
EHLCORE_INLINE V min(V a, V b) {
  return a < b ? a : b;
}

template <class V>
EHLCORE_INLINE V abs(V value) {
  if constexpr (lane_count<V> == 1) {
    return static_cast<V>(__builtin_fabs(value));
  } else {
    using Bits = decltype(value < V{});
    return reinterpret_cast<V>(reinterpret_cast<Bits>(value) & ~reinterpret_cast<Bits>(-V{}));
  }
}

template <class V>
EHLCORE_INLINE Scalar<V> lane_sum(V value) {
  Scalar<V> sum = 0;
  for (Index i = 0; i < lane_count<V>; ++i) sum += lane(value, i);
  return sum;
}

template <class V>
EHLCORE_INLINE Scalar<V> lane_max(V value) {
  Scalar<V> largest = lane(value, 0);
  for (Index i = 1; i < lane_count<V>; ++i) largest = max(largest, lane(value, i));
  return largest;
}

/// Calls body(i, Doubles{}) for whole vectors of [begin, end), then body(i, 0.0) for the rest.
template <class V = Doubles, class Body>
EHLCORE_INLINE void for_each_vector(Index begin, Index end, const Body& body) {
  Index i = begin;
  for (; i + lane_count<V> <= end; i += lane_count<V>) body(i, V{});
  for (; i < end; ++i) body(i, Scalar<V>{});
}

/// The same for a body that may be repeated: a last vector overlaps the one before it.
template <class V = Doubles, class Body>
EHLCORE_INLINE void cover_with_vectors(Index begin, Index end, const Body& body) {
  if (end - begin < lane_count<V>) {
    for (Index i = begin; i < end; ++i) body(i, Scalar<V>{});
    return;
  }
  for (Index i = begin; i < end; i += lane_count<V>) body(min(i, end - lane_count<V>), V{});
}

/// Calls body(at, put) for the nodes [begin, end), with whole vectors even if they are fewer.
template <class Body>
void in_whole_vectors(Index begin, Index end, const Body& body) {
  const auto count = min(end - begin, lane_count<Doubles>);
  for (Index next = begin; next < end; next += count) {
    const Index i = min(next, end - count);
    const auto at = [=](const double* field, Index offset = 0) {
      auto values = load_first<Doubles>(field + (i + offset), count);
      for (Index k = count; k < lane_count<Doubles>; ++k) values[k] = values[0];
      return values;
    };
    body(at, [=](double* field, Doubles values) { store_first(field + i, values, count); });
  }
}

/// While this lives, results too small to be normal become zero. The coupling between the two
/// fronts of a WZ factorization decays through that range, where x86 is a hundred times slower.
class FlushSubnormals {
#ifdef __SSE2__
 public:
  FlushSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | _MM_FLUSH_ZERO_ON); }
  ~FlushSubnormals() { _mm_setcsr(saved_); }
  FlushSubnormals(const FlushSubnormals&) = delete;
  FlushSubnormals& operator=(const FlushSubnormals&) = delete;

 private:
  unsigned saved_;
#endif
};

}  // namespace ehlcore::EHLCORE_ISA
