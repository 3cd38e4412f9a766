#pragma once

#include "ehlcore/paqif.hpp"

namespace ehlcore {

/// Searches in one scaling after another, until a result stands up to a verdict that does not
/// depend on the scaling. Collective; the problem has been through Regrouping.
LcpReport exact_solution(const Lcp& problem, const double* start, double* x,
                         const AqifOptions& options);

}  // namespace ehlcore
