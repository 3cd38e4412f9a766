#pragma once

#include <cstdint>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// How epsilon on the face between two nodes follows from theirs.
enum class FaceRule : std::uint8_t {
  mean,      ///< their arithmetic mean, as in the paper
  integral,  ///< by integrals along the way, on which the pressure and the film are linear
  closing,   ///< the same, but exact in the film, so that no oil passes a node that has none
};

/// The sizes of the cells along one axis, in units of its spacing.
struct Stretch {
  const double* width = nullptr;      ///< of the cell around each node
  const double* closeness = nullptr;  ///< 1 over the distance to the next node; from index -1
};

/// A grid of `ny` rows of `nx` nodes, with zero pressure on its edge. A line contact has one row.
/// Fields are stored row after row.
struct Grid {
  Index ny = 1;
  Index nx = 0;
  double hy = 1;
  double hx = 1;
  bool mirrored = false;  ///< row 0 is an axis of symmetry, not an edge
  FaceRule face_rule = FaceRule::mean;
  // Reynolds fills these in its own copy.
  bool has_far_field = false;
  Stretch x = {}, y = {};
  Index ghosts_before = 0, ghosts_after = 0;  ///< the columns that other ranks own

  [[nodiscard]] bool is_line() const { return ny == 1; }
  [[nodiscard]] Index size() const { return ny * nx; }
  [[nodiscard]] bool is_edge(Index j) const {
    return !is_line() && (j == ny - 1 || (j == 0 && !mirrored));
  }
  /// From a node of row j to its neighbours in y. A line is its own neighbour: nothing flows.
  [[nodiscard]] Index south(Index j) const { return j == 0 ? north() : -nx; }
  [[nodiscard]] Index north() const { return is_line() ? 0 : nx; }
  /// The area that a node of row j stands for, with its mirror image, if it is not stretched.
  [[nodiscard]] double weight(Index j) const {
    return is_line() ? hx : hx * hy * (mirrored && j > 0 ? 2 : 1);
  }
};

/// A fluid law at P = p0 (exp(k step) - 1), with its slopes by k.
struct FluidKnot {
  double log_viscosity;
  double log_viscosity_slope;
  double density;
  double density_slope;
};

/// The lubricant, in Hertz scaling.
///   log viscosity = (alpha p0 / z) ((1 + P / p0)^z - 1)       (Roelands)
///   density = 1 + compression P / (density_pressure + P)      (Dowson and Higginson)
///   epsilon = density H^3 / (viscosity speed)
struct Fluid {
  double speed = 1;
  double alpha = 0;
  double p0 = 1;
  double z = 1;
  double compression = 0;
  double density_pressure = 1;
  /// If there are any (two or more), cubics through them replace both laws, and straight lines go
  /// on from the last. They must outlive every use of the fluid.
  const FluidKnot* knots = nullptr;
  Index knot_count = 0;
  double knot_step = 1;
};

/// A field at the nodes, with its derivative by the film.
struct OfFilm {
  const double* value = nullptr;
  const double* slope = nullptr;
};

/// What a roughness that the grid does not resolve does to the oil. The film is then the mean gap.
struct Texture {
  OfFilm along, across;  ///< the shares of the pressure's gradient that drive the oil
  OfFilm drift;          ///< the oil's further speed along x, over u1 - u2
  OfFilm pressure;       ///< on the asperities
  double friction = 0;   ///< their stress over that, in the unit of H dP/dX
  /// In place of all the fields above: the share of each node that rubs, under the oil's pressure.
  const double* dry = nullptr;

  explicit operator bool() const { return along.value != nullptr; }
};

/// How the surfaces move, and what a time step adds to Reynolds' equation.
///   F = rate mass - history + speed d(mass)/dx - div(epsilon grad P)
/// Each node's F is multiplied by its cell's stretch in area, so that flows between nodes cancel.
struct Conditions {
  double speed = 1;    ///< >= 0
  double sliding = 0;  ///< u1 - u2, in the unit of `speed`
  double rate = 0;
  const double* history = nullptr;
  Texture texture = {};
};

enum class Limiter : std::uint8_t { none, minmod, van_leer, van_albada, koren, superbee, fading };

/// The value on a face is q[i] + phi(r) (q[i] - q[i-1]) / 2, where r is the downwind difference
/// over the upwind one. Unlimited, phi = (1 - kappa) / 2 + (1 + kappa) r / 2; `koren` is that line
/// cut off at the TVD bounds, and `van_albada` touches it at r = 1. `fading` is that line
/// where the differences are well below `leeway` times the value, and 0 where they are above. It
/// has no kinks, and suits a film that may close. The others have no kappa.
struct Scheme {
  Limiter limiter = Limiter::none;
  double kappa = -1;
  /// In the Jacobian alone, the limiter gives way to second-order upwind where the differences are
  /// below about this fraction of the value. At 0 the Jacobian is exact.
  double resolution = 0;
  /// The limiter acts only where the two differences differ by more than about this fraction of the
  /// value. At 0 it acts everywhere, and the scheme is TVD; otherwise the variation is bounded.
  double leeway = 0;
};

/// How much more leaves a node for each of its neighbours, per unit rise of its own unknown.
/// These make up a column of a five-point matrix: their sum on the diagonal, their negatives off
/// it.
template <class T>
struct Outflows {
  T west;
  T east;
  T south;
  T north;
};

}  // namespace ehlcore
