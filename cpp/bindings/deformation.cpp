#include "ehlcore/deformation.hpp"

#include "common.hpp"

namespace ehlcore::bindings {
namespace {

struct SizedDeformation {
  Deformation deformation;
  Index size;
};

SizedDeformation line(Index n, double h, int threads) {
  const Computation computation;
  return {Deformation::line(n, h, threads), n};
}

SizedDeformation point(Index ny, Index nx, double hy, double hx, int threads) {
  const Computation computation;
  return {Deformation::point(ny, nx, hy, hx, threads), ny * nx};
}

void apply(const SizedDeformation& self, const Array& pressure, Array& displacement) {
  require(pressure.size() == self.size && displacement.size() == self.size,
          "the arrays do not match the grid");
  double* out = displacement.mutable_data();
  const Computation computation;
  self.deformation.apply(pressure.data(), out);
}

}  // namespace

void bind_deformation(py::module_& module) {
  py::class_<SizedDeformation>(module, "Deformation")
      .def_static("line", line)
      .def_static("point", point)
      .def("apply", apply, py::arg("pressure"), py::arg("displacement").noconvert());
}

}  // namespace ehlcore::bindings
