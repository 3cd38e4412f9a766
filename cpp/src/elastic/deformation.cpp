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

std::unique_ptr<Convolution<double>> line_convolution(Index n, const EvenKernel& kernel,
                                                      bool zero_edge, int threads) {
  return EHLCORE_DISPATCH(convolution_table()).line(n, kernel, zero_edge, threads);
}

template <class T>
std::unique_ptr<Convolution<T>> plane_convolution(const Plane& plane, const EvenKernel& kernel,
                                                  int threads) {
  return in_precision<T>(EHLCORE_DISPATCH(convolution_table()))(plane, kernel, threads);
}

template std::unique_ptr<Convolution<float>> plane_convolution(const Plane&, const EvenKernel&,
                                                               int);
template std::unique_ptr<Convolution<double>> plane_convolution(const Plane&, const EvenKernel&,
                                                                int);

Deformation::Deformation(std::shared_ptr<const Convolution<double>> convolution)
    : convolution_(std::move(convolution)) {}

Deformation Deformation::line(Index n, double h, int threads) {
  require_axis(n, 1, h);
  return Deformation(line_convolution(n, line_influence(h), false, threads));
}

Deformation Deformation::point(Index ny, Index nx, double hy, double hx, int threads,
                               Symmetry symmetry) {
  const bool mirrored = symmetry == Symmetry::mirrored;
  require_axis(ny, mirrored ? 2 : 1, hy);
  require_axis(nx, 1, hx);
  return Deformation(plane_convolution<double>({ny, Slabs::whole(nx), mirrored, false},
                                               point_influence(hy, hx), threads));
}

void Deformation::apply(const double* pressure, double* displacement) const {
  convolution_->apply(pressure, displacement);
}

}  // namespace ehlcore
