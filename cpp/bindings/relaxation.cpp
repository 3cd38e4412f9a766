#include <pybind11/stl.h>

#include <optional>

#include "common.hpp"
#include "grid/transport_kernels.hpp"
#include "relax/line_sweep.hpp"

namespace ehlcore::bindings {
namespace {

using Mask = py::array_t<bool, py::array::c_style>;

// Returns the change, or None if a line had no solution.
std::optional<Array> sweep_lines(const Array& outflows, const Mask& distributed, double x_share,
                                 double y_share, const std::optional<Array>& carrier,
                                 const std::optional<Array>& film_response, const Sweep& sweep,
                                 const Array& defect, const std::optional<Array>& least_change,
                                 int threads) {
  require(defect.ndim() == 2, "the defect must be a field");
  const Grid grid{.ny = defect.shape(0), .nx = defect.shape(1)};
  const Index size = grid.size();
  require(grid.nx >= 3 && (grid.ny >= 3 || (grid.is_line() && !sweep.along_y)),
          "the grid is too small");
  const auto optional_data = [](const std::optional<Array>& array,
                                Index expected) -> const double* {
    require(!array || array->size() == expected, "an array does not match the grid");
    return array ? array->data() : nullptr;
  };
  require(outflows.size() == 4 * size && distributed.size() == size &&
              carrier.has_value() == film_response.has_value(),
          "the splitting does not match the grid");
  const double* flows = outflows.data();
  const Splitting splitting{{flows, flows + size, flows + 2 * size, flows + 3 * size},
                            distributed.data(),
                            x_share,
                            y_share,
                            optional_data(carrier, size),
                            optional_data(film_response, 18)};
  const double* bound = optional_data(least_change, size);
  Array change = empty_like(defect);
  double* out = change.mutable_data();
  bool solved = false;
  {
    const Computation computation;
    solved = line_sweep(grid, splitting, sweep, defect.data(), bound, out, threads);
  }
  return solved ? std::optional(change) : std::nullopt;
}

// All the arrays are flat views of one padded grid; the first and last two steps are left alone.
void subtract_transport(const Scheme& scheme, const Array& convection, const Array& diffusion,
                        Index step, const Array& u, Array& defect, int threads) {
  const Index size = u.size();
  require(convection.size() == size && diffusion.size() == size && defect.size() == size &&
              step > 0 && size > 4 * step,
          "the arrays do not match");
  double* out = defect.mutable_data();
  const Computation computation;
  subtract_outflow(scheme, {convection.data(), diffusion.data(), step}, u.data(), 2 * step,
                   size - 2 * step, out, threads);
}

}  // namespace

void bind_relaxation(py::module_& module) {
  py::class_<Sweep>(module, "Sweep").def(py::init<bool, bool, double, double>());
  module.def("line_sweep", sweep_lines);
  module.def("subtract_outflow", subtract_transport, py::arg("scheme"), py::arg("convection"),
             py::arg("diffusion"), py::arg("step"), py::arg("u"), py::arg("defect").noconvert(),
             py::arg("threads"));
}

}  // namespace ehlcore::bindings
