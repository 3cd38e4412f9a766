#pragma once

#include <variant>

#include "banded/checked_solver.hpp"
#include "banded/wide/wide_solver.hpp"

namespace ehlcore {

/// The checked factors that suit a band, for a caller that needs only solutions.
class LinearSolver {
 public:
  /// `a` has been through Regrouping, is not empty, and outlives the solver.
  LinearSolver(const BandView& a, const AqifOptions& options)
      : solver_(is_wide(a, options) ? Either(std::in_place_type<WideSolver>, a, options)
                                    : Either(std::in_place_type<CheckedSolver>, a, options)) {}

  SolveReport solve(const double* b, double* x, Index count) const {
    return std::visit([&](const auto& solver) { return solver.solve(b, x, count); }, solver_);
  }

  /// Null unless the band is wide.
  [[nodiscard]] const WideSolver* wide() const { return std::get_if<WideSolver>(&solver_); }

  /// Makes a bad matrix fail now, not at the first solve.
  void require_solvable() const {
    std::visit([](const auto& solver) { solver.require_solvable(); }, solver_);
  }

 private:
  using Either = std::variant<CheckedSolver, WideSolver>;
  Either solver_;
};

}  // namespace ehlcore
