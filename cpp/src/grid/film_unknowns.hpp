#pragma once

// The seam for a film model with unknowns and equations of its own, which Newton's method solves
// together with Reynolds' equation.

#include <variant>

#include "grid/fields.hpp"
#include "grid/model.hpp"

namespace ehlcore {

/// A change of the state, at the nodes.
template <class T>
struct FilmChange {
  const T* unknown;  ///< the pressure, or the cavitation model's own unknown
  const T* pressure;
  const T* film;
  T offset;  ///< a further, uniform change of the film
};

/// The rows that they add to a Newton step. The model chooses the unit of its part of a vector.
/// Across ranks the methods are collective, and that part must be zero at the ghosts.
template <class T>
class FilmRows {
 public:
  virtual ~FilmRows() = default;

  /// Must follow a linearization. May throw SingularMatrixError.
  virtual void update() = 0;

  /// Finds how its equations change with `change` and with `own`, which is zero if it is null, and
  /// adds their residual if `with_defect`. `out` is about the change of its unknowns that would do
  /// the same. What `change` and `own` less `out` do to the flows is added to `residual`, if that
  /// is not null, where it is `balanced`.
  virtual void eliminate(const FilmChange<T>& change, const T* own, bool with_defect,
                         const double* balanced, T* residual, T* out) = 0;

  /// The largest relative change in a step, on this rank.
  [[nodiscard]] virtual double measure(const T* step) const = 0;
  /// Its unknowns after at most `share` of that step.
  virtual void advance(const T* step, double share, double* values) = 0;
};

/// In the precision of the grid's Newton steps.
using FilmRowsOfEither = std::variant<FilmRows<double>*, FilmRows<float>*>;

class FilmUnknowns {
 public:
  virtual ~FilmUnknowns() = default;

  [[nodiscard]] virtual Index size() const = 0;

  /// Once the nodes' fields are filled, and hold the oil that cavitation leaves. It may change
  /// their fluidity, and adds the rest of its flows to `source`. `east` is for the preconditioners.
  virtual void linearize(const Conditions& conditions, const ReynoldsFields& fields,
                         const FaceFlows& east, double* source) = 0;

  [[nodiscard]] virtual FilmRowsOfEither rows() = 0;
};

}  // namespace ehlcore
