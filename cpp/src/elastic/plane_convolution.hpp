#pragma once

#include "elastic/block_table.hpp"
#include "elastic/convolution.hpp"
#include "elastic/fft.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The kernel is even, so a real transform along y leaves rows that can each be convolved along x
/// on their own. Columns of padding are never transformed along y, nor stored. Across ranks, each
/// transforms its own columns along y and its share of the rows along x.
class PlaneConvolution final : public Convolution {
 public:
  PlaneConvolution(Index ny, const Slabs& slabs, bool mirrored, const EvenKernel& kernel,
                   int threads)
      : ny_(ny),
        nx_(slabs.held()),
        mirrored_(mirrored),
        // An even kernel has the same value at both extreme distances, so they can share a place.
        y_length_(fft_length(2 * (ny - 1))),
        x_length_(fft_length(2 * (slabs.total() - 1))),
        frequencies_(x_length_ / 2 + 1),
        threads_(threads_for(threads, 8 * y_length_ * nx_)),
        y_fft_(mirrored ? 1 : y_length_),
        y_cosine_(mirrored ? y_length_ : 1),
        x_fft_(x_length_),
        table_(slabs, y_length_, lanes),
        groups_(table_.row_count(table_.rank()) / lanes),
        spectrum_(groups_ * frequencies_),
        work_(table_.size()) {
    transform_kernel(kernel);
  }

  void apply(const double* in, double* out) const override {
    auto loan = work_.borrow();
    Doubles* work = loan.data();
    for_strips([&](Index s, Doubles* strip) {
      for (Index j = 0; j < ny_; ++j) {
        prefetch_next_strip(in + j * nx_, s);
        strip[j] = load_first(in + j * nx_ + s * lanes, nx_ - s * lanes);
      }
      for (Index j = ny_; j < y_length_; ++j) strip[j] = Doubles{};
      transform_strip(strip, true);
      write_strip(strip, s, work);
    });
    table_.send_to_rows(reinterpret_cast<double*>(work));
    for_row_groups(work, [&](Index group, Doubles* rows) {
      x_fft_.exec(rows, 1.0, true);
      const Doubles* spectrum = spectrum_.data() + group * frequencies_;
      for (Index i = 0; i < x_length_; ++i) rows[i] *= spectrum[(i + 1) >> 1];
      x_fft_.exec(rows, 1.0, false);
      write_rows(rows, group, work);
    });
    table_.send_to_columns(reinterpret_cast<double*>(work));
    for_strips([&](Index s, Doubles* strip) {
      read_strip(work, s, strip);
      transform_strip(strip, false);
      for (Index j = 0; j < ny_; ++j) {
        prefetch_next_strip(out + j * nx_, s);
        store_first(out + j * nx_ + s * lanes, strip[j], nx_ - s * lanes);
      }
    });
  }

 private:
  // A strip takes one cache line from each row, a pattern that the hardware does not foresee.
  void prefetch_next_strip(const double* row, Index s) const {
    __builtin_prefetch(row + min((s + 2) * lanes, nx_) - 1, 0, 2);
  }

  // For a mirrored field, the cosine transform of type 3 takes half the work of the full FFT.
  void transform_strip(Doubles* strip, bool forward) const {
    if (mirrored_) {
      y_cosine_.exec(strip, 1.0, false, forward ? 3 : 2, true);
    } else {
      y_fft_.exec(strip, 1.0, forward);
    }
  }

  // Calls task(s, strip) in parallel, with room for one column in each lane.
  template <class Task>
  void for_strips(const Task& task) const {
    parallel_for(table_.strip_count(table_.rank()), threads_, [&](Index s) {
      Scratch memory(y_length_ * lanes);
      task(s, reinterpret_cast<Doubles*>(memory.data()));
    });
  }

  void write_strip(const Doubles* strip, Index s, Doubles* work) const {
    for (int r = 0; r < table_.ranks(); ++r) {
      Doubles* to = work + table_.own_columns_block(r) + s * table_.strip_size(r);
      const Doubles* from = strip + table_.first_row(r);
      for (Index j = 0, rows = table_.row_count(r); j < rows; ++j) to[j] = from[j];
    }
  }

