#include "runtime/slabs.hpp"

#include <algorithm>

#include "runtime/buffer.hpp"

namespace ehlcore {
namespace {

template <class T>
void copy_columns(const T* from, Index from_stride, Index rows, Index columns, T* to,
                  Index to_stride) {
  for (Index j = 0; j < rows; ++j) std::copy_n(from + j * from_stride, columns, to + j * to_stride);
}

// The own columns of the ranks in this one's subtree, as one block after another.
class Blocks {
 public:
  Blocks(const Slabs& slabs, Index rows)
      : slabs_(slabs), rows_(rows), values_(size(slabs.chain.rank())) {}

  [[nodiscard]] Index width(int r) const { return slabs_.starts[r + 1] - slabs_.starts[r]; }
  float* of(int r) {
    return values_.data() + rows_ * (slabs_.starts[r] - slabs_.starts[slabs_.chain.rank()]);
  }
  // Of r's subtree.
  [[nodiscard]] Index size(int r) const {
    return rows_ * (slabs_.starts[slabs_.chain.subtree_end(r)] - slabs_.starts[r]);
  }

 private:
  const Slabs& slabs_;
  Index rows_;
  Buffer<float> values_;
};

}  // namespace

void Slabs::gather(Rows held, Rows whole) const {
  const int rank = chain.rank();
  Blocks blocks(*this, held.count);
  const Index width = blocks.width(rank);
  copy_columns(held.first + own_begin(), held.stride, held.count, width, blocks.of(rank), width);
  for (const int child : chain.children())
    chain.receive(blocks.of(child), blocks.size(child), child);
  chain.send(blocks.of(rank), blocks.size(rank), chain.parent());
  for (int r = 0; rank == 0 && r < chain.size(); ++r) {
    copy_columns(blocks.of(r), blocks.width(r), held.count, blocks.width(r),
                 whole.first + starts[r], whole.stride);
  }
}

void Slabs::scatter(Rows whole, Rows held) const {
  const int rank = chain.rank();
  Blocks blocks(*this, held.count);
  for (int r = 0; rank == 0 && r < chain.size(); ++r) {
    copy_columns(whole.first + starts[r], whole.stride, held.count, blocks.width(r), blocks.of(r),
                 blocks.width(r));
  }
  chain.receive(blocks.of(rank), blocks.size(rank), chain.parent());
  std::vector<int> children = chain.children();
  std::ranges::reverse(children);  // the largest subtree has the farthest to go
  for (const int child : children) chain.send(blocks.of(child), blocks.size(child), child);
  const Index width = blocks.width(rank);
  copy_columns(blocks.of(rank), width, held.count, width, held.first + own_begin(), held.stride);
}

Slabs Slabs::within(Index begin, Index end) const {
  Slabs part = *this;
  for (Index& start : part.starts) start = std::clamp(start, begin, end) - begin;
  return part;
}

template <class T>
void Slabs::fill_ghosts(T* field, Index rows) const {
  if (!chain.is_distributed()) return;
  const Index count = ghosts * rows;
  std::vector<T> messages(4 * count);
  T *first = messages.data(), *last = first + count, *before = last + count,
    *after = before + count;
  copy_columns(field + own_begin(), held(), rows, ghosts, first, ghosts);
  copy_columns(field + own_end() - ghosts, held(), rows, ghosts, last, ghosts);
  chain.swap_with_neighbours(first, before, last, after, count);
  copy_columns(before, ghosts, rows, own_begin(), field, held());
  copy_columns(after, ghosts, rows, held() - own_end(), field + own_end(), held());
}

template <class T>
void Slabs::clear_ghosts(T* field, Index rows) const {
  if (!chain.is_distributed()) return;
  for (T* row = field; row != field + rows * held(); row += held()) {
    std::fill(row, row + own_begin(), T{});
    std::fill(row + own_end(), row + held(), T{});
  }
}

template void Slabs::fill_ghosts(float*, Index) const;
template void Slabs::fill_ghosts(double*, Index) const;
template void Slabs::clear_ghosts(float*, Index) const;
template void Slabs::clear_ghosts(double*, Index) const;

}  // namespace ehlcore
