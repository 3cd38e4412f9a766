#pragma once

#include <optional>

#include "banded/partitioning.hpp"

namespace ehlcore {

/// Solves one system without storing its factors: each tile is factored once for the reduced system
/// and again for the substitution, which costs less than a round trip of the factors to memory.
/// Returns the residual, measured while each tile is in cache, or nothing if a pivot was unsafe.
std::optional<ResidualNorms> streaming_solve(const BandView& a, const double* b, double* x,
                                             const Partitioning& parts, const AqifOptions& options);

}  // namespace ehlcore
