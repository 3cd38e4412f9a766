#include <pybind11/stl.h>

#include <memory>

#include "common.hpp"
#include "grid/interpolation.hpp"
#include "newton/newton_system.hpp"

namespace ehlcore::bindings {
namespace {

Array new_field(const Reynolds& reynolds) {
  return Array({reynolds.grid().ny, reynolds.grid().nx});
}

Communicator* communicator_of(const Reynolds& reynolds) {
  return reynolds.slabs().chain.communicator();
}

Fluid tabulated_fluid(const Array& knots, double speed, double p0, double step) {
  require(knots.ndim() == 2 && knots.shape(0) >= 2 && knots.shape(1) == 4, "bad fluid table");
  return {.speed = speed,
          .p0 = p0,
          .knots = reinterpret_cast<const FluidKnot*>(knots.data()),
          .knot_count = knots.shape(0),
          .knot_step = step};
}

std::unique_ptr<Reynolds> make_reynolds(const Grid& grid, const Fluid& fluid,
                                        const ElasticKernel& elastic, int threads,
                                        Communicator* comm, const std::vector<Index>& starts,
                                        const std::optional<std::pair<Axis, Axis>>& stretched) {
  const Slabs slabs{Chain(comm), starts};
  require(std::ssize(starts) == slabs.chain.size() + 1 && slabs.held() == grid.nx,
          "the slabs do not match the grid");
  require(grid.nx >= 3 && grid.ny >= 1, "the grid is too small");
  Axes axes = stretched ? Axes{stretched->first, stretched->second}
                        : Axes{Axis(slabs.total()), Axis(grid.ny)};
  require(axes.x.nodes() == slabs.total() && axes.y.nodes() == grid.ny &&
              axes.x.lattice_points() >= 3 &&
              axes.x.lattice_points() == axes.x.last() - axes.x.first() + 1 &&
              axes.y.lattice_points() >= std::min<Index>(grid.ny, 2) &&
              !(grid.mirrored && axes.y.first() > 0),
          "the axes do not match the grid");
  const Computation computation(comm);
  return std::make_unique<Reynolds>(grid, std::move(axes), slabs, fluid, elastic, threads);
}

Array deform(const Reynolds& reynolds, const Array& pressure) {
  Array displacement = new_field(reynolds);
  double* out = displacement.mutable_data();
  const double* in = field_of(reynolds, pressure);
  {
    const Computation computation(communicator_of(reynolds));
    reynolds.deformation()->apply(in, out);
  }
  return displacement;
}

void linearize(Reynolds& reynolds, const Scheme& scheme, const Array& pressure, const Array& film,
               Conditions conditions, const std::optional<Array>& history, const FilmModel& model,
               const Cavitation& cavitation) {
  const double* p = field_of(reynolds, pressure);
  const double* h = field_of(reynolds, film);
  if (history) conditions.history = field_of(reynolds, *history);
  const Computation computation(communicator_of(reynolds));
  reynolds.linearize(scheme, p, h, conditions, model, cavitation);
}

py::tuple shear_fields(const Grid& grid, const Fluid& fluid, const Conditions& conditions,
                       const FilmModel& model, const Array& pressure, const Array& film,
                       int threads) {
  require(pressure.size() == grid.size() && film.size() == grid.size() && grid.nx >= 3,
          "the fields do not match the grid");
  Array stress = empty_like(pressure), flow_work = empty_like(pressure);
  const ShearFields out{stress.mutable_data(), flow_work.mutable_data()};
  {
    const Computation computation;
    shear(model, {grid, fluid, conditions, pressure.data(), film.data()}, threads, out);
  }
  return py::make_tuple(stress, flow_work);
}

// A view that the next linearization overwrites.
template <double* ReynoldsFields::* Field>
Array field_view(const py::object& self) {
  const auto& reynolds = self.cast<const Reynolds&>();
  return Array({reynolds.grid().ny, reynolds.grid().nx}, reynolds.fields().*Field, self);
}

// The local Jacobian at a fixed film, as (west, east, south, north) fields.
Array outflows(const Reynolds& reynolds, double wedge_weight) {
  const Grid& grid = reynolds.grid();
  const Index size = grid.size();
  Array flows({Index{4}, grid.ny, grid.nx});
  double* out = flows.mutable_data();
  {
    const Computation computation(communicator_of(reynolds));
    std::fill_n(out, 4 * size, 0.0);
    reynolds.for_rows([&](Index j) {
      double* row = out + j * grid.nx;
      Scratch storage(grid.nx);
      reynolds.local_jacobian(j, {wedge_weight, 0},
                              {{row, row + size, row + 2 * size, row + 3 * size}, storage.data()});
    });
  }
  return flows;
}

NewtonStep newton_step(NewtonSystem& system, const Array& film, const Array& gap, double offset,
                       const std::optional<std::vector<Array>>& solid, double slight_film,
                       double load, double tolerance, Index most_iterations) {
  const Reynolds& reynolds = system.reynolds();
  require(solid.has_value() == system.has_solid_contact(), "the solid contact does not match");
  Iterate from{field_of(reynolds, film), field_of(reynolds, gap), offset};
  if (solid) {
    require(solid->size() == 4 || solid->size() == 5, "a solid contact has four or five fields");
    const auto part = [&](std::size_t k) { return field_of(reynolds, (*solid)[k]); };
    from.solid = {part(0),    part(1), part(2), part(3), solid->size() == 5 ? part(4) : nullptr,
                  slight_film};
  }
  const Computation computation(communicator_of(reynolds));
  return system.solve(from, load, tolerance, most_iterations);
}

py::tuple advance(const NewtonSystem& system, const Array& film, double share) {
  const Reynolds& reynolds = system.reynolds();
  Array new_pressure = new_field(reynolds), new_film = new_field(reynolds);
  const double* old = field_of(reynolds, film);
  double *p = new_pressure.mutable_data(), *h = new_film.mutable_data(), least = 0;
  {
    const Computation computation(communicator_of(reynolds));
    least = system.advance(old, share, p, h);
  }
  return py::make_tuple(new_pressure, new_film, least);
}

Array advance_own(const NewtonSystem& system, const Cavitation& cavitation, const Array& new_film,
                  double share) {
  const Reynolds& reynolds = system.reynolds();
  require(cavitation.has_own_unknown(), "the model has no unknown of its own");
  Array field = new_field(reynolds);
  double* out = field.mutable_data();
  const double* film = field_of(reynolds, new_film);
  {
    const Computation computation(communicator_of(reynolds));
    system.advance_own(cavitation, film, share, out);
  }
  return field;
}

Array new_film_unknowns(const NewtonSystem& system) {
  const FilmUnknowns* unknowns = system.reynolds().film_unknowns();
  require(unknowns != nullptr, "the film model has no unknowns of its own");
  return Array(unknowns->size());
}

Array advance_film_unknowns(NewtonSystem& system, double share) {
  Array values = new_film_unknowns(system);
  double* out = values.mutable_data();
  {
    const Computation computation(communicator_of(system.reynolds()));
    system.advance_film_unknowns(share, out);
  }
  return values;
}

py::tuple settle_film_unknowns(NewtonSystem& system, double tolerance, Index most_iterations) {
  Array values = new_film_unknowns(system);
  double *out = values.mutable_data(), change = 0;
  {
    const Computation computation(communicator_of(system.reynolds()));
    change = system.settle_film_unknowns(tolerance, most_iterations, out);
  }
  return py::make_tuple(values, change);
}

Array interpolated(const Array& field, const Array& rows, const Array& columns, int threads) {
  require(field.ndim() == 2 && field.size() > 0, "the field must have rows and columns");
  Array values({rows.size(), columns.size()});
  double* out = values.mutable_data();
  const auto span_of = [](const Array& places) { return std::span(places.data(), places.size()); };
  {
    const Computation computation;
    interpolate(field.data(), field.shape(0), field.shape(1), span_of(rows), span_of(columns),
                threads, out);
  }
  return values;
}

}  // namespace

const double* field_of(const Reynolds& reynolds, const Array& field) {
  require(field.size() == reynolds.grid().size(), "the field does not match the grid");
  return field.data();
}

void bind_reynolds(py::module_& module) {
  module.def("interpolate", interpolated);
  module.def("shear", shear_fields);
  py::class_<Grid>(module, "Grid")
      .def(py::init([](Index ny, Index nx, double hy, double hx, bool mirrored, int face_rule) {
        require(face_rule >= 0 && face_rule <= static_cast<int>(FaceRule::closing), "no such rule");
        return Grid{ny, nx, hy, hx, mirrored, static_cast<FaceRule>(face_rule)};
      }));
  py::class_<Axis>(module, "Axis").def(py::init([](const Array& places, Index first, Index last) {
    return Axis({places.data(), places.data() + places.size()}, first, last);
  }));
  py::class_<Fluid>(module, "Fluid")
      .def(py::init<double, double, double, double, double, double>(), py::arg("speed"),
           py::arg("alpha"), py::arg("p0"), py::arg("z"), py::arg("compression"),
           py::arg("density_pressure"))
      .def_static("tabulated", tabulated_fluid, py::arg("knots").noconvert(), py::arg("speed"),
                  py::arg("p0"), py::arg("step"), py::keep_alive<0, 1>());
  py::class_<Scheme>(module, "Scheme")
      .def(py::init([](int limiter, double kappa, double resolution, double leeway) {
        require(limiter >= 0 && limiter <= static_cast<int>(Limiter::fading), "no such limiter");
        return Scheme{static_cast<Limiter>(limiter), kappa, resolution, leeway};
      }));
  py::class_<Conditions>(module, "Conditions").def(py::init<double, double, double>());
  py::class_<Reynolds>(module, "Reynolds")
      .def(py::init(&make_reynolds), py::keep_alive<1, 3>(), py::keep_alive<1, 4>(),
           py::keep_alive<1, 6>())
      .def("deform", deform)
      .def_property_readonly("compliance", &Reynolds::compliance)
      .def("influence", [](const Reynolds& self, Index j,
                           Index i) { return self.influence()(std::abs(j), std::abs(i)); })
      .def("load",
           [](const Reynolds& self, const Array& p) { return self.load(field_of(self, p)); })
      .def("linearize", linearize)
      .def("outflows", outflows)
      .def_property_readonly("residual", field_view<&ReynoldsFields::residual>)
      .def_property_readonly("pressurized", field_view<&ReynoldsFields::pressurized>)
      .def_property_readonly("root_fluidity", field_view<&ReynoldsFields::root_fluidity>)
      .def_property_readonly("film", field_view<&ReynoldsFields::film>)
      .def_property_readonly("mass", field_view<&ReynoldsFields::mass>)
      .def_property_readonly("density", field_view<&ReynoldsFields::density>);
  py::class_<NewtonSystem>(module, "NewtonSystem")
      .def(py::init([](Reynolds& reynolds, bool has_solid_contact) {
             const Computation computation(communicator_of(reynolds));
             return NewtonSystem::of(reynolds, has_solid_contact);
           }),
           py::keep_alive<1, 2>())
      .def("solve", newton_step)
      .def("advance", advance)
      .def("advance_own", advance_own)
      .def("advance_film_unknowns", advance_film_unknowns)
      .def("settle_film_unknowns", settle_film_unknowns);
  py::class_<NewtonStep>(module, "NewtonStep")
      .def_readonly("offset_change", &NewtonStep::offset_change)
      .def_readonly("film_loss", &NewtonStep::film_loss)
      .def_readonly("film_gain", &NewtonStep::film_gain)
      .def_readonly("pressure_change", &NewtonStep::pressure_change)
      .def_readonly("peak_pressure", &NewtonStep::peak_pressure)
      .def_readonly("own_change", &NewtonStep::own_change)
      .def_property_readonly("iterations", [](const NewtonStep& s) { return s.krylov.iterations; })
      .def_property_readonly("reduction", [](const NewtonStep& s) { return s.krylov.reduction; });
}

}  // namespace ehlcore::bindings
