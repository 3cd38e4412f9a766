#pragma once

#include "runtime/buffer.hpp"

namespace ehlcore {

/// Banded LU with partial pivoting: for the reduced system, and where WZ is unsafe.
class PivotedLu {
 public:
  explicit PivotedLu(const BandView& a);

  /// Whether a pivot was exactly zero, and was replaced by a rounding error's worth.
  [[nodiscard]] bool broke_down() const { return broke_down_; }
  [[nodiscard]] double pivot(Index j) const { return column(j)[j]; }

  /// Overwrites the right-hand side with the solution.
  void solve(double* x) const;

 private:
  // Column j, indexed by row.
  double* column(Index j) { return values_.data() + j * (lower_ + upper_) + upper_; }
  [[nodiscard]] const double* column(Index j) const {
    return values_.data() + j * (lower_ + upper_) + upper_;
  }
  void factor(const BandView& a);

  Index n_;
  Index lower_;
  Index upper_;  // of U, which row exchanges widen
  Buffer<double> values_;
  Buffer<Index> exchanges_;
  bool broke_down_ = false;
};

}  // namespace ehlcore
