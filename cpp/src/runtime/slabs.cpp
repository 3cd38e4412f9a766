#include "runtime/slabs.hpp"

#include <algorithm>

namespace ehlcore {
namespace {

template <class T>
void copy_columns(const T* from, Index from_stride, Index rows, Index columns, T* to,
                  Index to_stride) {
  for (Index j = 0; j < rows; ++j) std::copy_n(from + j * from_stride, columns, to + j * to_stride);
}

}  // namespace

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
