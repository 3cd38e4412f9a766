#include "elastic/influence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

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

// Lengths are in units of the cell's longer side, so that no square overflows.
class AroundCell {
 public:
  AroundCell(double hy, double hx, Index distant)
      : scale_(2 / (pi * pi) * std::max(hx, hy)),
        dx_(hx / std::max(hx, hy)),
        dy_(hy / std::max(hx, hy)),
        distant_(distant) {
    corners_.reserve(distant * distant);
    for (Index j = 0; j < distant; ++j) {
      for (Index i = 0; i < distant; ++i) corners_.push_back(integral_to_corner(j, i));
    }
  }

  double operator()(Index j, Index i) const {
    const double x = static_cast<double>(i) * dx_, y = static_cast<double>(j) * dy_;
    if (x * x + y * y > static_cast<double>(distant_ * distant_))
      return scale_ * dx_ * dy_ * distant_mean(x, y, dx_, dy_);
    return scale_ * (corner(j, i) - corner(j, i - 1) - corner(j - 1, i) + corner(j - 1, i - 1));
  }

 private:
  // The corner of cell (j, i) that has the larger x and y.
  [[nodiscard]] double integral_to_corner(Index j, Index i) const {
    return quadrant_integral((static_cast<double>(i) + 0.5) * dx_,
                             (static_cast<double>(j) + 0.5) * dy_);
  }

  // Four cells share each, so the nearest are kept.
  [[nodiscard]] double corner(Index j, Index i) const {
    const bool is_kept = std::min(i, j) >= 0 && std::max(i, j) < distant_;
    return is_kept ? corners_[j * distant_ + i] : integral_to_corner(j, i);
  }

  double scale_, dx_, dy_;
  Index distant_;
  std::vector<double> corners_;
};

}  // namespace

EvenKernel line_influence(double h) {
  return [h](Index /*row*/, Index i) { return around_strip(i, h); };
}

EvenKernel point_influence(double hy, double hx, Digits digits) {
  // From 48 cells on, the series is closer than the closed form, whose four terms cancel.
  return AroundCell(hy, hx, digits == Digits::all ? 48 : 6);
}

}  // namespace ehlcore
