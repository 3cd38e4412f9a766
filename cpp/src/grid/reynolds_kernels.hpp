#pragma once

#include "grid/fields.hpp"
#include "grid/model.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Those of the fields that the derivative needs.
template <class T>
struct JacobianFields {
  const T* pressure;
  const T* film;
  const T* root_fluidity;
  const T* log_fluidity_slope;
  const T* density;
  const T* mass_by_pressure;
  const T* upwind_weight;
  const T* downwind_weight;
  const T* value_weight;
  const T* balanced;  ///< 1 where F = 0 is to hold
  // Of the columns; see Stretch.
  const T* width;
  const T* closeness;
};

/// A change of the state.
template <class T>
struct Perturbation {
  const T* unknown;  ///< the pressure, or the cavitation model's own unknown
  const T* pressure;
  const T* film;
  T offset;  ///< a further, uniform change of the film
  T* work;   ///< room for four rows and one more value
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
  const double* compliances = nullptr;  ///< along the row, in place of that
};

struct LocalRow {
  Outflows<double*> outflows;
  double* storage;  ///< what each node keeps through a time step; the rest of its diagonal
};

/// Adds the change of the face flows out of the nodes of row j to `out`.
template <class T>
using FaceDerivative = void (*)(const Grid& grid, const FaceFields& faces, const double* balanced,
                                const Perturbation<T>& change, Index j, T* out);

template <class T>
struct DerivativeKernels {
  Derivative<T> of_nodes;
  FaceDerivative<T> add_faces;
};

struct ReynoldsKernels {
  /// Adds the face flows out of the nodes of row j to `source`.
  void (*add_outflow)(const Grid& grid, const FaceFields& faces, Index j, double* source);
  /// Fills the slopes' weights and the residual of row j. `source` is added to it, or is null.
  void (*residual)(const Grid& grid, const Scheme& scheme, const Conditions& conditions,
                   Openings openings, const double* source, Index j, const ReynoldsFields& fields);
  DerivativeKernels<double> doubles;
  DerivativeKernels<float> floats;
  /// The Jacobian by the unknowns of row j, with a simpler wedge term. For `faces` and
  /// `is_pressure`, which may be null, see Reynolds.
  void (*local_jacobian)(const Grid& grid, const Conditions& conditions,
                         const ReynoldsFields& fields, const FaceFields* faces,
                         const double* is_pressure, const LocalWedge& wedge, Index j,
                         const LocalRow& row);
  /// A line's derivatives of F by the film before, at and after each inner node, three to a node,
  /// with the wedge term to first order.
  void (*line_film_jacobian)(const Grid& grid, const Conditions& conditions,
                             const ReynoldsFields& fields, const FaceFields* faces, double* out);
};

EHLCORE_FOR_EACH_ISA(const ReynoldsKernels& reynolds_table())

}  // namespace ehlcore
