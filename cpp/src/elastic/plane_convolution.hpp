#pragma once

#include "elastic/block_table.hpp"
#include "elastic/convolution.hpp"
#include "elastic/scrambled_fft.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The kernel is even, so a transform along y leaves real rows that can each be convolved along x
/// on their own. Across ranks, each transforms its own columns along y and its share of the rows
/// along x.
template <class V>
class PlaneConvolution final : public Convolution<Scalar<V>> {
  using T = Scalar<V>;
  using C = Complex<V>;
  static constexpr Index lanes = lane_count<V>;

 public:
  PlaneConvolution(const Plane& plane, const EvenKernel& kernel, int threads)
      : ny_(plane.ny),
        nx_(plane.slabs.held()),
        mirrored_(plane.mirrored),
        y_(ny_ - (plane.zero_edge || mirrored_ ? 1 : 0), mirrored_),
        x_(plane.slabs.total() - (plane.zero_edge ? 1 : 0), false),
        threads_(threads_for(threads, 8 * y_.length * nx_)),
        table_(plane.slabs, 2 * y_.length, lanes, vector_bytes),
        groups_(table_.row_count(table_.rank()) / lanes),
        spectrum_(groups_ * x_.length),
        work_(table_.size()) {
    transform_kernel(kernel);
  }

  void apply(const T* in, T* out) const override {
    auto loan = work_.borrow();
    V* work = loan.data();
    for_strips([&](Index s, V* column, C* spare) {
      for (Index j = 0; j < ny_; ++j) {
        prefetch_next_strip(in + j * nx_, s);
        column[j] = load_first<V>(in + j * nx_ + s * lanes, nx_ - s * lanes);
      }
      for (Index j = ny_; j <= y_.length; ++j) column[j] = V{};
      C* z = strip_or(spare, s, work);
      fold(y_, mirrored_, column, z);
      ScrambledFft<V>(y_).forward(z);
      if (z == spare) write_strip(z, s, work);
    });
    table_.send_to_rows(reinterpret_cast<double*>(work));
    for_row_groups(work, [&](Index group, V* rows, C* z) {
      fold(x_, false, rows, z);
      ScrambledFft<V>(x_).filter(z, spectrum_.data() + group * x_.length);
      unfold(x_, false, z, rows);
      write_rows(rows, group, work);
    });
    table_.send_to_columns(reinterpret_cast<double*>(work));
    for_strips([&](Index s, V* column, C* spare) {
      C* z = strip_or(spare, s, work);
      if (z == spare) read_strip(work, s, z);
      ScrambledFft<V>(y_).backward(z);
      unfold(y_, mirrored_, z, column);
      for (Index j = 0; j < ny_; ++j) {
        prefetch_next_strip(out + j * nx_, s);
        store_first(out + j * nx_ + s * lanes, column[j], nx_ - s * lanes);
      }
    });
  }

 private:
  static void fold(const Transform<T>& t, bool mirrored, const V* __restrict x, C* __restrict z) {
    const Complex<T>*own = t.own.data(), *opposite = t.opposite.data();
    const Index n = t.length, paired = mirrored ? n : 1;
    for (Index k = 0; k < paired; ++k) {
      z[k] = {own[k].re * x[k] + opposite[k].re * x[n - k],
              own[k].im * x[k] + opposite[k].im * x[n - k]};
    }
    for (Index k = paired; k < n; ++k) z[k] = {own[k].re * x[k], own[k].im * x[k]};
  }

  // The transpose of fold(). The axis of a mirror has no image, so the transpose counts it half.
  static void unfold(const Transform<T>& t, bool mirrored, const C* __restrict z, V* __restrict x) {
    const Complex<T>*own = t.own.data(), *opposite = t.opposite.data();
    const Index n = t.length, paired = mirrored ? n : 1;
    for (Index k = 0; k < n; ++k) x[k] = own[k].re * z[k].re + own[k].im * z[k].im;
    x[n] = V{};
    for (Index k = 0; k < paired; ++k)
      x[n - k] += opposite[k].re * z[k].re + opposite[k].im * z[k].im;
    if (mirrored) x[0] += x[0];
  }

  // A strip takes one cache line from each row, a pattern that the hardware does not foresee.
  void prefetch_next_strip(const T* row, Index s) const {
    __builtin_prefetch(row + min((s + 2) * lanes, nx_) - 1, 0, 2);
  }

  // Calls task(s, column, spare) in parallel, with room for one column in each lane, and for its
  // transform.
  template <class Task>
  void for_strips(const Task& task) const {
    parallel_for(table_.strip_count(table_.rank()), threads_, [&](Index s) {
      Scratch memory((3 * y_.length + 1) * lane_count<Doubles>);
      auto* column = reinterpret_cast<V*>(memory.data());
      task(s, column, reinterpret_cast<C*>(column + y_.length + 1));
    });
  }

  // Where it is not split among ranks, a strip is transformed in the table itself.
  C* strip_or(C* spare, Index s, V* work) const {
    return table_.ranks() > 1 ? spare : reinterpret_cast<C*>(work + s * table_.strip_size(0));
  }

