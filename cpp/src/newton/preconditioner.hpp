#pragma once

#include <memory>

#include "grid/reynolds.hpp"

namespace ehlcore {

/// A factor on a node's own deformation, into which its neighbours' share is lumped.
constexpr double lumping = 4.5;

/// An approximate inverse of the Jacobian of Reynolds' equation by the nodes' unknowns.
template <class T>
class Preconditioner {
 public:
  virtual ~Preconditioner() = default;

  /// Follows the latest linearization. May throw SingularMatrixError.
  virtual void update() = 0;

  /// Both fields are zero at the nodes that are not balanced, and the result at ghosts.
  virtual void solve(const T* residual, T* pressure) = 0;
};

/// `reynolds` must outlive the result.
std::unique_ptr<Preconditioner<double>> line_preconditioner(const Reynolds& reynolds);
std::unique_ptr<Preconditioner<float>> multigrid_preconditioner(const Reynolds& reynolds);

}  // namespace ehlcore
