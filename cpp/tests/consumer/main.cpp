#include <array>
#include <cmath>
#include <ehlcore/aqif.hpp>

int main() {
  const std::array<double, 9> ab = {0, -1, -1, 2, 2, 2, -1, -1, 0};
  const std::array<double, 3> b = {1, 0, 1};
  std::array<double, 3> x{};
  ehlcore::aqif_solve({.data = ab.data(), .n = 3, .lower = 1, .upper = 1, .stride = 3}, b.data(),
                      x.data());
  return std::abs(x[0] - 1) + std::abs(x[1] - 1) + std::abs(x[2] - 1) < 1e-14 ? 0 : 1;
}
