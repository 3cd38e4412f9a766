#pragma once

#include "lcp/filled_diagonals.hpp"

namespace ehlcore {

/// Searches in one scaling after another, until a result stands up to a verdict that does not
/// depend on the scaling. Collective; the problem has been through Regrouping.
LcpReport exact_solution(const SurveyedLcp& problem, const double* start, double* x,
                         const AqifOptions& options);

}  // namespace ehlcore
