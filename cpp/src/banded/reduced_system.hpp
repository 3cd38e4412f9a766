#pragma once

#include <cmath>
#include <optional>

#include "banded/band_matrix.hpp"
#include "banded/normal_equations.hpp"
#include "banded/partitioning.hpp"
#include "banded/pivoted_lu.hpp"

namespace ehlcore {

/// The system that is left when every partition has been eliminated down to its corner.
class ReducedSystem {
 public:
  ReducedSystem(const BandView& a, const Partitioning& parts);

  /// Takes the packed Schur complements of one tile. Different tiles may be added at once.
  void add_corners(const Tile& tile, const double* corners);

  /// Factors the system, once it has every corner. Returns whether the pivots are safe.
  bool factor(ReducedSolver solver);

  /// Copy a tile's corners from its packed vector to a vector of the reduced order, and back.
  void gather(const Tile& tile, const double* packed, double* reduced) const;
  void scatter(const Tile& tile, const double* reduced, double* packed) const;

  /// Completes the gathered right-hand side from `b`, and overwrites it with the solution.
  void solve(const double* b, double* reduced) const;

  /// Writes the reduced unknowns to their rows of `x`.
  void expand(const double* reduced, double* x) const;

 private:
  [[nodiscard]] Index first_unknown(const Tile& tile) const;
  void add_couplings(Index unknown, Index j, Index block_begin, Index block_end);

  BandView a_;
  Partitioning parts_;
  BandMatrix matrix_;
  Buffer<double> column_norms_;
  std::optional<PivotedLu> lu_;
  std::optional<NormalEquations> normal_equations_;
};

/// Whether no pivot is small beside the norm that `column_norm(j)` gives for its column.
template <class ColumnNorm>
bool has_safe_pivots(const PivotedLu& lu, Index n, const ColumnNorm& column_norm) {
  if (lu.broke_down()) return false;
  for (Index j = 0; j < n; ++j) {
    if (!(std::abs(lu.pivot(j)) > smallest_safe_pivot * column_norm(j))) return false;
  }
  return true;
}

}  // namespace ehlcore
