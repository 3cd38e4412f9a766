#pragma once

#include <vector>

#include "ehlcore/paqif.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// The diagonals of this rank's columns that are not all zero. A grid's wide band has only a few,
/// and a pass over the others would take a good part of a factorization's time.
class FilledDiagonals {
 public:
  /// The entries (j + offset, j) for j in [begin, end), which leaves out the unused corners.
  struct Diagonal {
    Index offset, begin, end;
    double largest;  ///< magnitude; not finite if any entry is not
  };

  /// Local. The main diagonal always counts as filled, and comes first.
  FilledDiagonals(const BandView& a, int threads, const Chain& chain);

  [[nodiscard]] auto begin() const { return diagonals_.begin(); }
  [[nodiscard]] auto end() const { return diagonals_.end(); }

  /// Collective. Writes b - A x.
  void residual(const double* b, const double* x, double* out) const;

 private:
  BandView a_;
  int threads_;
  Chain chain_;
  std::vector<Diagonal> diagonals_;
};

/// A problem whose matrix has been looked through once, for all that is done with it.
struct SurveyedLcp : Lcp {
  SurveyedLcp(const Lcp& problem, const AqifOptions& options)
      : Lcp(problem), filled(problem.a, options.threads, Chain(options.comm)) {}

  FilledDiagonals filled;
};

}  // namespace ehlcore
