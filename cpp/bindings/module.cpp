#include <pybind11/stl.h>

#include "common.hpp"
#include "ehlcore/errors.hpp"
#include "runtime/parallel.hpp"

namespace py = pybind11;

PYBIND11_MODULE(_core, module) {
  module.attr("__version__") = EHLCORE_VERSION;
  module.def("instruction_set", ehlcore::instruction_set);
  module.def("available_instruction_sets", ehlcore::available_instruction_sets);
  module.def("default_threads", ehlcore::default_threads);
  module.def("cores_of_places", ehlcore::cores_of_places);
  module.def("has_openmp", ehlcore::has_openmp);

  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 fixes the signature.
  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      if (error) std::rethrow_exception(error);
    } catch (const ehlcore::SingularMatrixError& singular) {
      py::set_error(py::module_::import("numpy.linalg").attr("LinAlgError"), singular.what());
    }
  });

  ehlcore::bindings::bind_communicator(module);
  ehlcore::bindings::bind_banded(module);
  ehlcore::bindings::bind_lcp(module);
  ehlcore::bindings::bind_recast(module);
  ehlcore::bindings::bind_deformation(module);
  ehlcore::bindings::bind_reynolds(module);
  ehlcore::bindings::bind_effects(module);
  ehlcore::bindings::bind_asperities(module);
  ehlcore::bindings::bind_heat(module);
  ehlcore::bindings::bind_relaxation(module);
  ehlcore::bindings::bind_stress(module);
  ehlcore::bindings::bind_dry(module);
}
