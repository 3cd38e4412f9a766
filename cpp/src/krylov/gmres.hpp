#pragma once

#include <functional>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

struct KrylovReport {
  Index iterations = 0;
  double reduction = 1;  ///< of the residual's norm; not finite if the operator broke down
};

/// GMRES from a zero start, without restarts. It keeps its basis from one solve to the next.
class Gmres {
 public:
  /// It must leave `in` as it found it.
  using Operator = std::function<void(double* in, double* out)>;

  Gmres(Index size, int threads, const Chain& chain)
      : size_(size), threads_(threads), chain_(chain) {}

  /// Where the caller puts the right-hand side before solve().
  double* right_hand_side() { return basis_vector(0); }

  KrylovReport solve(const Operator& apply, double tolerance, Index most_iterations, double* x);

 private:
  double* basis_vector(Index k);
  /// The products of `vector` with the first `count` basis vectors.
  [[nodiscard]] std::vector<double> products(const double* vector, Index count) const;
  /// Adds a combination of the first basis vectors to `vector`, and returns its new squared norm.
  double add_combination(const std::vector<double>& weights, double* vector) const;

  Index size_;
  int threads_;
  Chain chain_;
  std::vector<Buffer<double>> basis_;
};

}  // namespace ehlcore
