#pragma once

#include "krylov/gmres.hpp"
#include "newton/preconditioner.hpp"

namespace ehlcore {

struct NewtonStep {
  double offset_change = 0;  ///< of H0
  KrylovReport krylov;
};

/// The linear system of one semismooth Newton step for the pressure and H0: Reynolds' equation at
/// the pressurized nodes, zero pressure at the others, and the load balance.
class NewtonSystem {
 public:
  /// `reynolds` must outlive this.
  explicit NewtonSystem(Reynolds& reynolds);

  [[nodiscard]] const Reynolds& reynolds() const { return reynolds_; }

  /// Solves for the step from the latest linearization to a pressure that carries `load`.
  /// `deformation` is the one that the film of that linearization assumed. It need not be the
  /// pressure's own: the step closes the difference.
  NewtonStep solve(const double* deformation, double load, double tolerance, Index most_iterations,
                   double* pressure_change);

 private:
  // A vector of the system is a field of pressure changes followed by the change of H0. Its ghosts
  // are zero, so that they count in no inner product.
  void residual_change(double* pressure, double offset);
  void precondition(double load_change, double* out);
  void prepare();
  void set_right_hand_side(const double* deformation, double load, double* pressure_change);

  Reynolds& reynolds_;
  Index nodes_;
  std::unique_ptr<Preconditioner> preconditioner_;
  Gmres gmres_;
  Buffer<double> film_, residual_, solution_;
  Buffer<double> offset_response_;  // the preconditioner's answer to the residual of a unit H0
  double offset_load_ = 0;
};

}  // namespace ehlcore
