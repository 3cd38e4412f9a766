#include "banded/wide/pattern.hpp"

#include <atomic>

#include "banded/wide/diagonal_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Adjacent diagonals are listed this many at a time, from both sides in turn, as they are best
// read.
constexpr Index neighbours = 8;

bool has_one_sign(const double* values, Index n) {
  const double sign = values[0] > 0 ? 1 : -1;
  return std::all_of(values, values + n, [sign](double value) { return sign * value > 0; });
}

// Of the two diagonals at one distance from the main one.
struct InUse {
  bool below = false, above = false;
};

std::vector<DiagonalByRow> list_diagonals(const BandView& a, const std::vector<InUse>& in_use,
                                          bool symmetric) {
  std::vector<DiagonalByRow> diagonals;
  diagonals.reserve(a.lower + a.upper + 1);
  const auto list = [&](Index begin, Index end) {
    for (Index shift = begin; shift < end; ++shift) {
      if (shift != 0 && !(shift < 0 ? in_use[-shift].below : in_use[shift].above)) continue;
      // Taking the mirror image leaves half of a symmetric matrix in memory.
      const bool is_mirrored = symmetric && shift < 0;
      diagonals.push_back({is_mirrored ? a.diagonal(shift) : a.diagonal(-shift) + shift, shift});
    }
  };
  Index left = a.lower, right = a.upper;
  while (left >= neighbours || right >= neighbours) {
    if (left >= neighbours) {
      list(-left, neighbours - left);
      left -= neighbours;
    }
    if (right >= neighbours) {
      list(right + 1 - neighbours, right + 1);
      right -= neighbours;
    }
  }
  list(-left, right + 1);
  return diagonals;
}

}  // namespace

const DiagonalKernels& diagonal_kernels() { return EHLCORE_DISPATCH(diagonal_table()); }

BandPattern::BandPattern(const BandView& a, int allowed_threads) {
  const DiagonalKernels& kernels = diagonal_kernels();
  const Index widest = std::max(a.lower, a.upper);
  std::vector<InUse> in_use(widest + 1);
  std::atomic<bool> symmetric = has_one_sign(a.diagonal(0), a.n);
  parallel_for(widest, threads_for(allowed_threads, a.n * widest / 2), [&](Index k) {
    const Index d = k + 1, length = a.n - d;
    const bool below = d <= a.lower && !kernels.are_zero(a.diagonal(d), length);
    const bool above = d <= a.upper && !kernels.are_zero(a.diagonal(-d) + d, length);
    in_use[d] = {below, above};
    if (symmetric && (below != above ||
                      (below && !kernels.are_equal(a.diagonal(d), a.diagonal(-d) + d, length)))) {
      symmetric = false;
    }
  });
  may_be_definite = symmetric;

  Index lower = a.lower, upper = a.upper;
  while (lower > 0 && !in_use[lower].below) --lower;
  while (upper > 0 && !in_use[upper].above) --upper;
  band = {a.diagonal(-upper), a.n, lower, upper, a.stride};
  diagonals = list_diagonals(band, in_use, may_be_definite);
}

}  // namespace ehlcore
