#pragma once

#include <memory>

#include "grid/reynolds.hpp"

namespace ehlcore {

/// A factor on a node's own deformation, into which its neighbours' share is lumped.
constexpr double lumping = 4.5;

/// A field for Reynolds' rows, and one for those of a solid contact, which is null without any.
template <class T>
struct RowFields {
  T* oil;
  T* solid;
};

/// What a node with a solid contact does under a push, if only that node deforms.
struct LocalResponse {
  LocalResponse(const SolidContact& solid, Index i, double elastic_compliance)
      : opening(solid.opening == nullptr ? 1 : solid.opening[i]),
        stiffness(-solid.by_film[i] * opening),
        compliance(elastic_compliance + (solid.yielding == nullptr ? 0 : solid.yielding[i])),
        kept(1 / (1 + compliance * stiffness)) {}

  [[nodiscard]] double film() const { return opening * compliance * kept; }

  double opening, stiffness, compliance;
  double kept;  ///< the share of the push that the solid contact does not give up
};

/// An approximate inverse of the Jacobian of Reynolds' equation and a solid contact's rows.
template <class T>
class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  /// Follows the latest linearization. `solid` may be null, and must stay as it is meanwhile. May
  /// throw SingularMatrixError.
  virtual void update(const SolidContact* solid) = 0;

  /// The oil's fields are zero at the nodes that are not balanced, and the results at ghosts. It
  /// may overwrite the residual.
  virtual void solve(RowFields<T> residual, RowFields<T> change) = 0;
};

/// `reynolds` must outlive the result.
std::unique_ptr<Preconditioner<double>> line_preconditioner(const Reynolds& reynolds);
std::unique_ptr<Preconditioner<float>> multigrid_preconditioner(const Reynolds& reynolds);

}  // namespace ehlcore
