#pragma once

#include "ehlcore/paqif.hpp"

namespace ehlcore {

struct LineReport : LcpReport {
  bool is_close = false;  ///< whether x is right but for rounding error
};

/// The direct method for a tridiagonal matrix with no positive entries beside its diagonal, and for
/// such a ring in the order 0, n - 1, 1, n - 2, ... It takes input that has not been validated.
/// Unless the report says `converged`, the problem is left to the general search.
LineReport line_solution(const Lcp& problem, const double* start, double* x, int threads);

}  // namespace ehlcore
