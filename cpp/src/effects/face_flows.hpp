#pragma once

// The flow between two nodes, as far as it is not that of a Newtonian oil between smooth surfaces.

#include "effects/shear_row.hpp"
#include "grid/face_value.hpp"
#include "grid/faces.hpp"

namespace ehlcore::EHLCORE_ISA {

struct OnFace {
  Doubles film, mass, epsilon;
  Doubles normal, cross;  ///< the gradients that drive the oil, through the face and along it
};

/// The gradient that would drive the same flow of a Newtonian oil, with its derivatives.
struct Driving {
  Doubles gradient;
  Doubles by_normal, by_cross;
  Doubles by_log_sliding;  ///< which grows as the viscosity does
};

/// The film on a face, with twice its derivatives by those of the two nodes.
struct ShearedFilm {
  Doubles film, own_weight, next_weight;
};

/// A closing film is sheared where it is thinnest, or thinning would drain an empty node.
EHLCORE_INLINE ShearedFilm sheared_film(FaceRule rule, Doubles own, Doubles next) {
  const Doubles mean = 0.5 * (own + next);
  if (rule != FaceRule::closing) return {mean, broadcast<Doubles>(1), broadcast<Doubles>(1)};
  const Doubles own_share = own / mean, next_share = next / mean;
  return {own * next_share, next_share * next_share, own_share * own_share};
}

/// drive(faces, OnFace) gives the oil's Driving.
template <class Drive>
void fill_flows(const Faces& d, const FilmState& state, const ReynoldsFields& f, Index j,
                Index begin, Index end, const FaceFlows& out, const Drive& drive) {
  const Grid& grid = state.grid;
  const double sliding = state.conditions.sliding;
  const Texture& texture = state.conditions.texture;
  const OfFilm& through = d.is_east ? texture.along : texture.across;
  const OfFilm& beside = d.is_east ? texture.across : texture.along;
  const double carried_speed = d.is_east ? sliding : 0;
  in_whole_vectors(begin, end, [&](const auto& at, const auto& put) {
    const auto of_column = [&](const double* sizes) { return at(sizes, -j * grid.nx); };
    const Doubles length =
        d.is_east ? broadcast<Doubles>(grid.y.width[j]) : of_column(grid.x.width);
    const Doubles inverse_step =
        d.inverse_step *
        (d.is_east ? of_column(grid.x.closeness) : broadcast<Doubles>(grid.y.closeness[j]));
    const Doubles opening = d.inverse_step * length, cross_scale = d.cross_scale / length;
    const Doubles normal = (at(f.pressure, d.next) - at(f.pressure)) * inverse_step;
    const Doubles cross = cross_difference(d, at, f.pressure) * cross_scale;
    if (!texture && sliding == 0 && lane_max(abs(normal) + abs(cross)) == 0) {
      for (double* field : {out.flow, out.by_own_pressure, out.by_next_pressure, out.by_own_film,
                            out.by_next_film, out.by_cross_difference}) {
        put(field, Doubles{});
      }
      return;
    }
    const auto mean = [&](const double* field) { return 0.5 * (at(field) + at(field, d.next)); };
    const Doubles half = 0.5 * opening, carrying = carried_speed * opening;
    Doubles passage = 1 - Doubles{}, side_passage = passage, drift{};
    if (texture) {
      passage = mean(through.value);
      side_passage = mean(beside.value);
      drift = carrying * mean(texture.drift.value);
    }

    const FaceValue<Doubles> face = face_value(grid.face_rule, f, at, d.next);
    const ShearedFilm sheared = sheared_film(grid.face_rule, at(f.film), at(f.film, d.next));
    const OnFace oil{sheared.film, mean(f.mass), face.epsilon, passage * normal,
                     side_passage * cross};
    const Driving q = drive(d, oil);
    const Doubles epsilon = face.epsilon;
    const Doubles by_epsilon = opening * (normal - q.gradient + q.by_log_sliding);
    const Doubles by_mass = 0.5 * drift - half * epsilon * q.by_log_sliding / oil.mass;
    const Doubles by_mean_film =
        half * epsilon / oil.film *
        (q.gradient - q.by_normal * oil.normal - q.by_cross * oil.cross - q.by_log_sliding);
    const Doubles by_rise = opening * inverse_step * epsilon * (1 - q.by_normal * passage);
    const auto by_pressure = [&](Doubles by_log_fluidity, Index node) {
      return by_epsilon * by_log_fluidity * at(f.log_fluidity_slope, node) +
             by_mass * at(f.mass_by_pressure, node);
    };
    const auto by_film = [&](Doubles of_epsilon, Doubles weight, Index node) {
      const Doubles smooth =
          by_epsilon * of_epsilon + by_mass * at(f.density, node) + by_mean_film * weight;
      if (!texture) return smooth;
      return smooth + 0.5 * carrying * oil.mass * at(texture.drift.slope, node) -
             half * epsilon *
                 (q.by_normal * normal * at(through.slope, node) +
                  q.by_cross * cross * at(beside.slope, node));
    };
    put(out.flow, opening * epsilon * (normal - q.gradient) + drift * oil.mass);
    put(out.by_own_pressure, by_pressure(face.by_own_log_fluidity, 0) - by_rise);
    put(out.by_next_pressure, by_pressure(face.by_other_log_fluidity, d.next) + by_rise);
    put(out.by_own_film, by_film(face.by_own_film, sheared.own_weight, 0));
    put(out.by_next_film, by_film(face.by_other_film, sheared.next_weight, d.next));
    put(out.by_cross_difference, -opening * cross_scale * epsilon * q.by_cross * side_passage);
    if (!texture) return;
    put(out.by_own_oil, 0.5 * drift * at(f.mass_by_pressure));
    put(out.by_next_oil, 0.5 * drift * at(f.mass_by_pressure, d.next));
  });
}

/// FilmModel::fill_faces.
template <class Drive>
void fill_face_row(const FilmState& state, const ReynoldsFields& fields, Index j,
                   const FaceFields& faces, const Drive& drive) {
  const Grid& grid = state.grid;
  const Index start = j * grid.nx, last = start + grid.nx - 1;
  if (!grid.is_edge(j))
    fill_flows(east_faces(grid, j), state, fields, j, start, last, faces.east, drive);
  if (j + 1 < grid.ny)
    fill_flows(north_faces(grid), state, fields, j, start + 1, last, faces.north, drive);
}

}  // namespace ehlcore::EHLCORE_ISA
