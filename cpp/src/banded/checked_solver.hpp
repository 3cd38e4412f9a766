#pragma once

#include <mutex>
#include <optional>

#include "banded/partitioned_factors.hpp"
#include "banded/pivoted_solver.hpp"

namespace ehlcore {

/// Factors that check every solution, and refine it or pivot when it falls short.
class CheckedSolver {
 public:
  /// `a` has been through Regrouping, is not empty, and outlives the solver.
  CheckedSolver(const BandView& a, const AqifOptions& options);

  [[nodiscard]] const PartitionedFactors& wz() const { return wz_; }

  SolveReport solve(const double* b, double* x, Index count) const;

  /// Makes a bad matrix fail now, not at the first solve.
  void require_solvable() const;

  SolveReport solve_one(const double* b, double* x, int threads) const;
  /// The first part of that. Returns nothing if the WZ factors do not settle the solution.
  std::optional<SolveReport> solve_unpivoted(const double* b, double* x, int threads) const;

 private:
  const PivotedSolver& pivoted() const;

  BandView a_;
  Chain chain_;
  int threads_;
  PartitionedFactors wz_;
  mutable std::mutex pivoted_mutex_;
  mutable std::unique_ptr<PivotedSolver> pivoted_;
};

/// A right-hand side with no pattern that a singular matrix could be consistent with.
Buffer<double> trial_rhs(const BandView& a);

/// aqif_solve() for a matrix that has been through Regrouping.
SolveReport solve_once(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options);

}  // namespace ehlcore
