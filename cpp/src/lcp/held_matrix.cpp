#include "lcp/held_matrix.hpp"

#include <cmath>
#include <cstring>
#include <new>
#include <utility>

#include "runtime/parallel.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ehlcore {
namespace {

constexpr Index chunk = 1024;

// Empty diagonals are never written to, so the system need not find memory for them.
double* untouched_zeros(Index count) {
  void* memory = std::calloc(count, sizeof(double));
  if (memory == nullptr) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  std::size_t bytes = count * sizeof(double);
  void* inner = memory;
  if (std::align(huge_page, huge_page, inner, bytes) != nullptr)
    madvise(inner, bytes - bytes % huge_page, MADV_HUGEPAGE);
#endif
  return static_cast<double*>(memory);
}

}  // namespace

HeldMatrix::HeldMatrix(const BandView& a, FilledDiagonals filled, int threads)
    : a_(a),
      filled_(std::move(filled)),
      threads_(threads),
      values_(untouched_zeros(a.n * (a.lower + a.upper + 1))),
      copy_{values_.get(), a.n, a.lower, a.upper, a.n} {}

const BandView& HeldMatrix::holding(const Position* positions) {
  std::vector<Index> stale;
  for (Index begin = 0; begin < a_.n; begin += chunk) {
    const Index top = a_.row_begin(begin), bottom = a_.row_end(std::min(begin + chunk, a_.n) - 1);
    if (positions_.empty() ||
        std::memcmp(positions + top, positions_.data() + top, bottom - top) != 0)
      stale.push_back(begin);
  }
  positions_.assign(positions, positions + a_.n);
  parallel_for(std::ssize(stale), threads_,
               [&](Index k) { copy_columns(stale[k], std::min(stale[k] + chunk, a_.n)); });
  return copy_;
}

void HeldMatrix::copy_columns(Index begin, Index end) {
  const Position* positions = positions_.data();
  const auto is_held = [=, n = a_.n](Index i) {
    return i >= 0 && i < n && positions[i] != Position::between;
  };
  double* main = values_.get() + a_.upper * a_.n;
  std::copy(a_.diagonal(0) + begin, a_.diagonal(0) + end, main + begin);
  for (const FilledDiagonals::Run& run : filled_) {
    const Index offset = run.offset, last = std::min(end, run.end);
    const double* from = a_.diagonal(offset);
    double* to = main + offset * a_.n;
    for (Index j = std::max(begin, run.begin); j < last; ++j) {
      if (offset != 0) to[j] = is_held(j) || is_held(j + offset) ? 0 : from[j];
      if (is_held(j)) main[j] = std::max(main[j], std::abs(from[j]));
    }
  }
  for (Index j = begin; j < end; ++j) main[j] = is_held(j) && main[j] == 0 ? 1 : main[j];
}

}  // namespace ehlcore
