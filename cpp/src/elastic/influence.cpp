#include "elastic/influence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ehlcore {
namespace {

using std::numbers::pi;

// The integral of 1/r over the rectangle between the origin and (x, y).
double quadrant_integral(double x, double y) {
  return x * std::asinh(y / std::abs(x)) + y * std::asinh(x / std::abs(y));
}

// The mean of 1/r over a cell, by Taylor's series to fourth order about its centre.
double distant_mean(double x, double y, double hx, double hy) {
  const double inverse_square = 1 / (x * x + y * y);
  const double u = x * x * inverse_square, v = y * y * inverse_square;
  const double a = hx * hx * inverse_square, b = hy * hy * inverse_square;
  const double second = (a * (3 * u - 1) + b * (3 * v - 1)) * (1.0 / 24);
  const double fourth =
      (a * a * (9 + u * (105 * u - 90)) + b * b * (9 + v * (105 * v - 90))) * (1.0 / 1920) +
      a * b * (105 * u * v - 12) * (1.0 / 576);
  return std::sqrt(inverse_square) * (1 + second + fourth);
}

double around_strip(Index i, double h) {
  if (i == 0) return -h * (std::log(h / 2) - 1) / pi;
  // The difference of t (log t - 1) across the cell, arranged so that nothing cancels.
  const double near = static_cast<double>(std::abs(i)) - 0.5;
  return -h * (std::log(h * (near + 1)) - 1 + near * std::log1p(1 / near)) / pi;
}

double around_cell(Index j, Index i, double hy, double hx, double distant) {
  // In units of the longer side, so that no square overflows.
  const double unit = std::max(hx, hy);
  const double dx = hx / unit, dy = hy / unit;
  const double x = static_cast<double>(i) * dx, y = static_cast<double>(j) * dy;
  const double scale = 2 / (pi * pi) * unit;
  if (x * x + y * y > distant * distant) return scale * dx * dy * distant_mean(x, y, dx, dy);
  const double left = x - dx / 2, right = x + dx / 2, low = y - dy / 2, high = y + dy / 2;
  return scale * (quadrant_integral(right, high) - quadrant_integral(left, high) -
                  quadrant_integral(right, low) + quadrant_integral(left, low));
}

}  // namespace

EvenKernel line_influence(double h) {
  return [h](Index /*row*/, Index i) { return around_strip(i, h); };
}

EvenKernel point_influence(double hy, double hx, Digits digits) {
  // From 48 cells on, the series is closer than the closed form, whose four terms cancel.
  const double distant = digits == Digits::all ? 48 : 6;
  return [=](Index j, Index i) { return around_cell(j, i, hy, hx, distant); };
}

}  // namespace ehlcore
