#pragma once

#include <optional>

#include "banded/band_matrix.hpp"
#include "banded/interface_tree.hpp"
#include "banded/narrow/two_ended_lu.hpp"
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

  /// Factors the system, once it has every corner. Returns whether the pivots are safe on
  /// every rank, with those of this rank's partitions as given.
  bool factor(const AqifOptions& options, bool partitions_are_safe);

  /// Copy a tile's corners from its packed vector to a vector of the reduced order, and back.
  void gather(const Tile& tile, const double* packed, double* reduced) const;
  void scatter(const Tile& tile, const double* reduced, double* packed) const;

  /// Completes the gathered right-hand side from `b`, and overwrites it with the solution.
  void solve(const double* b, double* reduced) const;

  /// Writes the reduced unknowns to their rows of `x`.
  void expand(const double* reduced, double* x, int threads = 1) const;

 private:
  [[nodiscard]] Index first_unknown(const Tile& tile) const;
  void add_couplings(Index unknown, Index j, Index block_begin, Index block_end);

  BandView a_;
  Partitioning parts_;
  BandMatrix matrix_;
  Buffer<double> column_norms_;
  std::optional<PivotedLu> lu_;
  std::optional<StoredLu> long_lu_;
  std::optional<NormalEquations> normal_equations_;
  std::optional<InterfaceTree> tree_;
};

}  // namespace ehlcore
