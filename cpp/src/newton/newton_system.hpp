#pragma once

#include <memory>

#include "grid/reynolds.hpp"
#include "krylov/gmres.hpp"

namespace ehlcore {

/// The size of a step. All but `offset_change` and `krylov` are for this rank's nodes alone.
struct NewtonStep {
  double offset_change = 0;  ///< of H0
  KrylovReport krylov;
  double film_loss = 0;  ///< the largest, relative to the film there
  double film_gain = 0;
  double pressure_change = 0;
  double peak_pressure = 0;
  double own_change = 0;  ///< of the models' own unknowns
};

/// The film need not be offset + gap + deformation: a full step closes the difference.
struct Iterate {
  const double* film;
  const double* gap;
  double offset;
  SolidContact solid{};  ///< at `film`, for a system that has one
};

/// The linear system of one semismooth Newton step for the pressure, the film and H0: Reynolds'
/// equation at the pressurized nodes, zero pressure at the others, and the load balance. If the
/// cavitation model has an unknown of its own, the equation holds at the others too.
class NewtonSystem {
 public:
  /// `reynolds` must outlive the result.
  static std::unique_ptr<NewtonSystem> of(const Reynolds& reynolds, bool has_solid_contact = false);
  virtual ~NewtonSystem() = default;

  [[nodiscard]] virtual const Reynolds& reynolds() const = 0;
  [[nodiscard]] virtual bool has_solid_contact() const = 0;

  /// Finds the step from `from`, the latest linearization, to a pressure that carries `load`.
  virtual NewtonStep solve(const Iterate& from, double load, double tolerance,
                           Index most_iterations) = 0;

  /// Takes `share` of that step, but lets no pressure fall below zero and no film more than
  /// double or fall below a quarter. Returns this rank's least film.
  virtual double advance(const double* film, double share, double* new_pressure,
                         double* new_film) const = 0;

  /// The cavitation model's own field after the same step. It means nothing on the edge, and like
  /// the results below, nothing at the ghosts.
  virtual void advance_own(const Cavitation& cavitation, const double* new_film, double share,
                           double* new_field) const = 0;

  /// The film model's own unknowns after the same step.
  virtual void advance_film_unknowns(double share, double* values) = 0;

  /// Takes a Newton step for those alone, and returns its size on this rank. That is infinite if
  /// it failed.
  virtual double settle_film_unknowns(double tolerance, Index most_iterations, double* values) = 0;
};

}  // namespace ehlcore
