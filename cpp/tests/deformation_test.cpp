#include "ehlcore/deformation.hpp"

#include <stdexcept>

#include "elastic/influence.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

void check_line(Index n) {
  const Vector pressure = random_vector(n);
  Vector direct(n), found(n);
  const EvenKernel kernel = line_influence(0.01);
  for (Index i = 0; i < n; ++i) {
    for (Index k = 0; k < n; ++k) direct[i] += kernel(0, std::abs(i - k)) * pressure[k];
  }
  Deformation::line(n, 0.01).apply(pressure.data(), found.data());
  CHECK(distance(found, direct) < 1e-14);
}

void check_point(Index ny, Index nx, Deformation::Symmetry symmetry) {
  const bool mirrored = symmetry == Deformation::Symmetry::mirrored;
  Vector pressure = random_vector(ny * nx), direct(ny * nx), found(ny * nx);
  if (mirrored) std::fill(pressure.end() - nx, pressure.end(), 0.0);
  const EvenKernel kernel = point_influence(0.1, 0.07);
  for (Index node = 0; node < ny * nx; ++node) {
    for (Index j = mirrored ? 1 - ny : 0; j < ny; ++j) {
      for (Index i = 0; i < nx; ++i) {
        direct[node] += kernel(std::abs(node / nx - j), std::abs(node % nx - i)) *
                        pressure[std::abs(j) * nx + i];
      }
    }
  }
  Deformation::point(ny, nx, 0.1, 0.07, 0, symmetry).apply(pressure.data(), found.data());
  CHECK(distance(found, direct) < 1e-13);
}

}  // namespace

void run() {
  for (const Index n : {1, 2, 7, 61, 62, 500}) check_line(n);
  for (const Index ny : {2, 3, 5, 9, 14}) {
    for (const Index nx : {1, 4, 9, 21}) {
      check_point(ny, nx, Deformation::Symmetry::none);
      check_point(ny, nx, Deformation::Symmetry::mirrored);
    }
  }
  CHECK(throws<std::invalid_argument>([] { Deformation::line(3, 0); }));
}

}  // namespace ehlcore::test
