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

template <class T>
void Slabs::fill_ghosts(T* field, Index rows) const {
  if (!chain.is_distributed()) return;
  std::vector<T> out(ghosts_before * rows), in(ghosts_before * rows);
  copy_columns(field + own_end() - ghosts_before, held(), rows, ghosts_before, out.data(),
               ghosts_before);
  chain.pass_forward(out.data(), in.data(), ghosts_before * rows);
  copy_columns(in.data(), ghosts_before, rows, own_begin(), field, held());
  copy_columns(field + own_begin(), held(), rows, ghosts_after, out.data(), ghosts_after);
  chain.pass_backward(out.data(), in.data(), ghosts_after * rows);
  copy_columns(in.data(), ghosts_after, rows, held() - own_end(), field + own_end(), held());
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
