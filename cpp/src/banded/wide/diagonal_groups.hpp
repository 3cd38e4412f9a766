#pragma once

// Reads a band a few diagonals at a time, each in a long run.

#include "banded/wide/pattern.hpp"
#include "banded/wide/tiles.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

// The lanes of `low` from lane `Shift` on, and then the first ones of `high`.
template <int Shift, int... I>
EHLCORE_INLINE Doubles slide(Doubles low, Doubles high, std::integer_sequence<int, I...>) {
#ifdef __clang__
  return __builtin_shufflevector(low, high, (Shift + I)...);
#else
  return __builtin_shuffle(low, high, decltype(low < high){(Shift + I)...});
#endif
}

// Some diagonals that are read together.
template <Index Count, bool AreAdjacent>
struct DiagonalGroup {
  DiagonalGroup(const BandPattern& pattern, Index first_listed)
      : is_far(pattern.band.n * std::ssize(pattern.diagonals) > Index{1} << 17),
        first(first_listed),
        n(pattern.band.n) {
    const Index last = std::ssize(pattern.diagonals) - 1;
    for (Index k = 0; k < Count; ++k) {
      from[k] = pattern.diagonals[first + k].by_row;
      next[k] = pattern.diagonals[min(first + Count + k, last)].by_row;
      shifts[k] = pattern.diagonals[first + k].shift;
      least = min(least, shifts[k]);
      greatest = max(greatest, shifts[k]);
    }
  }

  // Calls body(*this, i, entries) for the vectors of rows in [begin, end) that have entries. The
  // lanes outside the matrix are zero.
  template <class Body>
  EHLCORE_INLINE void for_each_row(Index begin, Index end, const Body& body) const {
    const Index stop = min(end, n - least);
    const Index whole_end = min(stop, n - max(greatest, Index{0}) - lanes + 1);
    Doubles entries[Count];
    for (Index i = max(begin, begin + (-greatest - begin) / lanes * lanes); i < stop; i += lanes) {
      for (; i >= -least && i < whole_end; i += lanes) {
#pragma GCC unroll 8
        for (Index k = 0; k < Count; ++k) entries[k] = load_once(from[k] + i);
        if (is_far) {
#pragma GCC unroll 8
          for (Index k = 0; k < Count; ++k) prefetch<2>(next[k], i);
        }
        body(*this, i, entries);
      }
      if (i >= stop) break;
#pragma GCC unroll 8
      for (Index k = 0; k < Count; ++k)
        entries[k] = load_between(from[k] + i, -i - shifts[k], n - i - max(shifts[k], Index{0}));
      body(*this, i, entries);
    }
  }

  // What the entries multiply, for the rows that start at x[0]. A load across two cache lines takes
  // several times as long as a shuffle.
  EHLCORE_INLINE void unknowns(const double* x, Doubles* known) const {
    if constexpr (AreAdjacent) {
      const auto low = load_once(x + least), high = load_once(x + least + lanes);
      [&]<int... K>(std::integer_sequence<int, K...> all) __attribute__((always_inline)) {
        ((known[K] = slide<K>(low, high, all)), ...);
      }(std::make_integer_sequence<int, lanes>{});
    } else {
#pragma GCC unroll 8
      for (Index k = 0; k < Count; ++k) known[k] = load_once(x + shifts[k]);
    }
  }

  const double* from[Count];
  const double* next[Count];
  Index shifts[Count];
  bool is_far;  // whether the matrix is too large for the nearest caches
  Index first;  // in the pattern's list
  Index n, least = n, greatest = -n;
};

template <class Body>
EHLCORE_INLINE void for_each_group(const BandPattern& pattern, Index begin, Index end,
                                   const Body& body) {
  const Index count = std::ssize(pattern.diagonals);
  const auto are_adjacent = [&](Index first) {
    bool adjacent = lanes > 2 && first + lanes <= count;
    for (Index k = 1; adjacent && k < lanes; ++k)
      adjacent = pattern.diagonals[first + k].shift == pattern.diagonals[first].shift + k;
    return adjacent;
  };
  for (Index d = 0; d < count;) {
    if (are_adjacent(d)) {
      DiagonalGroup<lanes, true>(pattern, d).for_each_row(begin, end, body);
      d += lanes;
    } else if (d + 4 <= count) {
      DiagonalGroup<4, false>(pattern, d).for_each_row(begin, end, body);
      d += 4;
    } else {
      DiagonalGroup<1, false>(pattern, d++).for_each_row(begin, end, body);
    }
  }
}

}  // namespace ehlcore::EHLCORE_ISA::wide
