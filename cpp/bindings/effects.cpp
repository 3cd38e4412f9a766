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

std::unique_ptr<ElasticKernel> make_layered_bodies(double softness, double share,
                                                   const Array& widths, const Array& weights) {
  require(widths.size() == weights.size() && widths.size() < 10000, "bad Gaussians");
  std::vector<Gaussian> terms(widths.size());
  for (Index k = 0; k < widths.size(); ++k) terms[k] = {widths.data()[k], weights.data()[k]};
  return layered_bodies(softness, share, std::move(terms));
}

}  // namespace

void bind_effects(py::module_& module) {
  const py::class_<FilmModel, Shared<FilmModel>> film_model(module, "FilmModel");
  module.def("newtonian_film",
             []() -> Shared<FilmModel> { return EHLCORE_DISPATCH(newtonian_film()); });
  py::class_<Rheology>(module, "Rheology")
      .def(py::init([](bool is_eyring, double index, double stress_scale, double exponent) {
        return Rheology{is_eyring ? ShearLaw::eyring : ShearLaw::carreau, index, stress_scale,
                        exponent};
      }));
  module.def("thinning_film", [](const Rheology& rheology) -> Shared<FilmModel> {
    return EHLCORE_DISPATCH(thinning_film(rheology));
  });

  const py::class_<Cavitation, Shared<Cavitation>> cavitation(module, "Cavitation");
  module.def("complementarity",
             []() -> Shared<Cavitation> { return EHLCORE_DISPATCH(complementarity()); });
  module.def("oil_layer", [](const Reynolds& reynolds, double thickness, const Array& fill) {
    const bool may_close = reynolds.grid().face_rule == FaceRule::closing;
    return holding(fill,
                   EHLCORE_DISPATCH(oil_layer(thickness, field_of(reynolds, fill), may_close)));
  });
  module.attr("NEARLY_FULL") = nearly_full;

  const py::class_<ElasticKernel> elastic_kernel(module, "ElasticKernel");
  module.def("half_space", half_space);
  module.def("layered_bodies", make_layered_bodies);
}

}  // namespace ehlcore::bindings
