#pragma once

#include <cstdint>
#include <memory>

#include "ehlcore/band.hpp"

namespace ehlcore {

template <class T>
class Convolution;

/// The displacement of an elastic half-space at the nodes of a uniform grid, exact for a pressure
/// that is constant on the cell around each node. Several threads may call apply() at once.
class Deformation {
 public:
  enum class Symmetry : std::uint8_t {
    none,
    /// Row 0 is an axis of symmetry, with the same rows again on its other side. The pressure in
    /// the last row must be zero.
    mirrored,
  };

  /// -(1/pi) times the integral of P log|x - x'|. `threads` is the most to use, 0 the default.
  static Deformation line(Index n, double h, int threads = 0);

  /// (2/pi^2) times the integral of P / r, on `ny` rows of `nx` consecutive values.
  static Deformation point(Index ny, Index nx, double hy, double hx, int threads = 0,
                           Symmetry symmetry = Symmetry::none);

  void apply(const double* pressure, double* displacement) const;

 private:
  explicit Deformation(std::shared_ptr<const Convolution<double>> convolution);

  std::shared_ptr<const Convolution<double>> convolution_;
};

}  // namespace ehlcore
