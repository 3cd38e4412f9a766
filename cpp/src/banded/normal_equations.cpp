#include "banded/normal_equations.hpp"

#include <cmath>

#include "banded/wz_shape.hpp"

namespace ehlcore {

NormalEquations::NormalEquations(const BandView& schur, Index corners, Index beta)
    : reduced_(schur.n, 3 * beta - 1, 3 * beta - 1), cholesky_(schur.n, 6 * beta - 2, 0) {
  for (Index j = 0; j < schur.n; ++j) {
    for (Index i = schur.row_begin(j); i < schur.row_end(j); ++i) reduced_(i, j) = schur(i, j);
  }
  for (Index corner = 0; corner < corners; ++corner) finish_corner(2 * beta * corner, beta);
  factor();
}

void NormalEquations::finish_corner(Index first, Index beta) {
  BandMatrix& r = reduced_;
  const Index last = first + 2 * beta - 1;
  const Index column_begin = std::max<Index>(0, first - beta);
  const Index column_end = std::min(r.view().n, last + beta + 1);
  for (Index top = first + beta - 1, bottom = top + 1; top > first; --top, ++bottom) {
    const double determinant = r(top, top) * r(bottom, bottom) - r(top, bottom) * r(bottom, top);
    for (Index i = first; i <= last; ++i) {
      if (i >= top && i <= bottom) continue;
      const double w_top =
          (r(i, top) * r(bottom, bottom) - r(i, bottom) * r(bottom, top)) / determinant;
      const double w_bottom =
          (r(i, bottom) * r(top, top) - r(i, top) * r(top, bottom)) / determinant;
      for (Index j = column_begin; j < column_end; ++j) {
        r(i, j) -= w_top * r(top, j) + w_bottom * r(bottom, j);
      }
      r(i, top) = r(i, bottom) = 0;
      w_inverse_.push_back({i, top, w_top});
      w_inverse_.push_back({i, bottom, w_bottom});
    }
  }
}

void NormalEquations::factor() {
  const BandView& r = reduced_.view();
  const BandView& l = cholesky_.view();
  for (Index j = 0; j < r.n; ++j) {
    for (Index i = j; i < l.row_end(j); ++i) {
      double product = 0;
      for (Index k = r.row_begin(i); k < r.row_end(j); ++k) product += r(k, i) * r(k, j);
      double rest = product;
      for (Index k = l.column_begin(i); k < j; ++k) rest -= l(i, k) * l(j, k);
      if (i == j && !(rest > smallest_safe_pivot * product)) {
        safe_ = false;
        return;
      }
      cholesky_(i, j) = i == j ? std::sqrt(rest) : rest / l(j, j);
    }
  }
}

void NormalEquations::solve(double* x) const {
  const BandView& r = reduced_.view();
  const BandView& l = cholesky_.view();
  std::vector<double> y(x, x + r.n);
  for (const RowOperation& row : w_inverse_) y[row.target] -= row.multiplier * y[row.source];
  for (Index i = 0; i < r.n; ++i) {
    double rest = 0;
    for (Index k = r.row_begin(i); k < r.row_end(i); ++k) rest += r(k, i) * y[k];
    for (Index k = l.column_begin(i); k < i; ++k) rest -= l(i, k) * x[k];
    x[i] = rest / l(i, i);
  }
  for (Index i = r.n - 1; i >= 0; --i) {
    for (Index k = i + 1; k < l.row_end(i); ++k) x[i] -= l(k, i) * x[k];
    x[i] /= l(i, i);
  }
}

}  // namespace ehlcore
