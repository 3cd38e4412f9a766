#include "banded/wide/factor_memory.hpp"

#include "runtime/parallel.hpp"

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ehlcore {
namespace {

// In doubles.
constexpr Index cache_line = 8, huge_page = Index{1} << 18;

}  // namespace

Index in_huge_pages(Index doubles) {
  return doubles > huge_page ? round_up(doubles, huge_page) : doubles;
}

FactorMemory::FactorMemory(Index doubles) {
  const Index size = in_huge_pages(doubles), alignment = size > huge_page ? huge_page : cache_line;
  block_.reset(new double[size + alignment]);  // NOLINT(modernize-make-unique): that would clear it
  void* start = block_.get();
  std::size_t room = (size + alignment) * sizeof(double);
  data_ = static_cast<double*>(
      std::align(alignment * sizeof(double), size * sizeof(double), start, room));
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(data_, size * sizeof(double), MADV_HUGEPAGE);
#endif
}

}  // namespace ehlcore
