#pragma once

#include "grid/model.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Reynolds' equation F = d(density H)/dx - div(epsilon grad P) at one state, with what its
/// derivatives need. `mass` is density H. Each field may be read one place before its start.
struct ReynoldsFields {
  double* pressure;
  double* epsilon;
  double* epsilon_by_pressure;
  double* epsilon_by_film;
  double* density;
  double* mass;
  double* mass_by_pressure;
  double* upwind_weight;  ///< of the slope at each node; see SlopeWeights
  double* downwind_weight;
  double* residual;     ///< F
  double* pressurized;  ///< 1 where F = 0 is to hold, 0 where P = 0 is
};

/// A change of the state, and two fields of working memory.
struct Perturbation {
  const double* pressure;
  const double* film;
  double offset;  ///< a further, uniform change of the film
  double* epsilon;
  double* mass;
};

/// The wedge term as first-order upwind times `weight`, with a film that yields only to the
/// pressure at its own node.
struct LocalWedge {
  double weight;
  double compliance;
};

struct ReynoldsKernels {
  /// Fills the fields up to mass_by_pressure, for nodes [begin, end).
  void (*fluid)(const Fluid& fluid, const double* pressure, const double* film, Index begin,
                Index end, const ReynoldsFields& fields);
  /// Fills the other fields of row j. `compliance` is a node's deformation under its own pressure.
  void (*residual)(const Grid& grid, const Scheme& scheme, double compliance, Index j,
                   const ReynoldsFields& fields);
  /// Fills the perturbation's working fields, for nodes [begin, end).
  void (*perturb)(const ReynoldsFields& fields, const Perturbation& change, Index begin, Index end);
  /// The change of F along row j.
  void (*derivative)(const Grid& grid, const ReynoldsFields& fields, const Perturbation& change,
                     Index j, double* row);
  /// The Jacobian by the pressures of row j, with a simpler wedge term.
  void (*local_jacobian)(const Grid& grid, const ReynoldsFields& fields, const LocalWedge& wedge,
                         Index j, const Outflows<double*>& row);
};

EHLCORE_FOR_EACH_ISA(const ReynoldsKernels& reynolds_table())

}  // namespace ehlcore
