#pragma once

// Where physics plugs in. The models are in effects/. Unless they have unknowns of their own, they
// keep no state between calls and start no threads: Reynolds owns the fields, and calls a model for
// several rows at once. Across ranks a model sees this rank's columns and their ghosts as one grid,
// so one that looks no further than two nodes along x needs to know nothing of ranks.

#include "elastic/convolution.hpp"
#include "grid/fields.hpp"
#include "grid/film_unknowns.hpp"
#include "grid/model.hpp"

namespace ehlcore {

/// What the models are asked about.
struct FilmState {
  Grid grid;
  Fluid fluid;
  Conditions conditions;
  const double* pressure;
  const double* film;
};

/// How oil flows through a full gap, and how it shears.
class FilmModel {
 public:
  virtual ~FilmModel() = default;

  /// Fills the fields from `pressure` to `mass_by_pressure`, for the nodes [begin, end).
  virtual void fill_nodes(const FilmState& state, Index begin, Index end,
                          const ReynoldsFields& fields) const = 0;

  /// Whether part of the flow is not epsilon times the pressure gradient.
  [[nodiscard]] virtual bool has_face_flows(const Conditions& /*conditions*/) const {
    return false;
  }
  /// Fills that part for the faces of row j, which may be an edge, once all nodes are filled.
  virtual void fill_faces(const FilmState& /*state*/, const ReynoldsFields& /*fields*/, Index /*j*/,
                          const FaceFields& /*faces*/) const {}

  /// Null, unless it has some. Then those give the flows at the faces, and the shear.
  [[nodiscard]] virtual FilmUnknowns* unknowns() const { return nullptr; }

  /// Fills row j, but for its ends.
  virtual void fill_shear(const FilmState& /*state*/, Index /*j*/,
                          const ShearFields& /*out*/) const {}
};

/// What else resists a rise of a node's pressure, besides epsilon.
struct Resistance {
  const FaceFields* faces;  ///< may be null
  double compliance;        ///< a node's deformation under its own pressure
};

/// What happens where the pressure falls to zero. One of the two calls on a row fills
/// `pressurized`.
class Cavitation {
 public:
  virtual ~Cavitation() = default;

  [[nodiscard]] virtual Openings openings() const { return {}; }
  /// Before the residual of row j is found, when the fields are those of a full film.
  virtual void prepare_row(const FilmState& /*state*/, Index /*j*/,
                           const ReynoldsFields& /*fields*/) const {}
  /// After it is found.
  virtual void finish_row(const FilmState& /*state*/, const Resistance& /*resistance*/, Index /*j*/,
                          const ReynoldsFields& /*fields*/) const {}
  /// Collective, after all rows: goes on with whatever finish_row() carries along them.
  virtual void join_rows(const FilmState& /*state*/, const Resistance& /*resistance*/,
                         const Chain& /*chain*/, const ReynoldsFields& /*fields*/) const {}

  /// Whether F = 0 holds at the nodes without pressure too, for an unknown of the model's own.
  [[nodiscard]] virtual bool has_own_unknown() const { return false; }
  /// Turns `values` at the nodes [begin, end) from a Newton step's changes of the unknowns into the
  /// model's own field after `share` of that step, which ends at `new_film`.
  virtual void advance(const ReynoldsFields& /*fields*/, const double* /*new_film*/,
                       double /*share*/, Index /*begin*/, Index /*end*/, double* /*values*/) const {
  }
};

/// Pressure that the oil does not carry, as a law of the film gives it. With the oil's, it deforms
/// the bodies and bears the load. It and its slope are zero on the edge.
struct SolidContact {
  const double* pressure;
  const double* by_film;  ///< <= 0
  /// If the film is not the distance between the surfaces: that, and the film's derivative by it.
  const double* separation = nullptr;
  const double* opening = nullptr;
  /// If the surface is at its hardness anywhere: how far each node sinks under a unit of pressure.
  const double* yielding = nullptr;
  /// Changes of a film count beside the film plus this, so that a dry spot's do not hold a step up.
  double slight_film = 0;
};

/// How the bodies deform.
class ElasticKernel {
 public:
  virtual ~ElasticKernel() = default;

  /// The displacement so many rows and columns away from a cell under unit pressure.
  [[nodiscard]] virtual EvenKernel on(const Grid& grid) const = 0;
};

}  // namespace ehlcore
