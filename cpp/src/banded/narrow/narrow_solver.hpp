#pragma once

// The choice among the solvers for a narrow band in one process, where the caller leaves it open.
// It depends on the system alone. CheckedSolver decides whatever the fast ones do not settle.

#include "banded/checked_solver.hpp"
#include "banded/narrow/checked_lu.hpp"
#include "banded/narrow/on_demand.hpp"

namespace ehlcore {

/// Whether what follows applies to a trimmed matrix.
bool is_narrow(const BandView& a, const AqifOptions& options);

/// `count` right-hand sides, each of n consecutive values.
inline Sides consecutive_sides(const double* b, double* x, Index count, Index n) {
  return {b, x, count, 1, n};
}

SolveReport narrow_solve(const BandView& a, const Sides& sides, int threads);

class NarrowFactors {
 public:
  /// `a` outlives the factors. They are computed when they are first needed.
  NarrowFactors(const BandView& a, int threads);

  /// Makes a bad matrix fail now, not at the first solve.
  void require_solvable() const;

  [[nodiscard]] SolveReport solve(const Sides& sides) const;

 private:
  SolveReport solve_one(const double* b, double* x, int threads) const;
  std::optional<SolveReport> solve_quickly(const double* b, double* x, int threads) const;
  const TwoEndedLu& lu() const { return lu_.get(a_, threads_).factors; }
  const CheckedSolver& aqif() const { return aqif_.get(a_, AqifOptions{.threads = threads_}); }

  BandView a_;
  int threads_;
  bool prefers_lu_;
  OnDemand<StoredLu> lu_;
  OnDemand<CheckedSolver> aqif_;
};

}  // namespace ehlcore