  void read_strip(const Doubles* work, Index s, Doubles* strip) const {
    for (int r = 0; r < table_.ranks(); ++r) {
      const Doubles* from = work + table_.own_columns_block(r) + s * table_.strip_size(r);
      Doubles* to = strip + table_.first_row(r);
      for (Index j = 0, rows = table_.row_count(r); j < rows; ++j) to[j] = from[j];
    }
  }

  // Calls task(group, rows) in parallel, with one of this rank's rows in each lane.
  template <class Task>
  void for_row_groups(const Doubles* work, const Task& task) const {
    parallel_for(groups_, threads_, [&](Index group) {
      Scratch memory((x_length_ + lanes) * lanes);
      auto* rows = reinterpret_cast<Doubles*>(memory.data());
      read_rows(work, group, rows);
      task(group, rows);
    });
  }

  void read_rows(const Doubles* work, Index group, Doubles* rows) const {
    const Slabs& slabs = table_.slabs();
    const Index step = table_.strip_size(table_.rank());
    for (int c = 0; c < table_.ranks(); ++c) {
      // Each rank overwrites the ghosts of the one before, and must spare its own columns.
      Doubles* first = rows + slabs.held_begin(c);
      const Index ghosts = slabs.starts[c] - slabs.held_begin(c);
      Doubles spared[Slabs::ghosts_before];
      for (Index i = 0; i < ghosts; ++i) spared[i] = first[i];
      const Doubles* block = work + table_.own_rows_block(c) + group * lanes;
      for (Index s = 0, strips = table_.strip_count(c); s < strips; ++s)
        copy_transposed(block + s * step, 1, first + s * lanes, 1);
      for (Index i = 0; i < ghosts; ++i) first[i] = spared[i];
    }
    for (Index i = slabs.total(); i < x_length_ + lanes; ++i) rows[i] = Doubles{};
  }

  void write_rows(const Doubles* rows, Index group, Doubles* work) const {
    const Index step = table_.strip_size(table_.rank());
    for (int c = 0; c < table_.ranks(); ++c) {
      const Doubles* first = rows + table_.slabs().held_begin(c);
      Doubles* block = work + table_.own_rows_block(c) + group * lanes;
      for (Index s = 0, strips = table_.strip_count(c); s < strips; ++s)
        copy_transposed(first + s * lanes, 1, block + s * step, 1);
    }
  }

  void transform_kernel(const EvenKernel& kernel) {
    auto loan = work_.borrow();
    Doubles* work = loan.data();
    const Slabs& slabs = table_.slabs();
    for_strips([&](Index s, Doubles* strip) {
      check_interrupt();
      const Index first = slabs.first_held() + s * lanes;
      for (Index j = 0; j < y_length_; ++j) strip[j] = Doubles{};
      for (Index j = 0; j < (mirrored_ ? 2 * (ny_ - 1) : ny_); ++j) {
        for (Index k = 0; k < min(lanes, nx_ - s * lanes); ++k) strip[j][k] = kernel(j, first + k);
        if (!mirrored_ && j > 0) strip[y_length_ - j] = strip[j];
      }
      transform_strip(strip, true);
      // The spectrum is real, and scales the imaginary part of a field's as it does the real part.
      for (Index j = 2; !mirrored_ && j < y_length_; j += 2) strip[j] = strip[j - 1];
      write_strip(strip, s, work);
    });
    table_.send_to_rows(reinterpret_cast<double*>(work));
    const double scale = (mirrored_ ? 0.5 : 1.0) / static_cast<double>(x_length_ * y_length_);
    for_row_groups(work, [&](Index group, Doubles* rows) {
      for (Index i = 1; i < slabs.total(); ++i) rows[x_length_ - i] = rows[i];
      x_fft_.exec(rows, scale, true);
      for (Index i = 0; i < frequencies_; ++i)
        spectrum_[group * frequencies_ + i] = rows[max(2 * i - 1, Index{0})];
    });
  }

  Index ny_, nx_;
  bool mirrored_;
  Index y_length_, x_length_, frequencies_;
  int threads_;
  RealFft y_fft_;
  CosineTransform y_cosine_;
  RealFft x_fft_;
  BlockTable table_;
  Index groups_;
  Buffer<Doubles> spectrum_;
  SharedWorkspace<Doubles> work_;
};

}  // namespace ehlcore::EHLCORE_ISA
