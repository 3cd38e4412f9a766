#pragma once

#include <mutex>

#include "banded/banded_kernels.hpp"
#include "banded/pivoted_solver.hpp"
#include "banded/wide/two_ended_factors.hpp"

namespace ehlcore {

/// Whether a WideSolver is the quickest way that the options allow.
bool is_wide(const BandView& a, const AqifOptions& options);

/// Two-ended factors that check every solution. Whatever they leave in doubt, a PivotedSolver
/// decides, so it alone raises and warns.
class WideSolver {
 public:
  /// `a` has been through Regrouping, is_wide(), and outlives the solver.
  WideSolver(const BandView& a, const AqifOptions& options);

  SolveReport solve(const double* b, double* x, Index count) const {
    return solve({b, x, count, 1, a_.n});
  }
  [[nodiscard]] SolveReport solve(const Sides& sides) const;

  /// Makes a bad matrix fail now, not at the first solve.
  void require_solvable() const;

  /// Whether any solve so far has needed the PivotedSolver.
  [[nodiscard]] bool has_fallen_back() const;

 private:
  [[nodiscard]] int threads_for_solves(Index count) const;
  [[nodiscard]] bool passes_trial(double largest_solution) const;
  [[nodiscard]] SolveReport solve_batch(const Sides& sides, int threads) const;
  [[nodiscard]] std::vector<ResidualNorms> measure(const Sides& sides, bool allows_bounds,
                                                   int threads, double* residual = nullptr) const;
  [[nodiscard]] SolveReport mend(const Sides& side, int threads) const;
  [[nodiscard]] bool refine(const Sides& side, int threads) const;
  const PivotedSolver& pivoted() const;

  BandView a_;
  int threads_;
  BandPattern pattern_;
  std::unique_ptr<TwoEndedFactors> factors_;  ///< null if they are in doubt
  mutable std::mutex pivoted_mutex_;
  mutable std::unique_ptr<PivotedSolver> pivoted_;
};

/// aqif_solve() for a matrix that has been through Regrouping, and is_wide().
SolveReport solve_wide(const BandView& a, const Sides& sides, const AqifOptions& options);

}  // namespace ehlcore
