#pragma once

#include "elastic/convolution.hpp"
#include "elastic/fft.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore::EHLCORE_ISA {

/// One long FFT, folded into a table so that it has work for SIMD lanes and threads: transform the
/// columns, multiply by roots of unity, transform the rows.
///
/// The columns' spectra are held in strips of `lanes` columns, as complex numbers.
class LineConvolution final : public Convolution<double> {
 public:
  LineConvolution(Index n, const EvenKernel& kernel, int threads)
      : n_(n),
        // The spectra of these odd lengths fill 8 and 63 rows: whole vectors, or nearly.
        height_(n < 16'000 ? 15 : 125),
        width_(fft_length(ceil_div(2 * (n - 1), height_))),
        rows_(round_up(height_ / 2 + 1, lanes)),
        threads_(threads_for(threads, 4 * n)),
        column_fft_(height_),
        row_fft_(width_),
        roots_(rows_ / lanes * width_),
        spectrum_(rows_ / lanes * width_),
        work_(2 * rows_ * width_ / lanes) {
    tabulate_roots();
    transform_kernel(kernel);
  }

  void apply(const double* in, double* out) const override {
    auto loan = work_.borrow();
    Doubles* work = loan.data();
    transform_columns(in, n_, work);
    parallel_for(rows_ / lanes, threads_, [&](Index group) {
      Scratch memory(2 * width_ * lanes);
      auto* rows = reinterpret_cast<Phasors*>(memory.data());
      transform_rows(work, group, rows);
      for (Index i = 0; i < width_; ++i) rows[i] *= spectrum_[group * width_ + i];
      restore_rows(rows, group, work);
    });
    parallel_for(width_ / lanes, threads_, [&](Index s) {
      Doubles* column = work + 2 * rows_ * s + 1;
      column[0] = column[-1];
      column_fft_.exec(column, 1.0, false);
      for (Index j = 0, i = s * lanes; i < n_; ++j, i += width_)
        store_first(out + i, column[j], n_ - i);
    });
  }

 private:
  void transform_columns(const double* in, Index n, Doubles* work) const {
    parallel_for(width_ / lanes, threads_, [&](Index s) {
      // Starting one place in, the real spectrum lines up with pairs of real and imaginary parts.
      Doubles* column = work + 2 * rows_ * s + 1;
      for (Index j = 0, i = s * lanes; j < 2 * rows_ - 1; ++j, i += width_) {
        column[j] = i < n ? load_first<Doubles>(in + i, n - i) : Doubles{};
      }
      column_fft_.exec(column, 1.0, true);
      column[-1] = column[0];
      column[0] = Doubles{};
    });
  }

  void transform_rows(const Doubles* work, Index group, Phasors* rows) const {
    for (Index s = 0; s < width_ / lanes; ++s) {
      const Doubles* square = work + 2 * (rows_ * s + group * lanes);
      copy_transposed(square, 2, &rows[s * lanes].r, 2);
      copy_transposed(square + 1, 2, &rows[s * lanes].i, 2);
    }
    for (Index i = 0; i < width_; ++i)
      rows[i] = rows[i].special_mul<true>(roots_[group * width_ + i]);
    row_fft_.exec(rows, 1.0, true);
  }

  void restore_rows(Phasors* rows, Index group, Doubles* work) const {
    row_fft_.exec(rows, 1.0, false);
    for (Index i = 0; i < width_; ++i)
      rows[i] = rows[i].special_mul<false>(roots_[group * width_ + i]);
    for (Index s = 0; s < width_ / lanes; ++s) {
      Doubles* square = work + 2 * (rows_ * s + group * lanes);
      copy_transposed(&rows[s * lanes].r, 2, square, 2);
      copy_transposed(&rows[s * lanes].i, 2, square + 1, 2);
    }
  }

  void tabulate_roots() {
    const UnitRoots roots(height_ * width_);
    for (Index j = 0; j < rows_; ++j) {
      for (Index i = 0; i < width_; ++i) {
        const auto root = roots[i * j];
        roots_[j / lanes * width_ + i].r[j % lanes] = root.r;
        roots_[j / lanes * width_ + i].i[j % lanes] = root.i;
      }
    }
  }

  void transform_kernel(const EvenKernel& kernel) {
    const Index length = height_ * width_;
    Buffer<double> values(length, 0.0);
    for (Index i = 0; i < n_; ++i) {
      values[i] = values[i > 0 ? length - i : 0] = kernel(0, i) / static_cast<double>(length);
    }
    auto loan = work_.borrow();
    transform_columns(values.data(), length, loan.data());
    Buffer<Phasors> rows(width_);
    for (Index group = 0; group < rows_ / lanes; ++group) {
      transform_rows(loan.data(), group, rows.data());
      for (Index i = 0; i < width_; ++i) spectrum_[group * width_ + i] = rows[i].r;
    }
  }

  Index n_, height_, width_, rows_;
  int threads_;
  RealFft column_fft_;
  ComplexFft row_fft_;
  Buffer<Phasors> roots_;
  Buffer<Doubles> spectrum_;
  SharedWorkspace<Doubles> work_;
};

}  // namespace ehlcore::EHLCORE_ISA
