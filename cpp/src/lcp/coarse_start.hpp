#pragma once

#include "lcp/active_set.hpp"

namespace ehlcore {

/// Whether the rows nearly sum to zero, as a differential operator's do. On such a matrix the
/// active-set method moves a free boundary by one row in each iteration, so it needs a good start.
bool coarsening_helps(const BandView& a, const Chain& chain);

/// A guess from the Galerkin problem on every second row, which is started in the same way.
Guess coarse_start(const Lcp& problem, const AqifOptions& options);

}  // namespace ehlcore
