#include "grid/reynolds.hpp"

#include "elastic/influence.hpp"
#include "krylov/vector_kernels.hpp"

namespace ehlcore {
namespace {

constexpr Index field_count = sizeof(ReynoldsFields) / sizeof(double*) + 2;
constexpr Index padding = 72;

Index field_stride(const Grid& grid) { return round_up(grid.size(), 512) + padding; }

// The point kernel is proportional to the size of the cells.
std::unique_ptr<Convolution> deformation_on(const Grid& grid, const Slabs& slabs, int threads) {
  return grid.is_line() ? line_convolution(grid.nx, grid.hx, threads)
                        : point_convolution(grid.ny, slabs, grid.softness * grid.hy,
                                            grid.softness * grid.hx, grid.mirrored, threads);
}

// The line kernel is only defined up to a constant, so there a difference stands for it.
double compliance_on(const Grid& grid) {
  return grid.is_line() ? line_influence(0, grid.hx) - line_influence(2, grid.hx)
                        : grid.softness * point_influence(0, 0, grid.hy, grid.hx);
}

}  // namespace

Reynolds::Reynolds(const Grid& grid, Slabs slabs, const Fluid& fluid, int threads)
    : grid_(grid),
      slabs_(std::move(slabs)),
      fluid_(fluid),
      threads_(threads_for(threads, 10 * grid.size())),
      kernels_(EHLCORE_DISPATCH(reynolds_table())),
      deformation_(deformation_on(grid, slabs_, threads)),
      compliance_(compliance_on(grid)),
      memory_(field_count * field_stride(grid)),
      fields_{new_field(), new_field(), new_field(), new_field(), new_field(), new_field(),
              new_field(), new_field(), new_field(), new_field(), new_field()},
      epsilon_change_(new_field()),
      mass_change_(new_field()) {}

double* Reynolds::new_field() {
  check_interrupt();
  double* start = memory_.data() + field_stride(grid_) * fields_in_use_++;
  std::fill_n(start, padding, 0.0);
  double* field = start + padding;
  for_nodes([&](Index begin, Index end) { std::fill(field + begin, field + end, 0.0); });
  return field;
}

double Reynolds::load(const double* pressure) const {
  const Index first = slabs_.own_begin(), count = slabs_.own_end() - first;
  return slabs_.chain.sum(parallel_sum(grid_.ny, 16, threads_, [&](Index begin, Index end) {
    double sum = 0;
    for (Index j = begin; j < end; ++j) {
      sum += grid_.weight(j) * vector_kernels().sum(pressure + j * grid_.nx + first, count);
    }
    return sum;
  }));
}

void Reynolds::linearize(const Scheme& scheme, const double* pressure, const double* film) {
  for_nodes(
      [&](Index begin, Index end) { kernels_.fluid(fluid_, pressure, film, begin, end, fields_); });
  for_rows([&](Index j) { kernels_.residual(grid_, scheme, compliance_, j, fields_); });
}

void Reynolds::derivative(const double* pressure, const double* film, double offset, double* out) {
  const Perturbation change{pressure, film, offset, epsilon_change_, mass_change_};
  for_nodes([&](Index begin, Index end) { kernels_.perturb(fields_, change, begin, end); });
  for_rows([&](Index j) { kernels_.derivative(grid_, fields_, change, j, out + j * grid_.nx); });
}

void Reynolds::local_jacobian(Index j, const LocalWedge& wedge,
                              const Outflows<double*>& row) const {
  kernels_.local_jacobian(grid_, fields_, wedge, j, row);
}

}  // namespace ehlcore
