#pragma once

#include <vector>

#include "banded/band_matrix.hpp"

namespace ehlcore {

/// Steps 3 and 4 of the paper. Finishes the WZ factorization of each corner, applies the inverse of
/// the corner's W to get the paper's reduced matrix R, and factors R^T R by Cholesky.
class NormalEquations {
 public:
  /// `schur` starts with `corners` diagonal blocks of order 2 beta.
  NormalEquations(const BandView& schur, Index corners, Index beta);

  [[nodiscard]] bool safe() const { return safe_; }
  [[nodiscard]] const BandView& reduced_matrix() const { return reduced_.view(); }

  /// Overwrites the right-hand side of `schur` with the solution.
  void solve(double* x) const;

 private:
  struct RowOperation {
    Index target;
    Index source;
    double multiplier;
  };

  void finish_corner(Index first, Index beta);
  void factor();

  BandMatrix reduced_;
  BandMatrix cholesky_;
  std::vector<RowOperation> w_inverse_;
  bool safe_ = true;
};

}  // namespace ehlcore
