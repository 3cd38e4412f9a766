#include "grid/reynolds_kernels.hpp"

#include "grid/fluid_laws.hpp"
#include "grid/limiters.hpp"
#include "grid/shear_kernels.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class Law>
void fill_fluid_fields(const Law& law, double speed, const double* pressure, const double* film,
                       Index begin, Index end, const ReynoldsFields& fields) {
  const ReynoldsFields f = fields;
  cover_with_vectors(begin, end, [&]<class V>(Index i, V) {
    const V p = load<V>(pressure + i), h = load<V>(film + i);
    const FluidState<V> oil = law(p);
    const V fluidity = exponential(-min(oil.log_viscosity, broadcast<V>(largest_log_viscosity)));
    // A relaxation method may pass through a negative film, in which nothing flows.
    const V conductance = max(h, V{}) * h * fluidity * (1 / speed);
    store(f.pressure + i, p);
    store(f.epsilon + i, oil.density * h * conductance);
    store(f.epsilon_by_pressure + i,
          h * conductance * (oil.density_slope - oil.density * oil.log_viscosity_slope));
    store(f.epsilon_by_film + i, 3 * oil.density * conductance);
    store(f.density + i, oil.density);
    store(f.mass + i, oil.density * h);
    store(f.mass_by_pressure + i, oil.density_slope * h);
  });
}

void fluid_fields(const Fluid& fluid, const double* pressure, const double* film, Index begin,
                  Index end, const ReynoldsFields& fields) {
  if (fluid.knot_count > 0) {
    fill_fluid_fields(TabulatedLaw{fluid}, fluid.speed, pressure, film, begin, end, fields);
  } else {
    fill_fluid_fields(RoelandsLaw{fluid}, fluid.speed, pressure, film, begin, end, fields);
  }
}

void drain(const Grid& grid, const Conditions& conditions, Index j, const ReynoldsFields& fields) {
  const ReynoldsFields f = fields;
  const Index inlet = j * grid.nx;
  if (f.mass[inlet] > conditions.oil_layer) {
    f.mass[inlet] = conditions.oil_layer;
    f.density[inlet] = 0;
  }
  for_each_vector(inlet + 1, inlet + grid.nx - 1, [&]<class V>(Index i, V zero) {
    const V fill = load<V>(conditions.fill + i), full = load<V>(f.mass + i);
    const auto pressurized = fill >= 1;
    store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
    store(f.mass + i, fill * full);
    store(f.mass_by_pressure + i, pressurized ? load<V>(f.mass_by_pressure + i) : full);
    store(f.density + i, pressurized ? load<V>(f.density + i) : zero);
  });
}

// The difference operators along one row.
template <class T>
class Differences {
 public:
  Differences(const Grid& grid, const Conditions& conditions, Index j)
      : south(grid.south(j)),
        north(grid.north()),
        x_scale(static_cast<T>(0.5 / (grid.hx * grid.hx))),
        y_scale(static_cast<T>(grid.is_line() ? 0.0 : 0.5 / (grid.hy * grid.hy))),
        transit_rate(static_cast<T>(conditions.speed / grid.hx)),
        rate(static_cast<T>(conditions.rate)) {}

  // -div(c grad u), with c averaged to the faces.
  template <class V>
  EHLCORE_INLINE V diffusion(const T* c, const T* u) const {
    const auto outflow = [&](Index to) {
      return (load<V>(c) + load<V>(c + to)) * (load<V>(u) - load<V>(u + to));
    };
    return x_scale * (outflow(-1) + outflow(1)) + y_scale * (outflow(south) + outflow(north));
  }

  template <class V>
  EHLCORE_INLINE V diffusion_diagonal(const T* c) const {
    return x_scale * (2 * load<V>(c) + load<V>(c - 1) + load<V>(c + 1)) +
           y_scale * (2 * load<V>(c) + load<V>(c + south) + load<V>(c + north));
  }

  // rate q + speed dq/dx, the latter as the difference of the values on the two faces.
  template <class V>
  EHLCORE_INLINE V transport(const T* q, const T* upwind, const T* downwind) const {
    const V far = load<V>(q - 1) - load<V>(q - 2);
    const V behind = load<V>(q) - load<V>(q - 1), ahead = load<V>(q + 1) - load<V>(q);
    const V slope = load<V>(upwind) * behind + load<V>(downwind) * ahead;
    const V previous_slope = load<V>(upwind - 1) * far + load<V>(downwind - 1) * behind;
    return rate * load<V>(q) + transit_rate * (behind + T{0.5} * (slope - previous_slope));
  }

