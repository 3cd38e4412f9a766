#pragma once

#include "grid/reynolds_kernels.hpp"

namespace ehlcore {

/// What shear thinning adds to the flow through the face between each node and the next, over the
/// distance between them, with its derivatives.
struct FaceFlows {
  double* flow;
  double* by_own_pressure;
  double* by_next_pressure;
  double* by_own_film;
  double* by_next_film;
  double* by_cross_difference;  ///< of the pressure along the face, summed over both nodes
};

struct ThinningFields {
  FaceFlows east;
  FaceFlows north;  ///< not used by a line
};

/// Adds the change of that flow out of the nodes of row j to `out`.
template <class T>
using ThinningDerivative = void (*)(const Grid& grid, const ThinningFields& faces,
                                    const double* balanced, const Perturbation<T>& change, Index j,
                                    T* out);

/// At the nodes: the shear stress along x at mid-film, in units of the law's stress, and the flow
/// that the pressure drives times its gradient.
struct ShearFields {
  double* stress;
  double* flow_work;
};

struct ShearKernels {
  /// Fills the faces of row j, from the fields of a full film.
  void (*faces)(const Grid& grid, const Rheology& rheology, const ReynoldsFields& fields,
                const double* film, Index j, const ThinningFields& faces);
  /// Adds the flow out of the nodes of row j to `source`.
  void (*add_outflow)(const Grid& grid, const ThinningFields& faces, Index j, double* source);
  ThinningDerivative<double> doubles;
  ThinningDerivative<float> floats;
  /// Fills row j, but for its ends.
  void (*shear)(const Grid& grid, const Fluid& fluid, const Rheology& rheology,
                const double* pressure, const double* film, Index j, const ShearFields& out);
};

EHLCORE_FOR_EACH_ISA(const ShearKernels& shear_table())

}  // namespace ehlcore
