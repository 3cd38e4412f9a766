#include "grid/reynolds_kernels.hpp"

#include "grid/differences.hpp"
#include "grid/faces.hpp"
#include "grid/limiters.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// Blends the unlimited slope with the limited one, whose weights are given. Returns the weight of
// the value itself.
template <class V>
EHLCORE_INLINE V relax_limiter(const Scheme& scheme, V value, V behind, V ahead,
                               SlopeWeights<V>& weights) {
  const SlopeWeights<V> free = slope_weights({Limiter::none, scheme.kappa}, behind, ahead);
  const V upwind = weights.upwind - free.upwind, downwind = weights.downwind - free.downwind;
  const V bend = ahead - behind, allowed = scheme.leeway * value;
  const V bend_cubed = bend * bend * bend, allowed_cubed = allowed * allowed * allowed;
  const V scale = 1 / (bend_cubed * bend + allowed_cubed * allowed + 1e-300);
  const V share = bend_cubed * bend * scale, change = 4 * (upwind * behind + downwind * ahead);
  const V by_bend = change * (1 - share) * (bend_cubed * scale);
  weights = {free.upwind + share * upwind - by_bend, free.downwind + share * downwind + by_bend};
  return -change * share * scheme.leeway * (allowed_cubed * scale);
}

// Lets the unlimited slope fade where it is not small beside the value. Returns as above.
template <class V>
EHLCORE_INLINE V fade_slope(const Scheme& scheme, V value, V behind, V ahead,
                            SlopeWeights<V>& weights) {
  const double upwind = (1 - scheme.kappa) / 2, downwind = (1 + scheme.kappa) / 2;
  const V allowed = scheme.leeway * scheme.leeway * value * value;
  const V scale = 1 / (allowed + upwind * behind * behind + downwind * ahead * ahead + 1e-300);
  const V share = allowed * scale, fall = 2 * (upwind * behind + downwind * ahead) * scale;
  weights = {upwind * share * (1 - fall * behind), downwind * share * (1 - fall * ahead)};
  return fall * (1 - share) * scheme.leeway * scheme.leeway * value;
}

// A limiter's derivatives mean nothing for a step that is larger than the differences it compares.
void blur_slopes(const ReynoldsFields& f, double resolution, Index first, Index last) {
  for_each_vector(first, last, [&]<class V>(Index i, V) {
    const V q = load<V>(f.mass + i);
    const V behind = q - load<V>(f.mass + i - 1), ahead = load<V>(f.mass + i + 1) - q;
    const V noise = resolution * resolution * q * q;
    const V trust = 1 - noise / (noise + behind * behind + ahead * ahead);
    store(f.upwind_weight + i, 1 + trust * (load<V>(f.upwind_weight + i) - 1));
    store(f.downwind_weight + i, trust * load<V>(f.downwind_weight + i));
  });
}

[[gnu::flatten]] void residual(const Grid& grid, const Scheme& any_scheme,
                               const Conditions& conditions, Openings openings,
                               const double* source, Index j, const ReynoldsFields& fields) {
  const Scheme scheme = any_scheme;
  const ReynoldsFields f = fields;
  const Differences<double> differences(grid, conditions, j);
  const Index first = j * grid.nx + 1, last = (j + 1) * grid.nx - 1;
  f.downwind_weight[first - 1] = openings.upwind_inlet ? 0 : 1;
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    const V q = load<V>(f.mass + i);
    const V behind = q - load<V>(f.mass + i - 1), ahead = load<V>(f.mass + i + 1) - q;
    SlopeWeights<V> weights = slope_weights(scheme, behind, ahead);
    V by_value{};
    if (scheme.limiter == Limiter::fading) {
      by_value = fade_slope(scheme, q, behind, ahead, weights);
    } else if (scheme.leeway > 0) {
      by_value = relax_limiter(scheme, q, behind, ahead, weights);
    }
    store(f.value_weight + i, by_value);
    store(f.upwind_weight + i, weights.upwind);
    store(f.downwind_weight + i, weights.downwind);
  });
  if (openings.upwind_outlet) {
    f.upwind_weight[last - 1] = f.downwind_weight[last - 1] = f.value_weight[last - 1] = 0;
  }
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    const auto at = loader<V>(i);
    const auto outflow = [&](const FaceValue<V>& face, Index to) {
      return face.epsilon * (at(f.pressure) - at(f.pressure, to));
    };
    V value = differences.transport<V>(f, i, f.mass + i) + differences.over_faces<V>(f, i, outflow);
    if (source != nullptr) value += load<V>(source + i);
    store(f.residual + i, value);
  });
  if (scheme.resolution > 0 && scheme.limiter != Limiter::none && scheme.leeway == 0)
    blur_slopes(f, scheme.resolution, first, last);
}

