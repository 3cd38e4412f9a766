#pragma once

#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>

#include <chrono>

#include "ehlcore/communicator.hpp"
#include "ehlcore/runtime.hpp"
#include "grid/reynolds.hpp"

namespace ehlcore::bindings {

namespace py = pybind11;

using Array = py::array_t<double, py::array::c_style>;

void bind_communicator(py::module_& module);
void bind_banded(py::module_& module);
void bind_lcp(py::module_& module);
void bind_recast(py::module_& module);
void bind_deformation(py::module_& module);
void bind_reynolds(py::module_& module);
void bind_effects(py::module_& module);
void bind_asperities(py::module_& module);
void bind_heat(py::module_& module);
void bind_relaxation(py::module_& module);
void bind_stress(py::module_& module);
void bind_dry(py::module_& module);

/// The Python layer has checked the user's input; this guards memory against its own mistakes.
void require(bool condition, const char* message);

Array empty_like(const Array& model);

/// The values of a field, which must match the grid.
const double* field_of(const Reynolds& reynolds, const Array& field);

/// Releases the GIL, and takes it back now and then to let Ctrl-C stop the computation.
class Computation {
 public:
  /// Across ranks it is the communicator that stops it, on all of them at the same point.
  explicit Computation(const Communicator* comm = nullptr);
  ~Computation();
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;

 private:
  void check_signals();

  std::chrono::steady_clock::time_point last_check_;
  PyThreadState* thread_;
  InterruptScope interrupts_;
};

}  // namespace ehlcore::bindings
