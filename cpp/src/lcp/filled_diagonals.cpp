#include "lcp/filled_diagonals.hpp"

#include "banded/accuracy.hpp"
#include "lcp/lcp_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr Index chunk = 2048;

}  // namespace

FilledDiagonals::FilledDiagonals(const BandView& a, int threads, const Chain& chain)
    : a_(a), threads_(threads_for(threads, a.n * (2 + a.lower + a.upper) / 2)), chain_(chain) {
  const Index pieces = ceil_div(a.n, chunk);
  std::vector<Run> all((a.lower + a.upper + 1) * pieces);
  parallel_for(std::ssize(all), threads_, [&](Index k) {
    const Index place = k / pieces, offset = place <= a.lower ? place : a.lower - place;
    const Index first = k % pieces * chunk;
    const Index begin = std::max(first, chain.has_previous() ? 0 : -offset);
    const Index end = std::min({first + chunk, a.n, chain.has_next() ? a.n : a.n - offset});
    all[k] = {offset, begin, end, lcp_kernels().largest(a.diagonal(offset), begin, end)};
  });
  for (const Run& run : all) {
    if (run.offset != 0 && run.largest == 0) continue;
    entries_ += run.end - run.begin;
    if (runs_.empty() || runs_.back().offset != run.offset || runs_.back().end != run.begin) {
      runs_.push_back(run);
    } else {
      runs_.back().end = run.end;
      runs_.back().largest = std::max(runs_.back().largest, run.largest);
    }
  }
}

void FilledDiagonals::residual(const double* b, const double* x, double* out) const {
  if (chain_.is_distributed() || 2 * entries_ > a_.n * (a_.lower + a_.upper))
    return compute_residual(a_, b, x, out, threads_, chain_);
  parallel_ranges(a_.n, chunk, threads_, [&](Index first_row, Index end_row) {
    std::copy(b + first_row, b + end_row, out + first_row);
    for (const Run& run : runs_) {
      const Index offset = run.offset, end = std::min(run.end, end_row - offset);
      const double* entries = a_.diagonal(offset);
      for (Index j = std::max(run.begin, first_row - offset); j < end; ++j)
        out[j + offset] -= entries[j] * x[j];
    }
  });
}

}  // namespace ehlcore
