#pragma once

#include <vector>

#include "ehlcore/paqif.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// The parts of this rank's diagonals that are not all zero. A grid's wide band has only a few,
/// and a pass over the others would take a good part of a factorization's time.
class FilledDiagonals {
 public:
  /// The entries (j + offset, j) for j in [begin, end), which leaves out the unused corners.
  struct Run {
    Index offset, begin, end;
    double largest;  ///< magnitude; infinite if any entry is NaN
  };

  /// Local. The main diagonal is one run, and comes first.
  FilledDiagonals(const BandView& a, int threads, const Chain& chain);

  [[nodiscard]] auto begin() const { return runs_.begin(); }
  [[nodiscard]] auto end() const { return runs_.end(); }

  /// Collective. Writes b - A x.
  void residual(const double* b, const double* x, double* out) const;

 private:
  BandView a_;
  int threads_;
  Chain chain_;
  std::vector<Run> runs_;
  Index entries_ = 0;  // in all of them
};

/// A problem whose matrix has been looked through once, for all that is done with it.
struct SurveyedLcp : Lcp {
  SurveyedLcp(const Lcp& problem, const AqifOptions& options)
      : Lcp(problem), filled(problem.a, options.threads, Chain(options.comm)) {}

  FilledDiagonals filled;
};

}  // namespace ehlcore
