#include "common.hpp"
#include "effects/asperity_table.hpp"

namespace ehlcore::bindings {
namespace {

constexpr auto asperity_laws = static_cast<Index>(AsperityLaw::count);

Array asperity_fields(const Array& knots, double first, double step, const Array& film,
                      int threads) {
  require(knots.ndim() == 3 && knots.shape(0) > 1 && knots.shape(1) == asperity_laws &&
              knots.shape(2) == 2 && film.ndim() == 2 && step > 0 && std::isfinite(first),
          "bad asperity table");
  Array fields({asperity_laws, Index{2}, Index{film.shape(0)}, Index{film.shape(1)}});
  double* out = fields.mutable_data();
  {
    const Computation computation;
    evaluate({knots.data(), knots.shape(0), first, step}, film.data(), film.size(), threads, out);
  }
  return fields;
}

Conditions textured(Conditions conditions, const Array& fields, double friction) {
  require(fields.ndim() == 4 && fields.shape(0) == asperity_laws && fields.shape(1) == 2,
          "bad texture");
  conditions.texture = texture_of(fields.data(), fields.shape(2) * fields.shape(3), friction);
  return conditions;
}

Conditions rubbing(Conditions conditions, const Array& dry, double friction) {
  conditions.texture.dry = dry.data();
  conditions.texture.friction = friction;
  return conditions;
}

}  // namespace

void bind_asperities(py::module_& module) {
  module.def("asperity_fields", asperity_fields);
  module.def("textured", textured, py::arg(), py::arg().noconvert(), py::arg(),
             py::keep_alive<0, 2>());
  module.def("rubbing", rubbing, py::arg(), py::arg().noconvert(), py::arg(),
             py::keep_alive<0, 2>());
}

}  // namespace ehlcore::bindings
