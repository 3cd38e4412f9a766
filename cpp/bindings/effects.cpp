#include "effects/effects.hpp"

#include "common.hpp"

namespace ehlcore::bindings {
namespace {

template <class Seam>
using Shared = std::shared_ptr<Seam>;

// A model that reads an array keeps it alive.
template <class Seam>
Shared<Seam> holding(const Array& array, std::unique_ptr<Seam> model) {
  return {model.release(), [array](const Seam* owned) { delete owned; }};
}

Shared<FilmModel> thinning(ShearLaw law, double index, double stress_scale) {
  return EHLCORE_DISPATCH(thinning_film({law, index, stress_scale}));
}

}  // namespace

void bind_effects(py::module_& module) {
  const py::class_<FilmModel, Shared<FilmModel>> film_model(module, "FilmModel");
  module.def("newtonian_film",
             []() -> Shared<FilmModel> { return EHLCORE_DISPATCH(newtonian_film()); });
  module.def("eyring_film", [](double scale) { return thinning(ShearLaw::eyring, 1, scale); });
  module.def("carreau_film",
             [](double index, double scale) { return thinning(ShearLaw::carreau, index, scale); });

  const py::class_<Cavitation, Shared<Cavitation>> cavitation(module, "Cavitation");
  module.def("complementarity",
             []() -> Shared<Cavitation> { return EHLCORE_DISPATCH(complementarity()); });
  module.def("oil_layer", [](const Reynolds& reynolds, double thickness, const Array& fill) {
    return holding(fill, EHLCORE_DISPATCH(oil_layer(thickness, field_of(reynolds, fill))));
  });
  module.attr("NEARLY_FULL") = nearly_full;

  const py::class_<ElasticKernel> elastic_kernel(module, "ElasticKernel");
  module.def("half_space", half_space);
}

}  // namespace ehlcore::bindings
