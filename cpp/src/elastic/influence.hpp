#pragma once

#include <cstdint>

#include "elastic/convolution.hpp"

namespace ehlcore {

/// Seven take a fraction of the time, which counts on a small grid.
enum class Digits : std::uint8_t { all, seven };

/// The displacement of a half-space around a strip of width `h` under unit pressure.
EvenKernel line_influence(double h);

/// The same around a cell of `hy` by `hx`.
EvenKernel point_influence(double hy, double hx, Digits digits = Digits::all);

}  // namespace ehlcore
