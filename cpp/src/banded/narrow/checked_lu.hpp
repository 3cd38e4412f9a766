#pragma once

// Solutions by a safe TwoEndedLu count only if they are settled, as those by any fast solver do.

#include <functional>
#include <optional>

#include "banded/narrow/two_ended_lu.hpp"
#include "ehlcore/aqif.hpp"

namespace ehlcore {

/// Solves for one right-hand side, with at most the given number of threads.
using SolveOne = std::function<SolveReport(const double* b, double* x, int threads)>;

/// Refines the solution if need be. Returns nothing if it is still not settled.
std::optional<SolveReport> settle(const TwoEndedLu& lu, const double* b, double* x,
                                  int allowed_threads);

/// For two sides or more. Those that are not settled go to `otherwise`.
SolveReport settle(const TwoEndedLu& lu, const Sides& sides, int allowed_threads,
                   const SolveOne& otherwise);

/// Solves for one of the sides, which is copied if its values are not consecutive.
SolveReport solve_side(const Sides& sides, Index side, Index n, int threads, const SolveOne& solve);

}  // namespace ehlcore
