// Shear thinning, as a flow between the nodes on top of the Newtonian one.

#include "effects/shear_row.hpp"
#include "effects/thinning_flow.hpp"
#include "grid/face_value.hpp"
#include "grid/faces.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

void fill_flows(const Faces& d, const Rheology& rheology, const FilmState& state,
                const ReynoldsFields& f, Index j, Index begin, Index end, const FaceFlows& out) {
  const Grid& grid = state.grid;
  const double sliding_speed = abs(state.conditions.sliding);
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
    if (sliding_speed == 0 && lane_max(abs(normal) + abs(cross)) == 0) {
      for (double* field : {out.flow, out.by_own_pressure, out.by_next_pressure, out.by_own_film,
                            out.by_next_film, out.by_cross_difference}) {
        put(field, Doubles{});
      }
      return;
    }
    const auto mean = [&](const double* field) { return 0.5 * (at(field) + at(field, d.next)); };
    const FaceValue<Doubles> face = face_value(grid.face_rule, f, at, d.next);
    const Doubles h = mean(f.film), epsilon = face.epsilon, mass = mean(f.mass);
    const Doubles scale = rheology.stress_scale * h;
    const Doubles sliding = sliding_speed / 12 * scale * mass / epsilon;
    const Planar gradient{scale * (d.is_east ? normal : cross),
                          scale * (d.is_east ? cross : normal)};
    const FilmFlow q = film_flow(rheology, gradient, sliding);

    // `driving` is the gradient that would drive the same flow of a Newtonian oil.
    const Doubles driving = 12 * (d.is_east ? q.flow.x : q.flow.y) / scale;
    const Doubles by_normal = 12 * (d.is_east ? q.by_gradient.xx : q.by_gradient.yy);
    const Doubles by_cross = 12 * q.by_gradient.xy;
    const Doubles from_sliding =
        12 * (d.is_east ? q.by_sliding.x : q.by_sliding.y) * sliding / scale;
    const Doubles half = 0.5 * opening;
    const Doubles by_epsilon = opening * (normal - driving + from_sliding);
    const Doubles by_mass = -half * epsilon * from_sliding / mass;
    const Doubles by_film =
        half * epsilon * (driving - by_normal * normal - by_cross * cross - from_sliding) / h;
    const Doubles by_rise = opening * inverse_step * epsilon * (1 - by_normal);
    const auto by_pressure = [&](Doubles by_log_fluidity, Index node) {
      return by_epsilon * by_log_fluidity * at(f.log_fluidity_slope, node) +
             by_mass * at(f.mass_by_pressure, node);
    };
    put(out.flow, opening * epsilon * (normal - driving));
    put(out.by_own_pressure, by_pressure(face.by_own_log_fluidity, 0) - by_rise);
    put(out.by_next_pressure, by_pressure(face.by_other_log_fluidity, d.next) + by_rise);
    put(out.by_own_film, by_epsilon * face.by_own_film + by_mass * at(f.density) + by_film);
    put(out.by_next_film,
        by_epsilon * face.by_other_film + by_mass * at(f.density, d.next) + by_film);
    put(out.by_cross_difference, -opening * cross_scale * epsilon * by_cross);
  });
}

class Thinning final : public FilmModel {
 public:
  explicit Thinning(const Rheology& rheology) : rheology_(rheology) {}

  void fill_nodes(const FilmState& state, Index begin, Index end,
                  const ReynoldsFields& fields) const override {
    newtonian_->fill_nodes(state, begin, end, fields);
  }

  [[nodiscard]] bool has_face_flows() const override { return true; }

  void fill_faces(const FilmState& state, const ReynoldsFields& fields, Index j,
                  const FaceFields& faces) const override {
    const Grid& grid = state.grid;
    const Index start = j * grid.nx, last = start + grid.nx - 1;
    if (!grid.is_edge(j)) {
      fill_flows(east_faces(grid, j), rheology_, state, fields, j, start, last, faces.east);
    }
    if (j + 1 < grid.ny) {
      fill_flows(north_faces(grid), rheology_, state, fields, j, start + 1, last, faces.north);
    }
  }

  void fill_shear(const FilmState& state, Index j, const ShearFields& out) const override {
    fill_shear_row(state, j, out, [&](Doubles film, const Shear& newtonian) -> Shear {
      const Doubles scale = rheology_.stress_scale * film;
      const FilmFlow q =
          film_flow(rheology_, {scale * newtonian.slope.x, scale * newtonian.slope.y},
                    rheology_.stress_scale * newtonian.stress);
      return {q.mean_stress / rheology_.stress_scale,
              {12 * q.flow.x / scale, 12 * q.flow.y / scale},
              {12 * q.by_gradient.xx * newtonian.kink.x, 12 * q.by_gradient.yy * newtonian.kink.y}};
    });
  }

 private:
  Rheology rheology_;
  std::unique_ptr<FilmModel> newtonian_ = newtonian_film();
};

}  // namespace

std::unique_ptr<FilmModel> thinning_film(const Rheology& rheology) {
  return std::make_unique<Thinning>(rheology);
}

}  // namespace ehlcore::EHLCORE_ISA
