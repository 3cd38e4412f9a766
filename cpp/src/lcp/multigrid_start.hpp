#pragma once

// On a chain of ranks the functions here are collective.

#include <optional>

#include "lcp/active_set.hpp"

namespace ehlcore {

/// Whether the band is largely empty, and its entries look like diffusion on some grid.
bool multigrid_helps(const BandView& a, const Chain& chain);

/// A guess from algebraic multigrid on the entries that are not zero, unless that does not
/// converge.
std::optional<Guess> multigrid_start(const SurveyedLcp& problem, const AqifOptions& options);

}  // namespace ehlcore
