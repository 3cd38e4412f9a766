#pragma once

// Substitution with the factors of front.hpp, in place, for one right-hand side in each lane.

#include "banded/narrow/front.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// Values that lie in the matrix's order, and are counted from a front's end.
template <class V>
struct FromEnd {
  V* base;
  Index origin, along;

  EHLCORE_INLINE V& operator[](Index i) const { return base[origin + i * along]; }
};

// An exchange is a choice of weights here, since a branch on it could not be predicted.
template <class V>
EHLCORE_INLINE void forward_tridiagonal(const Front& front, FromEnd<V> x, Index begin, Index end) {
  V current = x[begin];
  for (Index j = begin; j < end; ++j) {
    static constexpr double weights[3] = {1, 0, 1};
    const double kept = weights[front.exchanges[j]], exchanged = weights[front.exchanges[j] + 1];
    const double multiplier = *front.multipliers_of(j);
    const V next = x[j + 1];
    x[j] = kept * current + exchanged * next;
    current = (exchanged - kept * multiplier) * current + (kept - exchanged * multiplier) * next;
  }
  x[end] = current;
}

template <class V>
[[gnu::noinline]] void forward_steps(const Front& shared, FromEnd<V> x, Index begin, Index end) {
  const Front front = shared;
  if (front.lower == 0 || begin == end) return;
  if (front.is_tridiagonal()) return forward_tridiagonal(front, x, begin, end);
  V current = x[begin];
  for (Index j = begin; j < end; ++j) {
    const double* multipliers = front.multipliers_of(j);
    x[j] = current;
    if (j >= front.first_filled) {
      V& other = x[j + front.exchanges[j]];
      const V pivot = other;
      other = current;
      x[j] = current = pivot;
    }
    const V next = x[j + 1] - multipliers[0] * current;
#pragma GCC unroll 12
    for (Index r = 2; r <= widest_narrow_band; ++r) {
      if (r > front.lower) break;
      x[j + r] -= multipliers[r - 1] * current;
    }
    current = next;
  }
  x[end] = current;
}

// The nearest unknowns come last, since they are the last to be ready.
template <int Reach, class V>
EHLCORE_INLINE void backward_rows(const double* row, Index reach, FromEnd<V> x, Index begin,
                                  Index end) {
  if (begin >= end) return;
  V nearest = reach > 0 ? x[end] : V{}, second = reach > 1 ? x[end + 1] : V{};
  for (Index j = end - 1; j >= begin; --j) {
    row -= 1 + reach;
    V sum = row[0] * x[j];
    if constexpr (Reach > 2) {
      V other{};
      Index c = reach;
      for (; c > 3; c -= 2) {
        sum -= row[c] * x[j + c];
        other += row[c - 1] * x[j + c - 1];
      }
      if (c == 3) other += row[3] * x[j + 3];
      sum -= other;
    }
    if constexpr (Reach > 1) sum -= row[2] * second;
    if constexpr (Reach > 0) sum -= row[1] * nearest;
    second = nearest;
    x[j] = nearest = sum;
  }
}

template <class V>
[[gnu::noinline]] void backward_steps(const Front& front, FromEnd<V> x, Index begin, Index end) {
  const auto rows = [&](Index reach, Index from, Index to) {
    const double* row = front.pivot_row(to);
    if (reach > 2) return backward_rows<3>(row, reach, x, from, to);
    if (reach == 2) return backward_rows<2>(row, 2, x, from, to);
    if (reach == 1) return backward_rows<1>(row, 1, x, from, to);
    backward_rows<0>(row, 0, x, from, to);
  };
  rows(front.lower + front.upper, max(begin, front.first_filled), end);
  rows(front.upper, begin, min(end, front.first_filled));
}

/// Takes the steps [begin, end) one way or the other. In a long system the solution may fade into
/// the subnormal numbers and stay there. A short one saves the time of changing the mode.
template <bool Forward, class V>
EHLCORE_INLINE void sweep(const Front& front, FromEnd<V> x, Index begin, Index end) {
  constexpr auto steps = Forward ? forward_steps<V> : backward_steps<V>;
  if (front.n <= 128) return steps(front, x, begin, end);
  [[maybe_unused]] const FlushSubnormals flush;
  steps(front, x, begin, end);
}

template <class V>
void solve_middle(const Middle& middle, V* x) {
  const Index order = middle.order;
  for (Index j = 0; j < order; ++j) {
    const V pivot = x[j + middle.exchanges[j]];
    x[j + middle.exchanges[j]] = x[j];
    x[j] = pivot;
    const double* multipliers = middle.multipliers + j * order;
#pragma GCC unroll 24
    for (Index r = 1; r < 2 * widest_narrow_band; ++r) {
      if (j + r >= order) break;
      x[j + r] -= multipliers[r - 1] * pivot;
    }
  }
  for (Index j = order - 1; j >= 0; --j) {
    const double* row = middle.pivot_rows + j * order;
    V sum = row[0] * x[j];
    for (Index c = order - 1 - j; c > 0; --c) sum -= row[c] * x[j + c];
    x[j] = sum;
  }
}

}  // namespace ehlcore::EHLCORE_ISA
