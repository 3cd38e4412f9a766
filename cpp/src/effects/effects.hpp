#pragma once

// The models that plug into grid/seams.hpp. Those that loop over nodes are made by
// EHLCORE_DISPATCH, in the instruction set that is in use.

#include <cstdint>
#include <memory>
#include <vector>

#include "grid/seams.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

enum class ShearLaw : std::uint8_t { eyring, carreau };

/// How the oil yields to shear, with stresses in units of the law's own, and rates as the stress
/// that they would cause in a Newtonian oil.
///   rate = sinh(stress)                              (Eyring)
///   stress = rate (1 + rate^a)^((index - 1) / a)     (Carreau and Yasuda; a is `exponent`)
struct Rheology {
  ShearLaw law = ShearLaw::eyring;
  double index = 1;
  double stress_scale = 1;  ///< the stress that H dP/dX = 1 stands for
  double exponent = 2;
};

EHLCORE_FOR_EACH_ISA(std::unique_ptr<FilmModel> newtonian_film())
EHLCORE_FOR_EACH_ISA(std::unique_ptr<FilmModel> thinning_film(const Rheology& rheology))

EHLCORE_FOR_EACH_ISA(std::unique_ptr<Cavitation> complementarity())
/// `thickness` is the most oil that the inlet admits. `fill` is the share of the gap that oil
/// fills: 1 at the pressurized nodes, and less at the others. It must outlive the result. If the
/// film `may_close`, a step leaves a trace of oil where it would take more than there is.
EHLCORE_FOR_EACH_ISA(std::unique_ptr<Cavitation> oil_layer(double thickness, const double* fill,
                                                           bool may_close = false))
/// The fill of a node that has only just cavitated.
constexpr double nearly_full = 1 - 1e-12;

/// `softness` is a factor on a point contact's deformation; 1 in a circle's scaling.
std::unique_ptr<ElasticKernel> half_space(double softness);

/// weight exp(-(k width)^2 / 2), at the wavenumber k.
struct Gaussian {
  double width;
  double weight;
};
/// Under a wave of pressure, they deflect `share` + k times the terms' sum as much as a half-space.
std::unique_ptr<ElasticKernel> layered_bodies(double softness, double share,
                                              std::vector<Gaussian> terms);

}  // namespace ehlcore
