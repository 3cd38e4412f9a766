#include "banded/pivoted_lu.hpp"

#include <cmath>
#include <limits>
#include <utility>

#include "banded/band_matrix.hpp"

namespace ehlcore {

PivotedLu::PivotedLu(const BandView& a)
    : n_(a.n),
      lower_(a.lower),
      upper_(a.lower + a.upper),
      values_(n_ * (lower_ + upper_ + 1), 0.0),
      exchanges_(n_) {
  for (Index j = 0; j < n_; ++j) {
    for (Index i = a.row_begin(j); i < a.row_end(j); ++i) column(j)[i] = a(i, j);
  }
  factor(a);
}

void PivotedLu::factor(const BandView& a) {
  using Limits = std::numeric_limits<double>;
  Index last_column = 0;
  for (Index j = 0; j < n_; ++j) {
    double* multipliers = column(j);
    const Index end = std::min(n_, j + lower_ + 1);
    Index best = j;
    for (Index i = j + 1; i < end; ++i) {
      if (std::abs(multipliers[i]) > std::abs(multipliers[best])) best = i;
    }
    exchanges_[j] = best;
    if (multipliers[best] == 0) {
      broke_down_ = true;
      multipliers[j] = std::max(column_norm(a, j) * Limits::epsilon(), Limits::denorm_min());
    }
    last_column = std::max(last_column, std::min(n_ - 1, best + a.upper));
    if (best != j) {
      for (Index k = j; k <= last_column; ++k) std::swap(column(k)[j], column(k)[best]);
    }
    // Dividing, since the reciprocal of a subnormal pivot overflows.
    const double pivot = multipliers[j];
    for (Index i = j + 1; i < end; ++i) multipliers[i] /= pivot;
    for (Index k = j + 1; k <= last_column; ++k) {
      double* target = column(k);
      const double factor = target[j];
      for (Index i = j + 1; i < end; ++i) target[i] -= multipliers[i] * factor;
    }
  }
}

void PivotedLu::solve(double* x) const {
  for (Index j = 0; j < n_; ++j) {
    std::swap(x[j], x[exchanges_[j]]);
    const double* multipliers = column(j);
    const double known = x[j];
    const Index end = std::min(n_, j + lower_ + 1);
    for (Index i = j + 1; i < end; ++i) x[i] -= multipliers[i] * known;
  }
  for (Index j = n_ - 1; j >= 0; --j) {
    const double* above = column(j);
    const double known = x[j] / above[j];
    x[j] = known;
    for (Index i = std::max<Index>(0, j - upper_); i < j; ++i) x[i] -= above[i] * known;
  }
}

}  // namespace ehlcore