// The change of epsilon times the pressure's drop, from node i to the one that `to` leads to.
template <class V, class T>
EHLCORE_INLINE V flow_change(FaceRule rule, const JacobianFields<T>& f,
                             const Perturbation<T>& change, Index i, Index to) {
  const auto at = loader<V>(i);
  const FaceValue<V> face = face_value(rule, f, at, to);
  const V own = at(change.pressure), other = at(change.pressure, to);
  const V epsilon = face.by_own_log_fluidity * (at(f.log_fluidity_slope) * own) +
                    face.by_other_log_fluidity * (at(f.log_fluidity_slope, to) * other) +
                    face.by_own_film * (at(change.film) + change.offset) +
                    face.by_other_film * (at(change.film, to) + change.offset);
  return face.epsilon * (own - other) + epsilon * (at(f.pressure) - at(f.pressure, to));
}

template <class Wide, FaceRule Rule, class T = Scalar<Wide>>
[[gnu::flatten]] void derivative_by(const Grid& grid, const Conditions& conditions,
                                    const JacobianFields<T>& fields,
                                    const Perturbation<T>& any_change, Index begin, Index end,
                                    T* out) {
  [[maybe_unused]] const FlushSubnormals flush;
  const JacobianFields<T> f = fields;
  const Perturbation<T> change = any_change;
  const Index nx = grid.nx;
  T *mass = change.work + 1, *east = mass + nx, *south = east + nx, *north = south + nx;
  mass[-1] = 0;
  bool knows_south = false;
  for (Index j = begin; j < end; ++j) {
    if (grid.is_edge(j)) continue;
    const Differences<T> d(grid, conditions, j);
    const Index start = j * nx;
    cover_with_vectors<Wide>(0, nx, [&]<class V>(Index k, V) {
      const auto at = loader<V>(start + k);
      store(mass + k, at(f.mass_by_pressure) * at(change.unknown) +
                          at(f.density) * (at(change.film) + change.offset));
    });
    // All that passes each face along the row, with the oil that the surfaces carry.
    cover_with_vectors<Wide>(0, nx - 1, [&]<class V>(Index k, V) {
      // A row of a plane is too short for the hardware to follow so many fields by itself.
      if (d.north != 0) {
        for (const T* field : {f.pressure, f.film, f.root_fluidity, f.log_fluidity_slope,
                               change.pressure, change.film})
          prefetch(field, start + k + nx);
        prefetch(f.balanced, start + k);
        prefetch(out, start + k);
      }
      const V carried = load<V>(mass + k) + T{0.5} * d.template slope<V>(f, start + k, mass + k);
      const V driven = flow_change<V>(Rule, f, change, start + k, 1);
      store(east + k, d.transit_rate * carried + d.along * load<V>(f.closeness + k) * driven);
    });
    if (d.north != 0 && !knows_south) {
      cover_with_vectors<Wide>(1, nx - 1, [&]<class V>(Index k, V) {
        store(south + k, -flow_change<V>(Rule, f, change, start + k, d.south));
      });
    }
    cover_with_vectors<Wide>(1, nx - 1, [&]<class V>(Index k, V) {
      V by_width = d.core_rate * load<V>(mass + k);
      if (d.north != 0) {
        for (const T* field :
             {f.mass_by_pressure, f.density, f.upwind_weight, f.downwind_weight, f.value_weight})
          prefetch(field, start + k + nx);
        const V leaving = flow_change<V>(Rule, f, change, start + k, d.north);
        by_width += d.northward * leaving - d.southward * load<V>(south + k);
        store(north + k, leaving);
      }
      const V value = load<V>(east + k) - load<V>(east + k - 1) + load<V>(f.width + k) * by_width;
      store(out + start + k, value * load<V>(f.balanced + start + k));
    });
    T* const spent = south;
    south = north;
    north = spent;
    knows_south = true;
  }
}

template <class Wide, class T = Scalar<Wide>>
void derivative(const Grid& grid, const Conditions& conditions, const JacobianFields<T>& fields,
                const Perturbation<T>& change, Index begin, Index end, T* out) {
  constexpr Derivative<T> kernels[]{derivative_by<Wide, FaceRule::mean>,
                                    derivative_by<Wide, FaceRule::integral>,
                                    derivative_by<Wide, FaceRule::closing>};
  kernels[static_cast<std::size_t>(grid.face_rule)](grid, conditions, fields, change, begin, end,
                                                    out);
}

void add_outflow(const Grid& grid, const FaceFields& faces, Index j, double* source) {
  const double *east = faces.east.flow, *north = faces.north.flow;
  for (Index i = j * grid.nx + 1; i < (j + 1) * grid.nx - 1; ++i) {
    source[i] += east[i] - east[i - 1];
    // What leaves the axis to the north also leaves it to the south.
    if (!grid.is_line()) source[i] += north[i] + (j == 0 ? north[i] : -north[i - grid.nx]);
  }
}

