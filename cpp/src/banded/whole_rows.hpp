#pragma once

#include <cmath>
#include <vector>

#include "banded/band_matrix.hpp"

namespace ehlcore {

/// One row of A x, summed as if in twice the precision (Ogita, Rump and Oishi's compensated sum).
struct RowSums {
  double product = 0;
  double lost = 0;   ///< what rounding has left out of it
  double terms = 0;  ///< the sum of their magnitudes
  double norm = 0;   ///< of the row of A

  void add(double entry, double x) {
    const double term = entry * x, sum = product + term, kept = sum - product;
    lost += ((product - (sum - kept)) + (term - kept)) + std::fma(entry, x, -term);
    product = sum;
    terms += std::abs(term);
  }

  [[nodiscard]] double rest_of(double b) const { return (b - product) - lost; }
};

/// The rows of A x, with what the neighbouring ranks' columns add to the first and last of them.
class WholeRows {
 public:
  /// Collective.
  WholeRows(const BandView& a, const double* x, const Chain& chain)
      : a_(a),
        x_(x),
        top_(chain.has_previous() ? a.lower : 0),
        bottom_(chain.has_next() ? a.upper : 0) {
    if (!chain.is_distributed()) return;
    std::vector<RowSums> above(a.upper), below(a.lower);
    for (Index k = 0; k < a.upper; ++k) above[k] = add_own_columns(k - a.upper, {});
    for (Index k = 0; k < a.lower; ++k) below[k] = add_own_columns(a.n + k, {});
    chain.pass_backward(above.data(), bottom_.data(), a.upper);
    chain.pass_forward(below.data(), top_.data(), a.lower);
  }

  /// The rows that are this rank's alone.
  [[nodiscard]] Index inner_begin() const { return std::ssize(top_); }
  [[nodiscard]] Index inner_end() const { return a_.n - std::ssize(bottom_); }

  RowSums operator[](Index i) const {
    if (i < inner_begin()) return add_own_columns(i, top_[i]);
    return add_own_columns(i, i < inner_end() ? RowSums{} : bottom_[i - inner_end()]);
  }

  template <class Visit>
  void for_shared_rows(const Visit& visit) const {
    for (Index i = 0; i < inner_begin(); ++i) visit(i, (*this)[i]);
    for (Index i = inner_end(); i < a_.n; ++i) visit(i, (*this)[i]);
  }

 private:
  [[nodiscard]] RowSums add_own_columns(Index i, RowSums sums) const {
    for (Index j = a_.column_begin(i); j < a_.column_end(i); ++j) {
      sums.add(a_(i, j), x_[j]);
    }
    sums.norm += row_norm(a_, i);
    return sums;
  }

  BandView a_;
  const double* x_;
  std::vector<RowSums> top_, bottom_;
};

}  // namespace ehlcore
