#include "runtime/buffer.hpp"

#include <new>
#include <utility>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ehlcore {
namespace {

constexpr std::size_t cache_line = 64;
constexpr std::size_t huge_page = std::size_t{2} << 20;
constexpr Index most_doubles_kept = Index{1} << 20;

Buffer<double>& kept_block() {
  thread_local Buffer<double> block;
  return block;
}

}  // namespace

void ReleaseAligned::operator()(void* memory) const {
  ::operator delete(memory, std::align_val_t{alignment});
}

AlignedMemory allocate_aligned(std::size_t bytes) {
  const std::size_t alignment = bytes >= 2 * huge_page ? huge_page : cache_line;
  AlignedMemory memory(::operator new(bytes, std::align_val_t{alignment}), {alignment});
#ifdef MADV_HUGEPAGE
  if (alignment == huge_page) madvise(memory.get(), bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

Scratch::Scratch(Index doubles)
    : buffer_(kept_block().size() >= doubles ? std::exchange(kept_block(), {})
                                             : Buffer<double>(doubles)) {}

Scratch::~Scratch() {
  if (buffer_.size() > kept_block().size() && buffer_.size() <= most_doubles_kept) {
    kept_block() = std::move(buffer_);
  }
}

}  // namespace ehlcore
