#include "banded/recast/folding.hpp"

#include <complex>

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Few enough that a diagonal's even and odd places are both written while it is in the cache.
constexpr Index pairs_in_task = 2048;

// The item of `length` that comes to `place`, and the reverse.
Index item_at(Index place, Index length) {
  return place % 2 == 0 ? place / 2 : length - 1 - place / 2;
}
Index place_of(Index item, Index length) {
  return 2 * item < length ? 2 * item : 2 * (length - item) - 1;
}

template <class T>
void fold_columns(const Fold& fold, const T* periodic, T* folded, Index begin, Index end) {
  const Index n = fold.n, m = fold.columns, width = fold.width();
  for (Index d = -fold.upper; d <= fold.lower; ++d) {
    for (Index own = begin; own < std::min(end, m); ++own) {
      const Index place = fold.first + own, row = ((item_at(place, n) + d) % n + n) % n;
      folded[(width + place_of(row, n) - place) * m + own] +=
          periodic[(fold.upper + d) * m + item_at(own, m)];
    }
  }
}

// Away from the two creases, diagonal d becomes 2d in the first half and -2d in the second.
template <class T>
void fold_inner_pairs(const Fold& fold, const T* periodic, T* folded, Index begin, Index end) {
  const Index m = fold.columns, width = fold.width();
  for (Index d = -width / 2; d <= width / 2; ++d) {
    T* to = folded + (width + 2 * d) * m;
    if (-fold.upper <= d && d <= fold.lower) {
      const T* from = periodic + (fold.upper + d) * m;
      for (Index k = begin; k < end; ++k) to[2 * k] = from[k];
    }
    if (-fold.lower <= d && d <= fold.upper) {
      const T* from = periodic + (fold.upper - d) * m;
      for (Index k = begin; k < end; ++k) to[2 * k + 1] = from[m - 1 - k];
    }
  }
}

}  // namespace

Index Fold::width() const {
  return std::min(2 * std::max(lower, upper), std::max<Index>(n - 1, 0));
}

template <class T>
void fold_bands(const Fold& fold, const T* periodic, T* folded, Index count, int threads) {
  const Index m = fold.columns, pairs = ceil_div(m, 2), tasks = ceil_div(pairs, pairs_in_task);
  const Index beta = std::max(fold.lower, fold.upper), diagonals = fold.lower + fold.upper + 1;
  parallel_for(count * tasks, threads_for(threads, count * m * diagonals), [&](Index task) {
    check_interrupt();
    const T* from = periodic + task / tasks * diagonals * m;
    T* to = folded + task / tasks * (2 * fold.width() + 1) * m;
    const Index begin = task % tasks * pairs_in_task, end = std::min(begin + pairs_in_task, pairs);
    const Index inner = std::clamp(beta - fold.first / 2, begin, end);
    const Index outer = std::clamp(fold.n / 2 - beta - fold.first / 2, inner, end);
    fold_columns(fold, from, to, 2 * begin, 2 * inner);
    fold_inner_pairs(fold, from, to, inner, outer);
    fold_columns(fold, from, to, 2 * outer, 2 * end);
  });
}

template void fold_bands(const Fold&, const double*, double*, Index, int);
template void fold_bands(const Fold&, const std::complex<double>*, std::complex<double>*, Index,
                         int);

}  // namespace ehlcore
