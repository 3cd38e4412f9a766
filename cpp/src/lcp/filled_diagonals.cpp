#include "lcp/filled_diagonals.hpp"

#include "banded/accuracy.hpp"
#include "lcp/lcp_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

FilledDiagonals::FilledDiagonals(const BandView& a, int threads, const Chain& chain)
    : a_(a),
      threads_(threads_for(threads, a.n * (2 + a.lower + a.upper) / 2)),
      chain_(chain),
      diagonals_(a.lower + a.upper + 1) {
  parallel_for(std::ssize(diagonals_), threads_, [&](Index k) {
    const Index offset = k <= a.lower ? k : a.lower - k;
    const Index begin = chain.has_previous() ? 0 : std::max<Index>(-offset, 0);
    const Index end = chain.has_next() ? a.n : a.n - std::max<Index>(offset, 0);
    diagonals_[k] = {offset, begin, end, lcp_kernels().largest(a.diagonal(offset), begin, end)};
  });
  std::erase_if(diagonals_,
                [](const Diagonal& one) { return one.offset != 0 && one.largest == 0; });
}

void FilledDiagonals::residual(const double* b, const double* x, double* out) const {
  constexpr Index chunk = 2048;
  if (chain_.is_distributed() || 2 * std::ssize(diagonals_) > a_.lower + a_.upper)
    return compute_residual(a_, b, x, out, threads_, chain_);
  parallel_ranges(a_.n, chunk, threads_, [&](Index first_row, Index end_row) {
    std::copy(b + first_row, b + end_row, out + first_row);
    for (const Diagonal& diagonal : diagonals_) {
      const Index offset = diagonal.offset, end = std::min(diagonal.end, end_row - offset);
      const double* entries = a_.diagonal(offset);
      for (Index j = std::max(diagonal.begin, first_row - offset); j < end; ++j)
        out[j + offset] -= entries[j] * x[j];
    }
  });
}

}  // namespace ehlcore
