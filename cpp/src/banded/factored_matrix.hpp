#pragma once

#include <optional>

#include "banded/linear_solver.hpp"
#include "banded/narrow/narrow_solver.hpp"
#include "banded/regrouping.hpp"

namespace ehlcore {

/// What AqifFactors holds: a copy of a matrix, and its factors.
class FactoredMatrix {
 public:
  FactoredMatrix(const BandView& a, const AqifOptions& options)
      : group_(a, options), matrix_(group_.matrix()) {
    group_.run([&] {
      if (is_narrow(matrix_.view(), group_.options()))
        return narrow_.emplace(matrix_.view(), options.threads).require_solvable();
      solver_.emplace(matrix_.view(), group_.options()).require_solvable();
    });
  }

  /// Without any diagonals that lie wholly outside it. Across ranks, after Regrouping.
  [[nodiscard]] const BandView& matrix() const { return matrix_.view(); }

  /// Null unless the band is narrow, or wide. Those take right-hand sides in either layout.
  [[nodiscard]] const NarrowFactors* narrow() const { return narrow_ ? &*narrow_ : nullptr; }
  [[nodiscard]] const WideSolver* wide() const { return solver_ ? solver_->wide() : nullptr; }

  SolveReport solve(const double* b, double* x, Index count) const {
    return group_.solve(b, x, count, [&](const double* rhs, double* solution) {
      if (narrow_) return narrow_->solve(consecutive_sides(rhs, solution, count, matrix().n));
      return solver_ ? solver_->solve(rhs, solution, count) : SolveReport{};
    });
  }

 private:
  Regrouping group_;
  BandMatrix matrix_;
  std::optional<LinearSolver> solver_;
  std::optional<NarrowFactors> narrow_;
};

}  // namespace ehlcore
