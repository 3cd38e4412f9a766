#include "grid/reynolds_kernels.hpp"

#include "grid/differences.hpp"
#include "grid/faces.hpp"
#include "grid/limiters.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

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

void residual(const Grid& grid, const Scheme& any_scheme, const Conditions& conditions,
              Openings openings, const double* source, Index j, const ReynoldsFields& fields) {
  const Scheme scheme = any_scheme;
  const ReynoldsFields f = fields;
  const Differences<double> differences(grid, conditions, j);
  const Index first = j * grid.nx + 1, last = (j + 1) * grid.nx - 1;
  f.downwind_weight[first - 1] = openings.upwind_inlet ? 0 : 1;
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    const V q = load<V>(f.mass + i);
    const SlopeWeights<V> weights =
        slope_weights(scheme, q - load<V>(f.mass + i - 1), load<V>(f.mass + i + 1) - q);
    store(f.upwind_weight + i, weights.upwind);
    store(f.downwind_weight + i, weights.downwind);
  });
  if (openings.upwind_outlet) f.upwind_weight[last - 1] = f.downwind_weight[last - 1] = 0;
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    V value = differences.transport<V>(f.mass + i, f.upwind_weight + i, f.downwind_weight + i) +
              differences.diffusion<V>(f.epsilon + i, f.pressure + i);
    if (source != nullptr) value += load<V>(source + i);
    store(f.residual + i, value);
  });
  if (scheme.resolution > 0 && scheme.limiter != Limiter::none)
    blur_slopes(f, scheme.resolution, first, last);
}

template <class Wide, class T = Scalar<Wide>>
void derivative(const Grid& grid, const Conditions& conditions, const JacobianFields<T>& fields,
                const Perturbation<T>& any_change, Index begin, Index end, T* out) {
  [[maybe_unused]] const FlushSubnormals flush;
  const JacobianFields<T> f = fields;
  const Perturbation<T> change = any_change;
  const Index first = max<Index>(begin - 1, 0) * grid.nx, last = min(end + 1, grid.ny) * grid.nx;
  T* epsilon = change.work;
  T* mass = epsilon + (last - first) + 1;
  mass[-1] = 0;
  cover_with_vectors<Wide>(first, last, [&]<class V>(Index i, V) {
    const V p = load<V>(change.pressure + i), h = load<V>(change.film + i) + change.offset;
    store(epsilon + (i - first),
          load<V>(f.epsilon_by_pressure + i) * p + load<V>(f.epsilon_by_film + i) * h);
    store(mass + (i - first), load<V>(f.mass_by_pressure + i) * load<V>(change.unknown + i) +
                                  load<V>(f.density + i) * h);
  });
  for (Index j = begin; j < end; ++j) {
    if (grid.is_edge(j)) continue;
    const Differences<T> d(grid, conditions, j);
    cover_with_vectors<Wide>(j * grid.nx + 1, (j + 1) * grid.nx - 1, [&]<class V>(Index i, V) {
      const V value =
          d.template transport<V>(mass + (i - first), f.upwind_weight + i, f.downwind_weight + i) +
          d.template diffusion<V>(f.epsilon + i, change.pressure + i) +
          d.template diffusion<V>(epsilon + (i - first), f.pressure + i);
      store(out + i, value * load<V>(f.balanced + i));
    });
  }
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

void local_jacobian(const Grid& grid, const Conditions& conditions, const ReynoldsFields& fields,
                    const FaceFields* faces, const double* is_pressure, const LocalWedge& any_wedge,
                    Index j, const LocalRow& row) {
  const ReynoldsFields f = fields;
  const Differences<double> d(grid, conditions, j);
  const double weight = any_wedge.weight, compliance = any_wedge.compliance;
  const Index start = j * grid.nx;
  cover_with_vectors(start + 1, start + grid.nx - 1, [&]<class V>(Index i, V zero) {
    const auto at = [i](const double* field, Index offset = 0) {
      return load<V>(field + i + offset);
    };
    const Outflows<V> added =
        faces == nullptr ? Outflows<V>{} : face_outflows<V>(*faces, i, d.south);
    const V has_pressure = is_pressure == nullptr ? broadcast<V>(1) : at(is_pressure);
    const auto diffusion = [&](Index offset, double scale, V more) {
      const V drop = at(f.pressure) - at(f.pressure, offset);
      const V sum = at(f.epsilon) + at(f.epsilon, offset) + at(f.epsilon_by_pressure) * drop;
      return has_pressure * max(scale * sum + more, zero);
    };
    const V capacity = at(f.mass_by_pressure) + compliance * at(f.density);
    store(row.outflows.west + i - start, diffusion(-1, d.x_scale, added.west));
    store(row.outflows.east + i - start,
          diffusion(1, d.x_scale, added.east) + weight * d.transit_rate * capacity);
    store(row.outflows.south + i - start, diffusion(d.south, d.y_scale, added.south));
    store(row.outflows.north + i - start, diffusion(d.north, d.y_scale, added.north));
    store(row.storage + i - start, d.rate * capacity);
  });
}

}  // namespace

const ReynoldsKernels& reynolds_table() {
  static constexpr ReynoldsKernels table{add_outflow,
                                         residual,
                                         {derivative<Doubles>, add_face_derivative<double>},
                                         {derivative<Floats>, add_face_derivative<float>},
                                         local_jacobian};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
