#pragma once

#include <algorithm>

#include "grid/reynolds_kernels.hpp"

namespace ehlcore {

/// A Newton step in two parts: what was known before the linear solve, and what that found.
template <class T>
struct StepFields {
  const double* pressure;
  const double* film;
  const double* kept_pressure;
  const double* known_film_change;
  const T* pressure_change;
  const T* deformation_change;
  double offset_change;
  const T* unknown_change;  ///< of the pressure, or of the cavitation model's own unknown
  double slight_film;       ///< see SolidContact
};

/// The largest of each over some nodes.
struct StepSize {
  double film_loss = 0;
  double film_gain = 0;
  double pressure_change = 0;
  double peak_pressure = 0;
  double own_change = 0;

  void operator+=(const StepSize& other) {
    film_loss = std::max(film_loss, other.film_loss);
    film_gain = std::max(film_gain, other.film_gain);
    pressure_change = std::max(pressure_change, other.pressure_change);
    peak_pressure = std::max(peak_pressure, other.peak_pressure);
    own_change = std::max(own_change, other.own_change);
  }
};

/// The work of a Newton step at the nodes [begin, end), outside its linear solve.
template <class T>
struct StepKernels {
  /// The pressure of the pressurized nodes, and the change that removes the others'.
  void (*split)(const ReynoldsFields& fields, Index begin, Index end, double* kept, T* lost);
  /// Turns `change` from a deformation into the change that gives the film that deformation.
  void (*close_film)(const double* film, const double* gap, double offset, Index begin, Index end,
                     double* change, T* narrow_change);
  /// Turns the known change of the residual into what the rest of the step must achieve.
  void (*defect)(const double* residual, const double* balanced, Index begin, Index end, T* change);
  StepSize (*measure)(const StepFields<T>& step, Index begin, Index end);
  /// See NewtonSystem::advance.
  double (*advance)(const StepFields<T>& step, double share, Index begin, Index end,
                    double* pressure, double* film);
  /// The changes of the unknowns that are pressures, with zeros for the others.
  void (*select)(const double* is_pressure, const T* unknown, Index begin, Index end, T* pressure);
};

struct StepTables {
  StepKernels<double> doubles;
  StepKernels<float> floats;
};

EHLCORE_FOR_EACH_ISA(const StepTables& step_table())

#ifndef EHLCORE_ISA
template <class T>
const StepKernels<T>& step_kernels() {
  return in_precision<T>(EHLCORE_DISPATCH(step_table()));
}
#endif

}  // namespace ehlcore
