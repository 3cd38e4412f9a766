#pragma once

#include "elastic/convolution.hpp"
#include "elastic/fft.hpp"
#include "elastic/row_exchange.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The kernel is even, so a real transform along y leaves rows that can each be convolved along x
/// on their own. Columns of padding are never transformed along y, nor stored.
///
/// The y-spectrum is held in strips of `lanes` columns, so that their transforms run in place.
/// Across ranks, each transforms its own columns along y and its share of the rows along x.
class PlaneConvolution final : public Convolution {
 public:
  PlaneConvolution(Index ny, const Slabs& slabs, bool mirrored, const EvenKernel& kernel,
                   int threads)
      : ny_(ny),
        nx_(slabs.held()),
        total_nx_(slabs.total()),
        first_column_(slabs.first_held()),
        own_begin_(slabs.own_begin()),
        own_end_(slabs.own_end()),
        distributed_(slabs.chain.is_distributed()),
        mirrored_(mirrored),
        // An even kernel has the same value at both extreme distances, so they can share a place.
        y_length_(fft_length(2 * (ny - 1))),
        x_length_(fft_length(2 * (total_nx_ - 1))),
        strips_(ceil_div(nx_, lanes)),
        strip_size_(y_length_ + 1),  // odd, to spread the strips over the cache's sets
        frequencies_(x_length_ / 2 + 1),
        threads_(threads_for(threads, 8 * y_length_ * nx_)),
        y_fft_(mirrored ? 1 : y_length_),
        y_cosine_(mirrored ? y_length_ : 1),
        x_fft_(x_length_),
        exchange_(slabs, y_length_ / lanes, lanes),
        spectrum_(exchange_.own_groups() * frequencies_),
        work_(strips_ * strip_size_) {
    transform_kernel(kernel);
  }

  void apply(const double* in, double* out) const override {
    auto loan = work_.borrow();
    Doubles* work = loan.data();
    parallel_for(strips_, threads_, [&](Index s) {
      Doubles* strip = work + s * strip_size_;
      for (Index j = 0; j < ny_; ++j)
        strip[j] = load_first(in + j * nx_ + s * lanes, nx_ - s * lanes);
      for (Index j = ny_; j < y_length_; ++j) strip[j] = Doubles{};
      transform_strip(strip, true);
    });
    for_row_groups(work, true, [&](Index group, Doubles* rows) {
      x_fft_.exec(rows, 1.0, true);
      const Doubles* spectrum = spectrum_.data() + group * frequencies_;
      for (Index i = 0; i < x_length_; ++i) rows[i] *= spectrum[(i + 1) >> 1];
      x_fft_.exec(rows, 1.0, false);
    });
    parallel_for(strips_, threads_, [&](Index s) {
      Doubles* strip = work + s * strip_size_;
      transform_strip(strip, false);
      for (Index j = 0; j < ny_; ++j)
        store_first(out + j * nx_ + s * lanes, strip[j], nx_ - s * lanes);
    });
  }

 private:
  // For a mirrored field, the cosine transform of type 3 takes half the work of the full FFT.
  void transform_strip(Doubles* strip, bool forward) const {
    if (mirrored_) {
      y_cosine_.exec(strip, 1.0, false, forward ? 3 : 2, true);
    } else {
      y_fft_.exec(strip, 1.0, forward);
    }
  }

  // Calls task(g, rows) in parallel, for `count` groups, with room for one padded row in each lane.
  template <class Task>
  void with_rows(Index count, const Task& task) const {
    parallel_for(count, threads_, [&](Index group) {
      Scratch memory(x_length_ * lanes);
      task(group, reinterpret_cast<Doubles*>(memory.data()));
    });
  }

  void read_rows(const Doubles* work, Index group, Doubles* rows) const {
    for (Index s = 0; s < strips_; ++s)
      copy_transposed(work + s * strip_size_ + group * lanes, 1, rows + s * lanes, 1);
  }

  void write_rows(const Doubles* rows, Index group, Doubles* work) const {
    for (Index s = 0; s < strips_; ++s)
      copy_transposed(rows + s * lanes, 1, work + s * strip_size_ + group * lanes, 1);
  }

  // Calls task(g, rows) on this rank's groups of whole rows, and with `keep` stores the results.
  template <class Task>
  void for_row_groups(Doubles* work, bool keep, const Task& task) const {
    const Index all_groups = y_length_ / lanes;
    if (distributed_) {
      with_rows(all_groups, [&](Index group, Doubles* rows) {
        read_rows(work, group, rows);
        std::memcpy(exchange_.outgoing(group), rows + own_begin_,
                    (own_end_ - own_begin_) * sizeof(Doubles));
      });
      exchange_.to_rows();
    }
    with_rows(exchange_.own_groups(), [&](Index group, Doubles* rows) {
      auto* values = reinterpret_cast<double*>(rows);
      distributed_ ? exchange_.read(group, values) : read_rows(work, group, rows);
      for (Index i = total_nx_; i < x_length_; ++i) rows[i] = Doubles{};
      task(group, rows);
      if (keep) distributed_ ? exchange_.write(group, values) : write_rows(rows, group, work);
    });
    if (!distributed_ || !keep) return;
    exchange_.to_columns();
    with_rows(all_groups, [&](Index group, Doubles* rows) {
      std::memcpy(rows, exchange_.returned(group), nx_ * sizeof(Doubles));
      for (Index i = nx_; i < strips_ * lanes; ++i) rows[i] = Doubles{};
      write_rows(rows, group, work);
    });
  }

  void transform_kernel(const EvenKernel& kernel) {
    auto loan = work_.borrow();
    Doubles* work = loan.data();
    parallel_for(strips_, threads_, [&](Index s) {
      check_interrupt();
      Doubles* strip = work + s * strip_size_;
      for (Index j = 0; j < y_length_; ++j) strip[j] = Doubles{};
      for (Index j = 0; j < (mirrored_ ? 2 * (ny_ - 1) : ny_); ++j) {
        for (Index k = 0; k < min(lanes, nx_ - s * lanes); ++k)
          strip[j][k] = kernel(j, first_column_ + s * lanes + k);
        if (!mirrored_ && j > 0) strip[y_length_ - j] = strip[j];
      }
      transform_strip(strip, true);
      // The spectrum is real, and scales the imaginary part of a field's as it does the real part.
      for (Index j = 2; !mirrored_ && j < y_length_; j += 2) strip[j] = strip[j - 1];
    });
    const double scale = (mirrored_ ? 0.5 : 1.0) / static_cast<double>(x_length_ * y_length_);
    for_row_groups(work, false, [&](Index group, Doubles* rows) {
      for (Index i = 1; i < total_nx_; ++i) rows[x_length_ - i] = rows[i];
      x_fft_.exec(rows, scale, true);
      for (Index i = 0; i < frequencies_; ++i) {
        spectrum_[group * frequencies_ + i] = rows[max(2 * i - 1, Index{0})];
      }
    });
  }

  Index ny_, nx_, total_nx_, first_column_, own_begin_, own_end_;
  bool distributed_;
  bool mirrored_;
  Index y_length_, x_length_, strips_, strip_size_, frequencies_;
  int threads_;
  RealFft y_fft_;
  CosineTransform y_cosine_;
  RealFft x_fft_;
  mutable RowExchange exchange_;
  Buffer<Doubles> spectrum_;
  SharedWorkspace<Doubles> work_;
};

}  // namespace ehlcore::EHLCORE_ISA
