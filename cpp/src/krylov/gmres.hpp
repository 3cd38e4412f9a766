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
template <class T>
class Gmres {
 public:
  /// It must leave `in` as it found it.
  using Operator = std::function<void(T* in, T* out)>;

  Gmres(Index size, int threads, const Chain& chain)
      : size_(size), threads_(threads), chain_(chain) {}

  /// Where the caller puts the right-hand side before solve().
  T* right_hand_side() { return basis_vector(0); }

  KrylovReport solve(const Operator& apply, double tolerance, Index most_iterations, T* x);

 private:
  T* basis_vector(Index k);
  /// The products of `vector` with the first `count` basis vectors.
  [[nodiscard]] std::vector<double> products(const T* vector, Index count) const;
  /// Sets `vector` to `own_weight` times itself plus a combination of the first basis vectors, and
  /// returns its squared norm.
  double combine(double own_weight, const std::vector<double>& weights, T* vector) const;

  Index size_;
  int threads_;
  Chain chain_;
  std::vector<Buffer<T>> basis_;
};

}  // namespace ehlcore
