#pragma once

#include "grid/shear_kernels.hpp"
#include "runtime/buffer.hpp"

namespace ehlcore {

/// Shear thinning, as a flow between the nodes on top of the Newtonian one.
class Thinning {
 public:
  Thinning(const Grid& grid, int threads);

  /// Adds the flow out of each node to `source`. `fields` are those of a full film.
  void linearize(const Rheology& rheology, const ReynoldsFields& fields, const double* film,
                 double* source);

  [[nodiscard]] const ThinningFields& faces() const { return faces_; }

 private:
  Grid grid_;
  int threads_;
  Buffer<double> memory_;
  ThinningFields faces_{};
};

/// Fills `out` for any pressure and film, with zeros on the edge.
void shear(const Grid& grid, const Fluid& fluid, const Rheology& rheology, const double* pressure,
           const double* film, int threads, const ShearFields& out);

}  // namespace ehlcore