template <class T>
void add_face_derivative(const Grid& grid, const FaceFields& faces, const double* balanced,
                         const Perturbation<T>& change, Index j, T* out) {
  const Faces east = east_faces(grid, j), north = north_faces(grid);
  for_each_vector(j * grid.nx + 1, (j + 1) * grid.nx - 1, [&]<class V>(Index i, V) {
    const auto flow = [&](const Faces& d, const FaceFlows& f, Index face) {
      const auto at = [face](const auto* field, Index offset = 0) {
        return load_as<V>(field + face + offset);
      };
      const auto oil = [&](Index to) { return at(change.unknown, to) - at(change.pressure, to); };
      const V by_oil = d.is_east && change.unknown != change.pressure
                           ? at(f.by_own_oil) * oil(0) + at(f.by_next_oil) * oil(1)
                           : V{};
      return by_oil + at(f.by_own_pressure) * at(change.pressure) +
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

template <FaceRule Rule>
void local_jacobian_by(const Grid& grid, const Conditions& conditions, const ReynoldsFields& fields,
                       const FaceFields* faces, const double* is_pressure,
                       const LocalWedge& any_wedge, Index j, const LocalRow& any_row) {
  const LocalRow row = any_row;
  const ReynoldsFields f = fields;
  const Differences<double> d(grid, conditions, j);
  const double weight = any_wedge.weight, compliance = any_wedge.compliance;
  const double* own = any_wedge.compliances;
  const Index start = j * grid.nx;
  cover_with_vectors(start + 1, start + grid.nx - 1, [&]<class V>(Index i, V zero) {
    const auto at = loader<V>(i);
    const Outflows<V> shape = d.shapes<V>(i);
    const Outflows<V> added =
        faces == nullptr ? Outflows<V>{} : face_outflows<V>(*faces, i, d.south);
    const V has_pressure = is_pressure == nullptr ? broadcast<V>(1) : at(is_pressure);
    const auto diffusion = [&](Index to, V scale, V more) __attribute__((always_inline)) {
      const FaceValue<V> face = face_value(Rule, f, at, to);
      const V drop = at(f.pressure) - at(f.pressure, to);
      const V slope = face.epsilon + face.by_own_log_fluidity * at(f.log_fluidity_slope) * drop;
      return has_pressure * max(scale * slope + more, zero);
    };
    const V yielding = own == nullptr ? broadcast<V>(compliance) : load<V>(own + i - start);
    const V capacity = at(f.mass_by_pressure) + yielding * at(f.density);
    store(row.outflows.west + i - start, diffusion(-1, shape.west, added.west));
    store(row.outflows.east + i - start,
          diffusion(1, shape.east, added.east) + weight * d.transit_rate * capacity);
    store(row.outflows.south + i - start, diffusion(d.south, shape.south, added.south));
    store(row.outflows.north + i - start, diffusion(d.north, shape.north, added.north));
    store(row.storage + i - start, d.rate<V>(i) * capacity);
  });
}

void local_jacobian(const Grid& grid, const Conditions& conditions, const ReynoldsFields& fields,
                    const FaceFields* faces, const double* is_pressure, const LocalWedge& wedge,
                    Index j, const LocalRow& row) {
  constexpr decltype(ReynoldsKernels::local_jacobian) kernels[]{
      local_jacobian_by<FaceRule::mean>, local_jacobian_by<FaceRule::integral>,
      local_jacobian_by<FaceRule::closing>};
  kernels[static_cast<std::size_t>(grid.face_rule)](grid, conditions, fields, faces, is_pressure,
                                                    wedge, j, row);
}

void line_film_jacobian(const Grid& grid, const Conditions& conditions,
                        const ReynoldsFields& fields, const FaceFields* faces, double* out) {
  const ReynoldsFields f = fields;
  const Differences<double> d(grid, conditions, 0);
  const FaceRule rule = grid.face_rule;
  cover_with_vectors(1, grid.nx - 1, [&]<class V>(Index i, V) {
    const auto at = loader<V>(i);
    const Outflows<V> shape = d.shapes<V>(i);
    const FaceValue<V> west = face_value(rule, f, at, -1), east = face_value(rule, f, at, 1);
    const V westward = shape.west * (at(f.pressure) - at(f.pressure, -1));
    const V eastward = shape.east * (at(f.pressure) - at(f.pressure, 1));
    V before = west.by_other_film * westward - at(f.density, -1) * d.transit_rate;
    V own = west.by_own_film * westward + east.by_own_film * eastward +
            at(f.density) * (d.transit_rate + d.rate<V>(i));
    V after = east.by_other_film * eastward;
    if (faces != nullptr) {
      before -= at(faces->east.by_own_film, -1);
      own += at(faces->east.by_own_film) - at(faces->east.by_next_film, -1);
      after += at(faces->east.by_next_film);
    }
    for (Index k = 0; k < lane_count<V>; ++k) {
      double* node = out + 3 * (i + k);
      node[0] = lane(before, k);
      node[1] = lane(own, k);
      node[2] = lane(after, k);
    }
  });
}

}  // namespace

const ReynoldsKernels& reynolds_table() {
  static constexpr ReynoldsKernels table{add_outflow,
                                         residual,
                                         {derivative<Doubles>, add_face_derivative<double>},
                                         {derivative<Floats>, add_face_derivative<float>},
                                         local_jacobian,
                                         line_film_jacobian};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