  void write_strip(const C* strip, Index s, V* work) const {
    for (int r = 0; r < table_.ranks(); ++r) {
      std::memcpy(work + table_.own_columns_block(r) + s * table_.strip_size(r),
                  strip + table_.first_row(r) / 2, table_.row_count(r) * sizeof(V));
    }
  }

  void read_strip(const V* work, Index s, C* strip) const {
    for (int r = 0; r < table_.ranks(); ++r) {
      std::memcpy(strip + table_.first_row(r) / 2,
                  work + table_.own_columns_block(r) + s * table_.strip_size(r),
                  table_.row_count(r) * sizeof(V));
    }
  }

  // Calls task(group, rows, z) in parallel, with one of this rank's rows in each lane, and room for
  // their transform.
  template <class Task>
  void for_row_groups(const V* work, const Task& task) const {
    parallel_for(groups_, threads_, [&](Index group) {
      Scratch memory((3 * x_.length + lanes + 1) * lane_count<Doubles>);
      auto* rows = reinterpret_cast<V*>(memory.data());
      read_rows(work, group, rows);
      task(group, rows, reinterpret_cast<C*>(rows + x_.length + lanes + 1));
    });
  }

  void read_rows(const V* work, Index group, V* rows) const {
    const Slabs& slabs = table_.slabs();
    const Index step = table_.strip_size(table_.rank());
    for (int c = 0; c < table_.ranks(); ++c) {
      // Each rank overwrites the ghosts of the one before, and must spare its own columns.
      V* first = rows + slabs.held_begin(c);
      const Index ghosts = slabs.starts[c] - slabs.held_begin(c);
      V spared[Slabs::ghosts];
      for (Index i = 0; i < ghosts; ++i) spared[i] = first[i];
      const V* block = work + table_.own_rows_block(c) + group * lanes;
      for (Index s = 0, strips = table_.strip_count(c); s < strips; ++s)
        copy_transposed(block + s * step, 1, first + s * lanes, 1);
      for (Index i = 0; i < ghosts; ++i) first[i] = spared[i];
    }
    for (Index i = slabs.total(); i <= x_.length + lanes; ++i) rows[i] = V{};
  }

  void write_rows(const V* rows, Index group, V* work) const {
    const Index step = table_.strip_size(table_.rank());
    for (int c = 0; c < table_.ranks(); ++c) {
      const V* first = rows + table_.slabs().held_begin(c);
      V* block = work + table_.own_rows_block(c) + group * lanes;
      for (Index s = 0, strips = table_.strip_count(c); s < strips; ++s)
        copy_transposed(first + s * lanes, 1, block + s * step, 1);
    }
  }

  // Leaves the kernel's cosine series in both parts of z. `column` has room for length + 1 values.
  void transform_kernel_strip(const EvenKernel& kernel, Index s, V* column, C* z) const {
    const Index first = table_.slabs().first_held() + s * lanes, n = y_.length;
    const auto row = [&](Index j) {
      T values[lanes] = {};
      for (Index k = 0; k < min(lanes, nx_ - s * lanes); ++k)
        values[k] = static_cast<T>(kernel(j, first + k));
      return load<V>(values);
    };
    for (Index j = 0; j <= n; ++j) column[j] = row(j);
    if (!mirrored_) column[0] *= T{0.5};
    fold(y_, mirrored_, column, z);
    // To its mirror image, a node's distance goes on to twice the length.
    for (Index k = 1; k < n && mirrored_; ++k) column[k] = row(2 * n - k);
    for (Index k = 1; k < n && mirrored_; ++k) {
      const Complex<T> own = y_.own[k], opposite = y_.opposite[k];
      z[k].re += own.im * column[k] - opposite.im * column[n - k];
      z[k].im += opposite.re * column[n - k] - own.re * column[k];
    }
    ScrambledFft<V>(y_).forward(z);
    for (Index k = 0; k < n && !mirrored_; ++k) z[k].im = z[k].re;
  }

  void transform_kernel(const EvenKernel& kernel) {
    auto loan = work_.borrow();
    V* work = loan.data();
    for_strips([&](Index s, V* column, C* z) {
      check_interrupt();
      transform_kernel_strip(kernel, s, column, z);
      write_strip(z, s, work);
    });
    table_.send_to_rows(reinterpret_cast<double*>(work));
    const auto scale =
        static_cast<T>((mirrored_ ? 0.5 : 4.0) / static_cast<double>(x_.length * y_.length));
    for_row_groups(work, [&](Index group, V* rows, C* z) {
      rows[0] *= T{0.5};
      fold(x_, false, rows, z);
      ScrambledFft<V>(x_).forward(z);
      for (Index i = 0; i < x_.length; ++i) spectrum_[group * x_.length + i] = scale * z[i].re;
    });
  }

  Index ny_, nx_;
  bool mirrored_;
  Transform<T> y_, x_;
  int threads_;
  BlockTable table_;
  Index groups_;
  Buffer<V> spectrum_;
  SharedWorkspace<V> work_;
};

}  // namespace ehlcore::EHLCORE_ISA
