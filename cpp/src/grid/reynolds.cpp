#include "grid/reynolds.hpp"

#include "grid/stretched_deformation.hpp"
#include "krylov/vector_kernels.hpp"

namespace ehlcore {
namespace {

constexpr Index field_count = sizeof(ReynoldsFields) / sizeof(double*);
constexpr Index padding = 80;

Grid placed(Grid grid, const Axes& axes, const Slabs& slabs) {
  grid.has_far_field = axes.is_stretched();
  grid.x = axes.x.stretch(slabs.first_held());
  grid.y = axes.y.stretch();
  grid.ghosts_before = slabs.own_begin();
  grid.ghosts_after = grid.nx - slabs.own_end();
  return grid;
}

}  // namespace

Index field_stride(const Grid& grid) { return round_up(grid.size(), 1024) + padding; }

void shear(const FilmModel& model, const FilmState& state, int threads, const ShearFields& out) {
  const Grid& grid = state.grid;
  parallel_for(grid.ny, threads_for(threads, 20 * grid.size()), [&](Index j) {
    for (double* field : {out.stress, out.flow_work})
      std::fill_n(field + j * grid.nx, grid.nx, 0.0);
    if (!grid.is_edge(j)) model.fill_shear(state, j, out);
  });
}

Reynolds::Reynolds(const Grid& grid, Axes axes, Slabs slabs, const Fluid& fluid,
                   const ElasticKernel& elastic, int threads)
    : axes_(std::move(axes)),
      grid_(placed(grid, axes_, slabs)),
      slabs_(std::move(slabs)),
      fluid_(fluid),
      threads_(threads_for(threads, 10 * grid.size())),
      kernels_(EHLCORE_DISPATCH(reynolds_table())),
      influence_(elastic.on(grid_)),
      deformation_(exact_deformation(elastic, threads)),
      // A line's kernel is only defined up to a constant, so there a difference stands for it.
      compliance_(influence_(0, 0) - (grid.is_line() ? influence_(0, 2) : 0)),
      memory_(field_count * field_stride(grid)),
      fields_{new_field(), new_field(), new_field(), new_field(), new_field(), new_field(),
              new_field(), new_field(), new_field(), new_field(), new_field(), new_field()} {}

std::unique_ptr<Convolution<double>> Reynolds::exact_deformation(const ElasticKernel& elastic,
                                                                 int threads) const {
  if (axes_.is_stretched()) return stretched_deformation(grid_, axes_, slabs_, elastic, threads);
  if (grid_.is_line()) return line_convolution(grid_.nx, influence_, true, threads);
  return plane_convolution<double>({grid_.ny, slabs_, grid_.mirrored, true}, influence_, threads);
}

std::unique_ptr<Convolution<float>> Reynolds::rough_deformation() const {
  if (axes_.is_stretched()) return core_deformation(grid_, axes_, slabs_, influence_, threads_);
  return plane_convolution<float>({grid_.ny, slabs_, grid_.mirrored, true}, influence_, threads_);
}

double* Reynolds::new_field() {
  check_interrupt();
  double* start = memory_.data() + field_stride(grid_) * fields_in_use_++;
  std::fill_n(start, padding, 0.0);
  double* field = start + padding;
  for_nodes([&](Index begin, Index end) { std::fill(field + begin, field + end, 0.0); });
  return field;
}

template <class T>
double Reynolds::own_load(const T* pressure) const {
  const Index first = slabs_.own_begin(), last = slabs_.own_end();
  const Index inlet_end = std::min(axes_.x.first() + 1 - slabs_.first_held(), last);
  const Index outlet_begin = std::max(axes_.x.last() - slabs_.first_held(), first);
  return parallel_sum(grid_.ny, 16, threads_, [&](Index begin, Index end) {
    double sum = 0;
    for (Index j = begin; j < end; ++j) {
      const T* row = pressure + j * grid_.nx;
      double along = vector_kernels<T>().sum(row + first, last - first);
      for (Index i = first; i < inlet_end; ++i) along += (grid_.x.width[i] - 1) * row[i];
      for (Index i = outlet_begin; i < last; ++i) along += (grid_.x.width[i] - 1) * row[i];
      sum += grid_.weight(j) * grid_.y.width[j] * along;
    }
    return sum;
  });
}

template double Reynolds::own_load(const float*) const;
template double Reynolds::own_load(const double*) const;

void Reynolds::linearize(const Scheme& scheme, const double* pressure, const double* film,
                         const Conditions& conditions, const FilmModel& model,
                         const Cavitation& cavitation) {
  const FilmState state{grid_, fluid_, conditions, pressure, film};
  conditions_ = conditions;
  balanced_ = cavitation.has_own_unknown() ? interior() : fields_.pressurized;
  is_pressure_ = cavitation.has_own_unknown() ? fields_.pressurized : nullptr;
  for_nodes([&](Index begin, Index end) { model.fill_nodes(state, begin, end, fields_); });
  film_unknowns_ = model.unknowns();
  const bool needs_oil = film_unknowns_ != nullptr || conditions.texture;
  if (needs_oil) for_rows([&](Index j) { cavitation.prepare_row(state, j, fields_); });
  const double* source = gather_source(model, state);
  const Openings openings = cavitation.openings();
  for_rows([&](Index j) {
    if (!needs_oil) cavitation.prepare_row(state, j, fields_);
    kernels_.residual(grid_, scheme, conditions_, openings, source, j, fields_);
    cavitation.finish_row(state, {faces_, compliance_}, j, fields_);
  });
  if (!slabs_.chain.is_distributed()) return;
  cavitation.join_rows(state, {faces_, compliance_}, slabs_.chain, fields_);
  slabs_.fill_ghosts(fields_.pressurized, grid_.ny);
}

// The terms of the residual that are neither transport nor epsilon's flow, or null without any.
const double* Reynolds::gather_source(const FilmModel& model, const FilmState& state) {
  const double* history = conditions_.history;
  faces_ = nullptr;
  const bool adds_flows = model.has_face_flows(conditions_) || film_unknowns_ != nullptr;
  if (history == nullptr && !adds_flows) return nullptr;
  if (source_.size() == 0) source_ = Buffer<double>(grid_.size());
  double* source = source_.data();
  for_rows([&](Index j) {
    double* row = source + j * grid_.nx;
    if (history == nullptr) return std::fill(row, row + grid_.nx, 0.0);
    const double *past = history + j * grid_.nx, height = grid_.y.width[j];
    for (Index i = 0; i < grid_.nx; ++i) row[i] = -height * grid_.x.width[i] * past[i];
  });
  if (!adds_flows) return source;
  if (!added_flows_) added_flows_ = std::make_unique<AddedFlows>(grid_, threads_);
  faces_ = &added_flows_->faces();
  if (film_unknowns_ != nullptr) {
    film_unknowns_->linearize(conditions_, fields_, faces_->east, source);
  } else {
    added_flows_->linearize(model, state, fields_, source);
  }
  return source;
}

const double* Reynolds::interior() {
  if (interior_.size() == 0) {
    interior_ = Buffer<double>(grid_.size(), 0.0);
    for_rows([&](Index j) { std::fill_n(&interior_[j * grid_.nx + 1], grid_.nx - 2, 1.0); });
  }
  return interior_.data();
}

void Reynolds::local_jacobian(Index j, const LocalWedge& wedge, const LocalRow& row) const {
  kernels_.local_jacobian(grid_, conditions_, fields_, faces_, is_pressure_, wedge, j, row);
}

void Reynolds::line_film_jacobian(double* out) const {
  kernels_.line_film_jacobian(grid_, conditions_, fields_, faces_, out);
}

}  // namespace ehlcore
