#pragma once

#include <span>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// Samples a field of `ny` rows of `nx` values linearly, at the given fractional rows and columns.
/// Those outside it take the value on its edge.
void interpolate(const double* field, Index ny, Index nx, std::span<const double> rows,
                 std::span<const double> columns, int threads, double* out);

}  // namespace ehlcore