  Index south, north;
  T x_scale, y_scale, transit_rate, rate;
};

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

template <class V>
EHLCORE_INLINE Outflows<V> thinning_outflows(const ThinningFields& faces, Index i, Index south) {
  const V north = load<V>(faces.north.by_own_pressure + i);
  return {-load<V>(faces.east.by_next_pressure + i - 1), load<V>(faces.east.by_own_pressure + i),
          south < 0 ? -load<V>(faces.north.by_next_pressure + i + south) : north, north};
}

void residual(const Grid& grid, const Scheme& any_scheme, const Conditions& conditions,
              const ResidualTerms& terms, Index j, const ReynoldsFields& fields) {
  const Scheme scheme = any_scheme;
  const ReynoldsFields f = fields;
  const Differences<double> differences(grid, conditions, j);
  const bool conserves_mass = conditions.fill != nullptr;
  const double* source = terms.source;
  const ThinningFields* faces = terms.faces;
  const double yielding = terms.compliance * (differences.transit_rate + differences.rate);
  const Index first = j * grid.nx + 1, last = (j + 1) * grid.nx - 1;
  // The inlet has no node upwind, so its face takes the mean of the two beside it. A layer
  // of oil enters as it is, and leaves as it is.
  f.downwind_weight[first - 1] = conserves_mass && conditions.oil_layer < HUGE_VAL ? 0 : 1;
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    const V q = load<V>(f.mass + i);
    const SlopeWeights<V> weights =
        slope_weights(scheme, q - load<V>(f.mass + i - 1), load<V>(f.mass + i + 1) - q);
    store(f.upwind_weight + i, weights.upwind);
    store(f.downwind_weight + i, weights.downwind);
  });
  if (conserves_mass) f.upwind_weight[last - 1] = f.downwind_weight[last - 1] = 0;
  cover_with_vectors(first, last, [&]<class V>(Index i, V zero) {
    V value = differences.transport<V>(f.mass + i, f.upwind_weight + i, f.downwind_weight + i) +
              differences.diffusion<V>(f.epsilon + i, f.pressure + i);
    if (source != nullptr) value += load<V>(source + i);
    store(f.residual + i, value);
    if (conserves_mass) return;
    V diagonal = differences.diffusion_diagonal<V>(f.epsilon + i) + yielding;
    if (faces != nullptr) {
      const Outflows<V> more = thinning_outflows<V>(*faces, i, differences.south);
      diagonal += max(more.west + more.east + more.south + more.north, zero);
    }
    const auto pressurized = load<V>(f.pressure + i) * diagonal > value;
    store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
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

void local_jacobian(const Grid& grid, const Conditions& conditions, const ReynoldsFields& fields,
                    const ThinningFields* faces, const LocalWedge& any_wedge, Index j,
                    const LocalRow& row) {
  const ReynoldsFields f = fields;
  const Differences<double> d(grid, conditions, j);
  const double weight = any_wedge.weight, compliance = any_wedge.compliance;
  const bool conserves_mass = conditions.fill != nullptr;
  const Index start = j * grid.nx;
  cover_with_vectors(start + 1, start + grid.nx - 1, [&]<class V>(Index i, V zero) {
    const auto at = [i](const double* field, Index offset = 0) {
      return load<V>(field + i + offset);
    };
    const Outflows<V> thinning =
        faces == nullptr ? Outflows<V>{} : thinning_outflows<V>(*faces, i, d.south);
    const V has_pressure = conserves_mass ? at(f.pressurized) : broadcast<V>(1);
    const auto diffusion = [&](Index offset, double scale, V more) {
      const V drop = at(f.pressure) - at(f.pressure, offset);
      const V sum = at(f.epsilon) + at(f.epsilon, offset) + at(f.epsilon_by_pressure) * drop;
      return has_pressure * max(scale * sum + more, zero);
    };
    const V capacity = at(f.mass_by_pressure) + compliance * at(f.density);
    store(row.outflows.west + i - start, diffusion(-1, d.x_scale, thinning.west));
    store(row.outflows.east + i - start,
          diffusion(1, d.x_scale, thinning.east) + weight * d.transit_rate * capacity);
    store(row.outflows.south + i - start, diffusion(d.south, d.y_scale, thinning.south));
    store(row.outflows.north + i - start, diffusion(d.north, d.y_scale, thinning.north));
    store(row.storage + i - start, d.rate * capacity);
  });
}

}  // namespace

const ReynoldsKernels& reynolds_table() {
  static constexpr ReynoldsKernels table{
      fluid_fields, drain, residual, derivative<Doubles>, derivative<Floats>, local_jacobian};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
