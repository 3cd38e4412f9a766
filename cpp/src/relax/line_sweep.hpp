#pragma once

#include "grid/model.hpp"

namespace ehlcore {

/// The implicit part M and the distribution D of a splitting. A sweep solves for a ghost change s
/// on each grid line in turn, with the entries of M D within that line, and changes the unknown by
/// omega D s.
///
/// The change at a plain node counts at once, for the lines that follow. That of a distributed
/// node is shared with its neighbours, and counts from the end of the sweep.
struct Splitting {
  Outflows<const double*> outflows;  ///< the local part of M
  const bool* distributed;
  double x_share;  ///< a distributed node takes this much of its change from each x neighbour
  double y_share;

  /// The rest of M, or null: the upwind difference in x of `carrier` times the film's change.
  const double* carrier;
  /// The film's change around a unit ghost change, at [distributed][1 + row][1 + column].
  const double* film_response;
};

struct Sweep {
  bool along_y = false;   ///< the lines run along y, not x
  bool backward = false;  ///< the last line comes first
  double plain_omega = 1;
  double distributed_omega = 1;
};

/// Writes the change that one sweep makes for the given `defect`, f - L u. `least_change` is the
/// lower bound less u, and makes each line a complementarity problem; or it is null. A node at its
/// bound counts as plain, and takes no share from others. The grid must not be mirrored.
///
/// Returns false if a line had no solution.
bool line_sweep(const Grid& grid, const Splitting& splitting, const Sweep& sweep,
                const double* defect, const double* least_change, double* change, int threads);

}  // namespace ehlcore
