#pragma once

#include "grid/model.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Reynolds' equation F (see Conditions) at one state, with what its derivatives need. `mass` is
/// density H, times the fill if there is one. Each field may be read one place before its start.
///
/// Where the fill is the unknown, `mass_by_pressure` is the derivative by that instead, and
/// `density`, which serves as the derivative by the film, is zero.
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
  double* pressurized;  ///< 1 where P is the unknown, 0 where P = 0 is to hold
};

/// Those of the fields that the derivative needs.
template <class T>
struct JacobianFields {
  const T* pressure;
  const T* epsilon;
  const T* epsilon_by_pressure;
  const T* epsilon_by_film;
  const T* density;
  const T* mass_by_pressure;
  const T* upwind_weight;
  const T* downwind_weight;
  const T* balanced;  ///< 1 where F = 0 is to hold
};

/// A change of the state.
template <class T>
struct Perturbation {
  const T* unknown;  ///< the pressure, or the fill where that is the unknown
  const T* pressure;
  const T* film;
  T offset;  ///< a further, uniform change of the film
  T* work;   ///< twice over, room for the rows in hand, one on each side, and one more value
};

/// The change of F along the rows [begin, end), into the same rows of the field `out`.
template <class T>
using Derivative = void (*)(const Grid& grid, const Conditions& conditions,
                            const JacobianFields<T>& fields, const Perturbation<T>& change,
                            Index begin, Index end, T* out);

/// The wedge term as first-order upwind times `weight`, with a film that yields only to the
/// pressure at its own node.
struct LocalWedge {
  double weight;
  double compliance;
};

struct LocalRow {
  Outflows<double*> outflows;
  double* storage;  ///< what each node keeps through a time step; the rest of its diagonal
};

struct ThinningFields;

/// What the residual needs besides its fields. The pointers may be null.
struct ResidualTerms {
  const double* source;  ///< is added to it
  const ThinningFields* faces;
  double compliance;  ///< a node's deformation under its own pressure
};

struct ReynoldsKernels {
  /// Fills the fields up to mass_by_pressure, for nodes [begin, end).
  void (*fluid)(const Fluid& fluid, const double* pressure, const double* film, Index begin,
                Index end, const ReynoldsFields& fields);
  /// Turns those of row j into the fields of a film that is only partly full.
  void (*drain)(const Grid& grid, const Conditions& conditions, Index j,
                const ReynoldsFields& fields);
  /// Fills the other fields of row j.
  void (*residual)(const Grid& grid, const Scheme& scheme, const Conditions& conditions,
                   const ResidualTerms& terms, Index j, const ReynoldsFields& fields);
  Derivative<double> doubles;
  Derivative<float> floats;
  /// The Jacobian by the unknowns of row j, with a simpler wedge term. `faces` may be null.
  void (*local_jacobian)(const Grid& grid, const Conditions& conditions,
                         const ReynoldsFields& fields, const ThinningFields* faces,
                         const LocalWedge& wedge, Index j, const LocalRow& row);
};

EHLCORE_FOR_EACH_ISA(const ReynoldsKernels& reynolds_table())

}  // namespace ehlcore
