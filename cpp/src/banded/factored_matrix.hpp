#pragma once

#include <optional>

#include "banded/linear_solver.hpp"
#include "banded/regrouping.hpp"

namespace ehlcore {

/// What AqifFactors holds: a copy of a matrix, and its factors.
class FactoredMatrix {
 public:
  FactoredMatrix(const BandView& a, const AqifOptions& options)
      : group_(a, options), matrix_(group_.matrix()) {
    group_.run([&] { solver_.emplace(matrix_.view(), group_.options()).require_solvable(); });
  }

  /// Without any diagonals that lie wholly outside it. Across ranks, after Regrouping.
  [[nodiscard]] const BandView& matrix() const { return matrix_.view(); }

  SolveReport solve(const double* b, double* x, Index count) const {
    return group_.solve(b, x, count, [&](const double* rhs, double* solution) {
      return solver_ ? solver_->solve(rhs, solution, count) : SolveReport{};
    });
  }

 private:
  Regrouping group_;
  BandMatrix matrix_;
  std::optional<LinearSolver> solver_;
};

}  // namespace ehlcore
