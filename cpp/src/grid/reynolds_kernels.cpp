#include "grid/reynolds_kernels.hpp"

#include "grid/fluid_laws.hpp"
#include "grid/limiters.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class Law>
void fill_fluid_fields(const Law& law, double speed, const double* pressure, const double* film,
                       Index begin, Index end, const ReynoldsFields& fields) {
  const ReynoldsFields f = fields;
  // Beyond this nothing flows anyway, and epsilon would become subnormal and slow.
  constexpr double largest_log_viscosity = 200;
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

// The difference operators along one row.
template <class T>
class Differences {
 public:
  Differences(const Grid& grid, Index j)
      : south(grid.south(j)),
        north(grid.north()),
        x_scale(static_cast<T>(0.5 / (grid.hx * grid.hx))),
        y_scale(static_cast<T>(grid.is_line() ? 0.0 : 0.5 / (grid.hy * grid.hy))),
        inverse_hx(static_cast<T>(1 / grid.hx)) {}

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

  // dq/dx, as the difference of the values on the two faces.
  template <class V>
  EHLCORE_INLINE V wedge(const T* q, const T* upwind, const T* downwind) const {
    const V far = load<V>(q - 1) - load<V>(q - 2);
    const V behind = load<V>(q) - load<V>(q - 1), ahead = load<V>(q + 1) - load<V>(q);
    const V slope = load<V>(upwind) * behind + load<V>(downwind) * ahead;
    const V previous_slope = load<V>(upwind - 1) * far + load<V>(downwind - 1) * behind;
    return inverse_hx * (behind + T{0.5} * (slope - previous_slope));
  }

  Index south, north;
  T x_scale, y_scale, inverse_hx;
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

void residual(const Grid& grid, const Scheme& any_scheme, double compliance, Index j,
              const ReynoldsFields& fields) {
  const Scheme scheme = any_scheme;
  const ReynoldsFields f = fields;
  const Differences<double> differences(grid, j);
  const Index first = j * grid.nx + 1, last = (j + 1) * grid.nx - 1;
  // The inlet has no node upwind, so its face takes the mean of the two beside it.
  f.downwind_weight[first - 1] = 1;
  cover_with_vectors(first, last, [&]<class V>(Index i, V) {
    const V q = load<V>(f.mass + i);
    const SlopeWeights<V> weights =
        slope_weights(scheme, q - load<V>(f.mass + i - 1), load<V>(f.mass + i + 1) - q);
    store(f.upwind_weight + i, weights.upwind);
    store(f.downwind_weight + i, weights.downwind);
  });
  cover_with_vectors(first, last, [&]<class V>(Index i, V zero) {
    const V value = differences.wedge<V>(f.mass + i, f.upwind_weight + i, f.downwind_weight + i) +
                    differences.diffusion<V>(f.epsilon + i, f.pressure + i);
    const V diagonal =
        differences.diffusion_diagonal<V>(f.epsilon + i) + compliance * differences.inverse_hx;
    const auto pressurized = load<V>(f.pressure + i) * diagonal > value;
    store(f.residual + i, value);
    store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
  });
  if (scheme.resolution > 0 && scheme.limiter != Limiter::none)
    blur_slopes(f, scheme.resolution, first, last);
}

template <class Wide, class T = Scalar<Wide>>
void derivative(const Grid& grid, const JacobianFields<T>& fields,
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
    store(mass + (i - first), load<V>(f.mass_by_pressure + i) * p + load<V>(f.density + i) * h);
  });
  for (Index j = begin; j < end; ++j) {
    if (grid.is_edge(j)) continue;
    const Differences<T> d(grid, j);
    cover_with_vectors<Wide>(j * grid.nx + 1, (j + 1) * grid.nx - 1, [&]<class V>(Index i, V) {
      const V value =
          d.template wedge<V>(mass + (i - first), f.upwind_weight + i, f.downwind_weight + i) +
          d.template diffusion<V>(f.epsilon + i, change.pressure + i) +
          d.template diffusion<V>(epsilon + (i - first), f.pressure + i);
      store(out + i, value * load<V>(f.pressurized + i));
    });
  }
}

void local_jacobian(const Grid& grid, const ReynoldsFields& fields, const LocalWedge& any_wedge,
                    Index j, const Outflows<double*>& row) {
  const ReynoldsFields f = fields;
  const Differences<double> d(grid, j);
  const double weight = any_wedge.weight, compliance = any_wedge.compliance;
  const Index start = j * grid.nx;
  cover_with_vectors(start + 1, start + grid.nx - 1, [&]<class V>(Index i, V) {
    const auto at = [i](const double* field, Index offset = 0) {
      return load<V>(field + i + offset);
    };
    const auto diffusion = [&](Index offset, double scale) {
      const V drop = at(f.pressure) - at(f.pressure, offset);
      return scale *
             max(at(f.epsilon) + at(f.epsilon, offset) + at(f.epsilon_by_pressure) * drop, V{});
    };
    const V wedge = weight * d.inverse_hx * (at(f.mass_by_pressure) + compliance * at(f.density));
    store(row.west + i - start, diffusion(-1, d.x_scale));
    store(row.east + i - start, diffusion(1, d.x_scale) + wedge);
    store(row.south + i - start, diffusion(d.south, d.y_scale));
    store(row.north + i - start, diffusion(d.north, d.y_scale));
  });
}

}  // namespace

const ReynoldsKernels& reynolds_table() {
  static constexpr ReynoldsKernels table{fluid_fields, residual, derivative<Doubles>,
                                         derivative<Floats>, local_jacobian};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
