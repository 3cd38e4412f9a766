#include "grid/reynolds.hpp"

#include "elastic/influence.hpp"
#include "krylov/vector_kernels.hpp"

namespace ehlcore {
namespace {

constexpr Index field_count = sizeof(ReynoldsFields) / sizeof(double*);
constexpr Index padding = 80;

std::unique_ptr<Convolution<double>> deformation_on(const Grid& grid, const Slabs& slabs,
                                                    int threads) {
  return grid.is_line() ? line_convolution(grid.nx, grid.hx, true, threads)
                        : plane_deformation<double>(grid, slabs, threads);
}

// The line kernel is only defined up to a constant, so there a difference stands for it.
double compliance_on(const Grid& grid) {
  return grid.is_line() ? line_influence(0, grid.hx) - line_influence(2, grid.hx)
                        : grid.softness * point_influence(0, 0, grid.hy, grid.hx);
}

}  // namespace

Index field_stride(const Grid& grid) { return round_up(grid.size(), 1024) + padding; }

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
              new_field(), new_field(), new_field(), new_field(), new_field()} {}

double* Reynolds::new_field() {
  check_interrupt();
  double* start = memory_.data() + field_stride(grid_) * fields_in_use_++;
  std::fill_n(start, padding, 0.0);
  double* field = start + padding;
  for_nodes([&](Index begin, Index end) { std::fill(field + begin, field + end, 0.0); });
  return field;
}

template <class T>
double Reynolds::load(const T* pressure) const {
  const Index first = slabs_.own_begin(), count = slabs_.own_end() - first;
  return slabs_.chain.sum(parallel_sum(grid_.ny, 16, threads_, [&](Index begin, Index end) {
    double sum = 0;
    for (Index j = begin; j < end; ++j) {
      sum += grid_.weight(j) * vector_kernels<T>().sum(pressure + j * grid_.nx + first, count);
    }
    return sum;
  }));
}

template double Reynolds::load(const float*) const;
template double Reynolds::load(const double*) const;

void Reynolds::linearize(const Scheme& scheme, const double* pressure, const double* film,
                         const Conditions& conditions) {
  conditions_ = conditions;
  for_nodes(
      [&](Index begin, Index end) { kernels_.fluid(fluid_, pressure, film, begin, end, fields_); });
  const double* source = gather_source(film);
  const ResidualTerms terms{source, thinning(), compliance_};
  if (conserves_mass()) drain();
  for_rows([&](Index j) { kernels_.residual(grid_, scheme, conditions_, terms, j, fields_); });
}

// The terms of the residual that are neither transport nor Newtonian flow, or null without any.
const double* Reynolds::gather_source(const double* film) {
  const double* history = conditions_.history;
  const bool thins = conditions_.rheology.law != ShearLaw::newtonian;
  if (history == nullptr && !thins) return nullptr;
  if (source_.size() == 0) source_ = Buffer<double>(grid_.size());
  double* source = source_.data();
  for_nodes([&](Index begin, Index end) {
    if (history == nullptr) {
      std::fill(source + begin, source + end, 0.0);
    } else {
      std::transform(history + begin, history + end, source + begin, std::negate());
    }
  });
  if (thins) {
    if (!thinning_) thinning_ = std::make_unique<Thinning>(grid_, threads_);
    thinning_->linearize(conditions_.rheology, fields_, film, source);
  }
  return source;
}

void Reynolds::drain() {
  if (interior_.size() == 0) {
    interior_ = Buffer<double>(grid_.size(), 0.0);
    for_rows([&](Index j) { std::fill_n(&interior_[j * grid_.nx + 1], grid_.nx - 2, 1.0); });
  }
  for_rows([&](Index j) { kernels_.drain(grid_, conditions_, j, fields_); });
}

void Reynolds::local_jacobian(Index j, const LocalWedge& wedge, const LocalRow& row) const {
  kernels_.local_jacobian(grid_, conditions_, fields_, thinning(), wedge, j, row);
}

}  // namespace ehlcore
