#include "effects/heat/heat.hpp"

#include <pybind11/stl.h>

#include <algorithm>

#include "common.hpp"

namespace ehlcore::bindings {
namespace {

using Knots = py::array_t<float, py::array::c_style>;

std::vector<double> listed(const Array& values) {
  return {values.data(), values.data() + values.size()};
}

Layers make_layers(const Array& height, const Array& weight, const Array& derivative,
                   const Array& integral, const Array& damping) {
  const Index count = height.size();
  require(count >= 3 && count <= most_layers && weight.size() == count &&
              derivative.size() == count * count && integral.size() == count * count &&
              damping.size() == count * count,
          "bad layers");
  return {listed(height), listed(weight), listed(derivative), listed(integral), listed(damping)};
}

OilTable make_oil_table(const Knots& knots, Index inlet_knot, double p0, double pressure_step,
                        double temperature_step, double inlet) {
  require(knots.ndim() == 3 && knots.shape(0) > 1 && knots.shape(1) > 1 &&
              knots.shape(2) * sizeof(float) == sizeof(OilKnot),
          "bad oil table");
  return {reinterpret_cast<const OilKnot*>(knots.data()),
          knots.shape(0),
          knots.shape(1),
          inlet_knot,
          p0,
          pressure_step,
          temperature_step,
          inlet};
}

CrossModes make_modes(const Array& squares, const Array& to_modes, const Array& to_rows,
                      double usual_square) {
  return {listed(squares), listed(to_modes), listed(to_rows), usual_square};
}

std::shared_ptr<HeatedFilm> make_heated_film(const Reynolds& reynolds, const Layers& layers,
                                             const OilTable& oil, double peclet, double brinkman,
                                             const std::array<HeatedBody, 2>& bodies,
                                             const CrossModes& modes, const Array& heated_columns,
                                             const Array& heated_rows,
                                             const std::vector<Index>& reach, Index centre_row,
                                             int threads) {
  const Grid& grid = reynolds.grid();
  const Index entries = grid.ny * std::ssize(modes.squares);
  require(heated_columns.size() == grid.nx - 1 && heated_rows.size() == grid.ny && entries > 0 &&
              std::ssize(modes.to_modes) == entries && std::ssize(modes.to_rows) == entries &&
              std::ssize(reach) == grid.nx - 1 && grid.nx > 2 && std::ranges::min(reach) > 0 &&
              grid.ny != 2 && centre_row >= 0 && centre_row <= grid.ny,
          "the heat does not match the grid");
  HeatProblem problem{layers,
                      oil,
                      peclet,
                      brinkman,
                      bodies,
                      modes,
                      listed(heated_columns),
                      listed(heated_rows),
                      reach,
                      centre_row};
  const Computation computation(reynolds.slabs().chain.communicator());
  return EHLCORE_DISPATCH(heated_film(grid, reynolds.slabs(), std::move(problem), threads));
}

// The arrays are kept as attributes, until the next call.
void set_heat(const py::object& self, const Reynolds& reynolds, const Array& temperature,
              double sliding, const Rheology& rheology, std::pair<double, double> limit,
              double share, double focus, bool only_slides, bool is_held,
              const std::optional<std::pair<Array, Array>>& history) {
  auto& film = self.cast<HeatedFilm&>();
  HeatState state{temperature.data(), sliding, rheology, limit.first, limit.second, share, focus,
                  only_slides,        is_held};
  const Index size = film.unknowns()->size();
  require(temperature.size() == size && (!history || history->first.size() == size),
          "the temperatures do not match the grid");
  if (history) {
    state.temperature_history = history->first.data();
    state.pressure_history = field_of(reynolds, history->second);
  }
  self.attr("_arrays") = py::make_tuple(temperature, history);
  film.set(state);
}

// A view that the next linearization overwrites.
Array heat_field(const py::object& self, const Reynolds& reynolds, int which) {
  require(which >= 0 && which < static_cast<int>(HeatField::count), "no such field");
  return Array({reynolds.grid().ny, reynolds.grid().nx},
               self.cast<const HeatedFilm&>().field(static_cast<HeatField>(which)), self);
}

}  // namespace

void bind_heat(py::module_& module) {
  module.attr("MOST_LAYERS") = most_layers;
  py::class_<Layers>(module, "Layers").def(py::init(&make_layers));
  py::class_<OilTable>(module, "OilTable")
      .def(py::init(&make_oil_table), py::arg().noconvert(), py::arg(), py::arg(), py::arg(),
           py::arg(), py::arg(), py::keep_alive<1, 2>());
  py::class_<HeatedBody>(module, "HeatedBody").def(py::init<double, double, double, double>());
  py::class_<CrossModes>(module, "CrossModes").def(py::init(&make_modes));
  py::class_<HeatedFilm, FilmModel, std::shared_ptr<HeatedFilm>>(module, "HeatedFilm",
                                                                 py::dynamic_attr())
      .def(py::init(&make_heated_film), py::keep_alive<1, 2>(), py::keep_alive<1, 4>())
      .def("set", set_heat)
      .def("field", heat_field);
}

}  // namespace ehlcore::bindings
