#pragma once

#include "ehlcore/band.hpp"

namespace ehlcore {

/// Whether so many rows of a system are unlikely to be in cache still.
inline bool outgrows_cache(const BandView& a, Index rows) {
  return rows * (a.lower + a.upper + 3) > Index{1} << 18;
}

/// Reads a word of each cache line of the columns [begin, end), and of the same rows of `b`. A
/// kernel with a block in each lane has too many streams for the hardware to foresee, and a busy
/// processor drops many of its requests to prefetch. Loads in the order of memory have neither
/// trouble.
inline void bring_in(const BandView& a, const double* b, Index begin, Index end) {
  constexpr Index cache_line = 8;
  const auto touch = [](const volatile double* word) {
    [[maybe_unused]] const double value = *word;
  };
  for (Index j = begin; j < end; j += cache_line) {
    for (Index offset = -a.upper; offset <= a.lower; ++offset) touch(a.diagonal(offset) + j);
    touch(b + j);
  }
}

}  // namespace ehlcore
