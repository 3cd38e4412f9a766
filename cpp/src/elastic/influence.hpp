#pragma once

#include "ehlcore/band.hpp"

namespace ehlcore {

/// The displacement `i` nodes away from a cell of width `h` under unit pressure.
double line_influence(Index i, double h);

/// The displacement `j` rows and `i` columns away from a cell under unit pressure.
double point_influence(Index j, Index i, double hy, double hx);

}  // namespace ehlcore
