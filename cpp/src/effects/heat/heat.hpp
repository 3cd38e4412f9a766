#pragma once

// A film that its own shear and compression heat, between two bodies that conduct.
//
// The temperature is a polynomial across the film, on a column at the face between each node and
// the next along x. There the pressure gradient is that of the flow which passes, so the heat is
// exactly the work that the pressure does. Temperatures are rises over the inlet's, in kelvin.

#include <array>
#include <limits>
#include <memory>
#include <vector>

#include "effects/effects.hpp"

namespace ehlcore {

constexpr Index most_layers = 33;

/// Lobatto's points across the film, from the second body at -1/2 to the first at 1/2.
struct Layers {
  std::vector<double> height;
  std::vector<double> weight;
  std::vector<double> derivative;  ///< a square matrix
  std::vector<double> integral;    ///< the same, from the second body
  std::vector<double> damping;  ///< the same: a conduction that acts on the highest degrees alone
};

/// How the oil differs from one at the inlet's temperature.
struct OilKnot {
  float log_fluidity;
  float density;
  float expansion;  ///< the heat of compression for each mass
  float conductivity;
  float capacity;
};

/// Knot (i, j) lies at P = p0 (exp(i pressure_step) - 1), and at a temperature of
/// inlet exp((j - inlet_knot) temperature_step). The knots must outlive every use.
struct OilTable {
  const OilKnot* knots;
  Index pressures;
  Index temperatures;
  Index inlet_knot;
  double p0;
  double pressure_step;
  double temperature_step;
  double inlet;
};

struct HeatedBody {
  double resistance;  ///< a over its conductivity, divided by the same for the unit film of oil
  double peclet;      ///< at the unit of speed
  double bulk;
  double layer = 0;  ///< the depth of the body, in X, that resists as much as its coating adds
};

/// The eigenvectors of conduction along y in a body, and minus their eigenvalues. A line has one,
/// whose value stands for the depth at which its heat is drawn off.
struct CrossModes {
  std::vector<double> squares;
  std::vector<double> to_modes;  ///< a row for each row of the grid
  std::vector<double> to_rows;   ///< a row for each mode
  double usual_square;           ///< of a mode as wide as the contact
};

/// What stays the same on one grid. Pairs are for the first body and the second.
struct HeatProblem {
  Layers layers;
  OilTable oil;
  double peclet;    ///< convection over conduction across the unit film
  double brinkman;  ///< in kelvin, the same for the work of the unit stress
  std::array<HeatedBody, 2> bodies;
  CrossModes modes;
  /// The share of each column, and of each row, in which heat is made and passed on.
  std::vector<double> heated_columns, heated_rows;
  /// For each column, over how many on either side the change of the flow along x is taken.
  std::vector<Index> reach;
  Index centre_row;          ///< the first at or beyond y = 0
  double heated_length = 0;  ///< how far heat is followed along x; the model finds it
};

/// The arrays must outlive the linearization. Temperatures are indexed [column][layer][row].
struct HeatState {
  const double* temperature = nullptr;
  double sliding = 0;  ///< u1 - u2 along the grid's x
  Rheology rheology;   ///< Newtonian if its scale is 0
  /// The stress that heats is at most limit + limit_slope P.
  double limit = std::numeric_limits<double>::infinity();
  double limit_slope = 0;
  double share = 1;  ///< of the heat, and of the bodies' own warmth
  /// Of the sliding's heat, the share that is made where the oil shears. The rest is spread evenly.
  double focus = 1;
  /// For a start under a fixed pressure. It ignores the gradient, under which heat could run away,
  /// and its derivatives ignore that heat changes the flow.
  bool only_slides = false;
  bool is_held = false;  ///< a Newton step leaves the temperature as it is
  /// Each time derivative is Conditions::rate times the value, less these. They may be null.
  const double* temperature_history = nullptr;
  const double* pressure_history = nullptr;
};

/// Fields on the grid, whose node i holds the value of the column after it.
enum class HeatField : std::uint8_t {
  stress,       ///< along x at mid-film
  dissipation,  ///< in the unit of stress times speed
  into_first,   ///< the heat, in the same unit
  into_second,
  wetness,  ///< 1 under pressure, 0 where there is none
  density,  ///< the mean, over that at the inlet's temperature
  runaway,  ///< the most by which a layer's warmth adds to itself; near 1 the layers are too few
  count,
};

class HeatedFilm : public FilmModel {
 public:
  /// For the next linearization.
  virtual void set(const HeatState& state) = 0;
  /// Of the latest one.
  [[nodiscard]] virtual const double* field(HeatField which) const = 0;
};

/// For one grid, whose axes must outlive the result.
EHLCORE_FOR_EACH_ISA(std::unique_ptr<HeatedFilm> heated_film(const Grid& grid, const Slabs& slabs,
                                                             HeatProblem problem, int threads))

}  // namespace ehlcore
