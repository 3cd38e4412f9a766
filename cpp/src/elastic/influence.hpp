#pragma once

#include "elastic/convolution.hpp"

namespace ehlcore {

/// The displacement of a half-space around a strip of width `h` under unit pressure.
EvenKernel line_influence(double h);

/// The same around a cell of `hy` by `hx`.
EvenKernel point_influence(double hy, double hx);

}  // namespace ehlcore
