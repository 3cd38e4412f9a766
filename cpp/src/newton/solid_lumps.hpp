#pragma once

#include "newton/preconditioner.hpp"

namespace ehlcore {

/// Takes a solid contact's rows out of a plane's preconditioner, as if each node deformed under its
/// own pressure alone.
class SolidLumps {
 public:
  /// `reynolds` must outlive this.
  explicit SolidLumps(const Reynolds& reynolds);

  /// Returns what the film of each node of row j yields to a unit pressure of the oil.
  const double* update_row(const SolidContact& solid, Index j, double compliance);

  /// Moves into the oil's residual the flow that meeting the solid's would cause.
  void eliminate(RowFields<float> residual) const;
  /// Sets the solid's change from the oil's.
  void substitute(const float* solid_residual, RowFields<float> change) const;

 private:
  const Reynolds& reynolds_;
  Buffer<double> film_;
  Buffer<float> mass_, kept_, given_up_;
};

}  // namespace ehlcore
