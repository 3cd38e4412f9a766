#include "ehlcore/deformation.hpp"

#include <cmath>
#include <stdexcept>
#include <utility>

#include "elastic/convolution.hpp"
#include "elastic/influence.hpp"

namespace ehlcore {
namespace {

void require_axis(Index nodes, Index fewest, double spacing) {
  if (nodes < fewest) throw std::invalid_argument("the grid has too few nodes");
  if (!(spacing > 0) || !std::isfinite(spacing)) {
    throw std::invalid_argument("the grid spacing must be positive and finite");
  }
}

}  // namespace

std::unique_ptr<Convolution> line_convolution(Index n, double h, int threads) {
  const auto kernel = [h](Index /*row*/, Index i) { return line_influence(i, h); };
  return EHLCORE_DISPATCH(convolution_table()).line(n, kernel, threads);
}

std::unique_ptr<Convolution> point_convolution(Index ny, const Slabs& slabs, double hy, double hx,
                                               bool mirrored, int threads) {
  const auto kernel = [hy, hx](Index j, Index i) { return point_influence(j, i, hy, hx); };
  return EHLCORE_DISPATCH(convolution_table()).plane(ny, slabs, mirrored, kernel, threads);
}

Deformation::Deformation(std::shared_ptr<const Convolution> convolution)
    : convolution_(std::move(convolution)) {}

Deformation Deformation::line(Index n, double h, int threads) {
  require_axis(n, 1, h);
  return Deformation(line_convolution(n, h, threads));
}

Deformation Deformation::point(Index ny, Index nx, double hy, double hx, int threads,
                               Symmetry symmetry) {
  const bool mirrored = symmetry == Symmetry::mirrored;
  require_axis(ny, mirrored ? 2 : 1, hy);
  require_axis(nx, 1, hx);
  return Deformation(point_convolution(ny, Slabs::whole(nx), hy, hx, mirrored, threads));
}

void Deformation::apply(const double* pressure, double* displacement) const {
  convolution_->apply(pressure, displacement);
}

}  // namespace ehlcore
