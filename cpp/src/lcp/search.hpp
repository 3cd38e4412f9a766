#pragma once

#include "lcp/active_set.hpp"

namespace ehlcore {

enum class Pace : std::uint8_t {
  quick,
  patient,  ///< as a last resort, it changes one unknown at a time
};

/// Looks for the solution in the scaling that the problem has. `converged` in its report says only
/// that the active set settled, and `residual` is left out. Collective.
LcpReport search(const SurveyedLcp& problem, const double* start, double* x,
                 const AqifOptions& options, Yardstick yardstick, Pace pace);

}  // namespace ehlcore
