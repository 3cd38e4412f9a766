#include "banded/wide/pattern.hpp"

#include <atomic>

#include "banded/wide/diagonal_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Diagonals that are listed together, and so read together, have entries in much the same rows.
constexpr Index neighbours = 8;

bool has_one_sign(const double* values, Index n) {
  const double sign = values[0] > 0 ? 1 : -1;
  return std::all_of(values, values + n, [sign](double value) { return sign * value > 0; });
}

}  // namespace

const DiagonalKernels& diagonal_kernels() { return EHLCORE_DISPATCH(diagonal_table()); }

BandPattern::BandPattern(const BandView& a, int allowed_threads) {
  const DiagonalKernels& kernels = diagonal_kernels();
  const Index widest = std::max(a.lower, a.upper);
  struct Pair {
    bool below = false, above = false;
  };
  std::vector<Pair> in_use(widest + 1);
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

  Index lower = 0, upper = 0;
  diagonals.reserve(a.lower + a.upper + 1);
  for (Index first = 1; first <= widest; first += neighbours) {
    const Index end = std::min(first + neighbours, widest + 1);
    for (Index d = first; d < end; ++d) {
      if (!in_use[d].below) continue;
      lower = d;
      // The mirror image is read just after, so half of a symmetric matrix never leaves memory.
      diagonals.push_back({may_be_definite ? a.diagonal(-d) : a.diagonal(d) - d, -d});
    }
    for (Index d = first; d < end; ++d) {
      if (!in_use[d].above) continue;
      upper = d;
      diagonals.push_back({a.diagonal(-d) + d, d});
    }
  }
  diagonals.push_back({a.diagonal(0), 0});
  band = {a.diagonal(-upper), a.n, lower, upper, a.stride};
}

}  // namespace ehlcore
