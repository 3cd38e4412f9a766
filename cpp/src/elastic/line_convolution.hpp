#pragma once

#include "elastic/convolution.hpp"
#include "elastic/scrambled_fft.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {

/// One long Transform, laid out as a table of eight rows so that it has work for SIMD lanes. The
/// FFT's first pass runs down the columns; that leaves a shorter FFT of each row, one to a lane.
class LineConvolution final : public Convolution<double> {
  using C = Complex<Doubles>;
  static constexpr Index lanes = lane_count<Doubles>, height = 8, groups = height / lanes;

 public:
  LineConvolution(Index n, const EvenKernel& kernel, bool zero_edge, int threads)
      : n_(n),
        row_(ceil_div(n - (zero_edge ? 1 : 0), height), false),
        width_(row_.length),
        threads_(threads_for(threads, 2 * n)),
        twiddles_(groups * width_),
        spectrum_(groups * width_),
        work_(groups * width_) {
    tabulate_twiddles();
    transform_kernel(kernel);
  }

  void apply(const double* in, double* out) const override {
    auto loan = work_.borrow();
    C* work = loan.data();
    transform_columns(in, work);
    parallel_for(groups, threads_, [&](Index g) {
      ScrambledFft<Doubles>(row_).filter(work + g * width_, spectrum_.data() + g * width_);
    });
    restore_columns(work, out);
  }

 private:
  // Calls task(i) for each column that starts a vector.
  template <class Task>
  void for_columns(const Task& task) const {
    parallel_ranges(width_, 1024, threads_, [&](Index begin, Index end) {
      for (Index i = begin; i < end; i += lanes) task(i);
    });
  }

  void transform_columns(const double* in, C* work) const {
    for_columns([&](Index i) {
      C column[height];
#pragma GCC unroll 8
      for (Index r = 0; r < height; ++r) {
        const Index k = r * width_ + i;
        const auto x = k < n_ ? load_first<Doubles>(in + k, n_ - k) : Doubles{};
        column[r] = {row_turns_[r].re * x, row_turns_[r].im * x};
      }
      butterfly<height>(column);
      for (Index r = 0; r < height; ++r) column[r] = rotated(column[r], twiddles_[i * groups + r]);
      for (Index g = 0; g < groups; ++g) {
        copy_transposed(&column[g * lanes].re, 2, &work[g * width_ + i].re, 2);
        copy_transposed(&column[g * lanes].im, 2, &work[g * width_ + i].im, 2);
      }
    });
  }

  // The transpose of that. With its two parts exchanged, a column goes back as it came.
  void restore_columns(const C* work, double* out) const {
    for_columns([&](Index i) {
      C column[height];
      for (Index g = 0; g < groups; ++g) {
        copy_transposed(&work[g * width_ + i].re, 2, &column[g * lanes].im, 2);
        copy_transposed(&work[g * width_ + i].im, 2, &column[g * lanes].re, 2);
      }
      for (Index r = 0; r < height; ++r) column[r] = rotated(column[r], twiddles_[i * groups + r]);
      butterfly<height>(column);
      for (Index r = 0, k = i; r < height && k < n_; ++r, k += width_) {
        store_first(out + k, row_turns_[r].re * column[r].im + row_turns_[r].im * column[r].re,
                    n_ - k);
      }
      if (i == 0 && n_ > height * width_) out[n_ - 1] = column[0].re[0];
    });
  }

  // The fold's factor is split between the rows and the columns.
  void tabulate_twiddles() {
    const Index length = height * width_;
    for (Index r = 0; r < height; ++r) row_turns_[r] = root_of_unity(r, 4 * height);
    for_columns([&](Index i) {
      for (Index r = 0; r < height; ++r) {
        for (Index k = 0; k < lanes; ++k) {
          const Complex<double> root = root_of_unity((i + k) * (1 - 4 * r), 4 * length);
          twiddles_[i * groups + r].re[k] = root.re;
          twiddles_[i * groups + r].im[k] = root.im;
        }
      }
    });
  }

  void transform_kernel(const EvenKernel& kernel) {
    Buffer<double> values(n_);
    const double scale = 2 / static_cast<double>(height * width_);
    for (Index i = 0; i < n_; ++i) values[i] = (i == 0 ? scale / 2 : scale) * kernel(0, i);
    auto loan = work_.borrow();
    C* work = loan.data();
    transform_columns(values.data(), work);
    for (Index g = 0; g < groups; ++g) ScrambledFft<Doubles>(row_).forward(work + g * width_);
    for (Index i = 0; i < groups * width_; ++i) spectrum_[i] = work[i].re;
  }

  Index n_;
  Transform<double> row_;
  Index width_;
  int threads_;
  Complex<double> row_turns_[height]{};
  Buffer<C> twiddles_;
  Buffer<Doubles> spectrum_;
  SharedWorkspace<C> work_;
};

}  // namespace ehlcore::EHLCORE_ISA
