#pragma once

#include <vector>

#include "banded/pivoted_lu.hpp"
#include "banded/scaling.hpp"
#include "ehlcore/aqif.hpp"

namespace ehlcore {

/// For whatever the fast solvers cannot settle. It judges each row by its own terms, so neither its
/// accuracy nor its warning depends on how the rows and the unknowns are scaled.
class PivotedSolver {
 public:
  /// Collective. `a` must be finite. Throws SingularMatrixError if its determinant is exactly zero.
  PivotedSolver(const BandView& a, const Chain& chain);

  /// Collective. `b` must be finite.
  SolveReport solve(const double* b, double* x) const;

 private:
  using Vector = std::vector<double>;

  /// A solution of the scaled system.
  struct Attempt {
    Vector x, residual, terms;
    double row_error = 0;  ///< the largest of the residual over its own row's terms
    double error = 0;      ///< the largest residual over the largest terms
    bool refined = false;
  };

  [[nodiscard]] Attempt refined(const PivotedLu& lu, const Vector& b) const;
  void measure(Attempt& attempt, const Vector& b) const;
  [[nodiscard]] bool is_good(const Attempt& attempt) const;
  [[nodiscard]] Pivoting another_pivoting(int turn, const Attempt& best) const;
  [[nodiscard]] bool keeps_promise(const Attempt& attempt) const;
  [[nodiscard]] bool is_sensitive(const PivotedLu& lu, const Attempt& attempt) const;

  Chain chain_;
  Scaling scaling_;
  BandMatrix scaled_;
  bool was_well_scaled_;
  PivotedLu lu_;
};

/// Between 0 and 1, with no pattern over i that a matrix could share.
double patternless(Index i);

}  // namespace ehlcore
