#pragma once

#include <cmath>
#include <string>

#include "runtime/buffer.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// A banded matrix that owns its entries, in BandView's layout.
class BandMatrix {
 public:
  BandMatrix() = default;
  /// A matrix of zeros.
  BandMatrix(Index n, Index lower, Index upper);
  explicit BandMatrix(const BandView& source);

  [[nodiscard]] const BandView& view() const { return view_; }
  double* diagonal(Index offset) { return values_.data() + (view_.upper + offset) * view_.stride; }
  double& operator()(Index i, Index j) { return diagonal(i - j)[j]; }

 private:
  Buffer<double> values_;
  BandView view_;
};

/// Checks the dimensions, and drops the diagonals that lie wholly outside the matrix.
BandView trimmed(const BandView& a);

inline double column_norm(const BandView& a, Index j) {
  double norm = 0;
  for (Index i = a.row_begin(j); i < a.row_end(j); ++i) norm += std::abs(a(i, j));
  return norm;
}

inline double row_norm(const BandView& a, Index i) {
  double norm = 0;
  for (Index j = a.column_begin(i); j < a.column_end(i); ++j) norm += std::abs(a(i, j));
  return norm;
}

/// Throw std::invalid_argument, naming the first entry in use that is NaN or infinite. Local: the
/// chain only tells which corners of `a` are in use.
void require_finite(const BandView& a, const Chain& chain);
void require_finite(const double* values, Index n, const std::string& name);

}  // namespace ehlcore
