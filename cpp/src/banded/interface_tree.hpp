#pragma once

#include <optional>
#include <vector>

#include "banded/band_matrix.hpp"
#include "banded/pivoted_lu.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// A system with all but its first and last `beta` unknowns eliminated.
class Condensed {
 public:
  Condensed(BandMatrix matrix, Index beta);

  [[nodiscard]] const PivotedLu& inner_factors() const { return inner_; }
  /// Writes the Schur complement on the 2 beta end unknowns, column by column.
  void schur_complement(double* out) const;
  /// Writes its right-hand side.
  void condense(const double* rhs, double* ends) const;
  /// Overwrites the right-hand side with the solution that has the given ends.
  void expand(const double* ends, double* rhs) const;

 private:
  [[nodiscard]] Index end_unknown(Index c) const;

  BandMatrix matrix_;
  Index beta_;
  PivotedLu inner_;
};

/// Solves the reduced system of a matrix that is spread over ranks. Each rank condenses its own to
/// its two ends; then neighbouring runs of ranks merge in pairs, so the depth is log2 of their
/// number, and every message has O(beta^2) values.
class InterfaceTree {
 public:
  /// Collective. `reduced` is this rank's own reduced matrix, `column_norms` those of its unknowns
  /// in the whole matrix, and `a` this rank's columns of that.
  InterfaceTree(BandMatrix reduced, const double* column_norms, const BandView& a, Index beta,
                const Chain& chain);

  /// Whether this rank's pivots were safe.
  [[nodiscard]] bool safe() const { return safe_; }

  /// Collective. Overwrites this rank's right-hand side with its part of the solution.
  void solve(double* x) const;

 private:
  struct Segment;

  void add_level(BandMatrix matrix, const double* column_norms, Segment& segment);
  void merge(Segment& left, const Segment& right);

  Index beta_;
  Chain chain_;
  std::vector<Condensed> levels_;  // this rank's own, then one for each child
  std::optional<PivotedLu> root_;
  bool safe_ = true;
};

}  // namespace ehlcore
