#include "grid/shear_kernels.hpp"

#include "grid/film_flow.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// Calls body(at, put) for the nodes [begin, end), with whole vectors even if they are fewer.
template <class Body>
void in_whole_vectors(Index begin, Index end, const Body& body) {
  const auto count = min(end - begin, lane_count<Doubles>);
  for (Index next = begin; next < end; next += count) {
    const Index i = min(next, end - count);
    const auto at = [=](const double* field, Index offset = 0) {
      auto values = load_first<Doubles>(field + i + offset, count);
      for (Index k = count; k < lane_count<Doubles>; ++k) values[k] = values[0];
      return values;
    };
    body(at, [=](double* field, Doubles values) { store_first(field + i, values, count); });
  }
}

// The faces of one direction along a row.
struct Faces {
  bool is_east;
  Index next;
  Index left;  // to the nodes on either side, along the face
  Index right;
  double inverse_step;
  double cross_scale;
};

Faces east_faces(const Grid& grid, Index j) {
  return {true, 1, grid.south(j), grid.north(), 1 / grid.hx, 0.25 / grid.hy};
}

Faces north_faces(const Grid& grid) { return {false, grid.nx, -1, 1, 1 / grid.hy, 0.25 / grid.hx}; }

template <class At, class T>
EHLCORE_INLINE auto cross_difference(const Faces& d, const At& at, const T* pressure) {
  return (at(pressure, d.right) - at(pressure, d.left)) +
         (at(pressure, d.next + d.right) - at(pressure, d.next + d.left));
}

void fill_faces(const Faces& d, const Rheology& rheology, const ReynoldsFields& f,
                const double* film, Index begin, Index end, const FaceFlows& out) {
  in_whole_vectors(begin, end, [&](const auto& at, const auto& put) {
    const Doubles normal = (at(f.pressure, d.next) - at(f.pressure)) * d.inverse_step;
    const Doubles cross = cross_difference(d, at, f.pressure) * d.cross_scale;
    if (rheology.sliding == 0 && lane_max(abs(normal) + abs(cross)) == 0) {
      for (double* field : {out.flow, out.by_own_pressure, out.by_next_pressure, out.by_own_film,
                            out.by_next_film, out.by_cross_difference}) {
        put(field, Doubles{});
      }
      return;
    }
    const auto mean = [&](const double* field) { return 0.5 * (at(field) + at(field, d.next)); };
    const Doubles h = mean(film), epsilon = mean(f.epsilon), mass = mean(f.mass);
    const Doubles scale = rheology.stress_scale * h;
    const Doubles sliding = abs(rheology.sliding) / 12 * scale * mass / epsilon;
    const Planar gradient{scale * (d.is_east ? normal : cross),
                          scale * (d.is_east ? cross : normal)};
    const FilmFlow q = film_flow(rheology, gradient, sliding);

    // `driving` is the gradient that would drive the same flow of a Newtonian oil.
    const Doubles driving = 12 * (d.is_east ? q.flow.x : q.flow.y) / scale;
    const Doubles by_normal = 12 * (d.is_east ? q.by_gradient.xx : q.by_gradient.yy);
    const Doubles by_cross = 12 * q.by_gradient.xy;
    const Doubles from_sliding =
        12 * (d.is_east ? q.by_sliding.x : q.by_sliding.y) * sliding / scale;
    const double half = 0.5 * d.inverse_step;
    const Doubles by_epsilon = half * (normal - driving + from_sliding);
    const Doubles by_mass = -half * epsilon * from_sliding / mass;
    const Doubles by_film =
        half * epsilon * (driving - by_normal * normal - by_cross * cross - from_sliding) / h;
    const Doubles by_rise = d.inverse_step * d.inverse_step * epsilon * (1 - by_normal);
    const auto through = [&](const double* of_epsilon, const double* of_mass, Index node) {
      return by_epsilon * at(of_epsilon, node) + by_mass * at(of_mass, node);
    };
    put(out.flow, d.inverse_step * epsilon * (normal - driving));
    put(out.by_own_pressure, through(f.epsilon_by_pressure, f.mass_by_pressure, 0) - by_rise);
    put(out.by_next_pressure, through(f.epsilon_by_pressure, f.mass_by_pressure, d.next) + by_rise);
    put(out.by_own_film, through(f.epsilon_by_film, f.density, 0) + by_film);
    put(out.by_next_film, through(f.epsilon_by_film, f.density, d.next) + by_film);
    put(out.by_cross_difference, -d.inverse_step * d.cross_scale * epsilon * by_cross);
  });
}

void faces(const Grid& grid, const Rheology& rheology, const ReynoldsFields& fields,
           const double* film, Index j, const ThinningFields& out) {
  const Index start = j * grid.nx, last = start + grid.nx - 1;
  if (!grid.is_edge(j))
    fill_faces(east_faces(grid, j), rheology, fields, film, start, last, out.east);
  if (j + 1 < grid.ny) {
    fill_faces(north_faces(grid), rheology, fields, film, start + 1, last, out.north);
  }
}

void add_outflow(const Grid& grid, const ThinningFields& faces, Index j, double* source) {
  const double *east = faces.east.flow, *north = faces.north.flow;
  for (Index i = j * grid.nx + 1; i < (j + 1) * grid.nx - 1; ++i) {
    source[i] += east[i] - east[i - 1];
    // What leaves the axis to the north also leaves it to the south.
    if (!grid.is_line()) source[i] += north[i] + (j == 0 ? north[i] : -north[i - grid.nx]);
  }
}

template <class T>
void derivative(const Grid& grid, const ThinningFields& faces, const double* balanced,
                const Perturbation<T>& change, Index j, T* out) {
  const Faces east = east_faces(grid, j), north = north_faces(grid);
  for_each_vector(j * grid.nx + 1, (j + 1) * grid.nx - 1, [&]<class V>(Index i, V) {
    const auto flow = [&](const Faces& d, const FaceFlows& f, Index face) {
      const auto at = [face](const auto* field, Index offset = 0) {
        return load_as<V>(field + face + offset);
      };
      return at(f.by_own_pressure) * at(change.pressure) +
             at(f.by_next_pressure) * at(change.pressure, d.next) +
             at(f.by_own_film) * (at(change.film) + double{change.offset}) +
             at(f.by_next_film) * (at(change.film, d.next) + double{change.offset}) +
             at(f.by_cross_difference) * cross_difference(d, at, change.pressure);
    };
    V value = flow(east, faces.east, i) - flow(east, faces.east, i - 1);
    if (!grid.is_line()) {
      const V leaving = flow(north, faces.north, i);
      value += leaving + (j == 0 ? leaving : -flow(north, faces.north, i - grid.nx));
    }
    store_as(out + i, load_as<V>(out + i) + load<V>(balanced + i) * value);
  });
}

void shear(const Grid& grid, const Fluid& fluid, const Rheology& rheology, const double* pressure,
           const double* film, Index j, const ShearFields& out) {
  in_whole_vectors(j * grid.nx + 1, (j + 1) * grid.nx - 1, [&](const auto& at, const auto& put) {
    const FluidState<Doubles> oil =
        fluid.knot_count > 0 ? TabulatedLaw{fluid}(at(pressure)) : RoelandsLaw{fluid}(at(pressure));
    const Doubles viscosity =
        fluid.speed *
        exponential(min(oil.log_viscosity, broadcast<Doubles>(largest_log_viscosity)));
    const Doubles h = at(film), scale = rheology.stress_scale * h;
    const Doubles east = at(pressure, 1) - at(pressure), west = at(pressure) - at(pressure, -1);
    const Doubles north = at(pressure, grid.north()) - at(pressure);
    const Doubles south = at(pressure) - at(pressure, grid.south(j));
    const Planar slope{(east + west) * (0.5 / grid.hx), (north + south) * (0.5 / grid.hy)};
    // With these, the work is that of the flows through the faces, even across a spike.
    const Planar kink{(east - west) * (0.5 / grid.hx), (north - south) * (0.5 / grid.hy)};
    const Doubles sliding = abs(rheology.sliding) / 12 * rheology.stress_scale * viscosity / h;
    Doubles stress = sliding;
    Planar driving = slope, driving_kink = kink;
    if (rheology.law != ShearLaw::newtonian) {
      const FilmFlow q = film_flow(rheology, {scale * slope.x, scale * slope.y}, sliding);
      stress = q.mean_stress;
      driving = {12 * q.flow.x / scale, 12 * q.flow.y / scale};
      driving_kink = {12 * q.by_gradient.xx * kink.x, 12 * q.by_gradient.yy * kink.y};
    }
    put(out.stress, rheology.sliding < 0 ? -stress : stress);
    put(out.flow_work, h * h * h / viscosity *
                           (driving.x * slope.x + driving.y * slope.y + driving_kink.x * kink.x +
                            driving_kink.y * kink.y));
  });
}

}  // namespace

const ShearKernels& shear_table() {
  static constexpr ShearKernels table{faces, add_outflow, derivative<double>, derivative<float>,
                                      shear};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
