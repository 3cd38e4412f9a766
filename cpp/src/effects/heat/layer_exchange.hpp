#pragma once

// The heat that passes from layer to layer, by conduction and with the oil. It is in Galerkin's
// form, so what a wall's equation lacks is the heat that goes into the body.

#include "effects/heat/column_change.hpp"

namespace ehlcore::EHLCORE_ISA {

/// What each layer's flux along x loses from one column to the next. `reach` is HeatProblem's.
template <class V, class Wide>
EHLCORE_INLINE void flux_losses(const Lattice<Wide>& lattice, const Index* reach,
                                const Scalar<V>* flux, Place first, V* out) {
  const auto before = [&](Place at) { return min(reach[at.i], lattice.own.first + at.i); };
  const auto after = [&](Place at) {
    return min(reach[at.i], lattice.own.total - 1 - lattice.own.first - at.i);
  };
  const Index back = before(first), on = after(first);
  bool is_even = true;
  for (Index lane = 1; !is_plane<Wide> && lane < lane_count<V>; ++lane) {
    const Place at = lattice.within(first, lane);
    is_even = is_even && at.i == first.i + lane && before(at) == back && after(at) == on;
  }
  const Scalar<V> share = 1 / static_cast<Scalar<V>>(back + on);
  for (Index k = 0; k < lattice.layers; ++k, flux += lattice.to_layer) {
    const Scalar<V>* own = flux + lattice.index(first);
    if (is_even) {
      out[k] =
          share * (load<V>(own - back * lattice.to_column) - load<V>(own + on * lattice.to_column));
      continue;
    }
    out[k] = lattice.template gather<V>(first, [&](Place at) {
      const Scalar<V>* here = flux + lattice.index(at);
      return (here[-before(at)] - here[after(at)]) / static_cast<Scalar<V>>(before(at) + after(at));
    });
  }
}

/// The mass flux towards the first body, which makes up for what each layer gains along the film.
/// A gain that all share is stored, or is cavitation's. Where heat is not followed there is none,
/// because the cells are far too long for it.
template <class Wide, class V, class View>
EHLCORE_INLINE void cross_flux(const Lattice<Wide>& lattice, const Across<V>& across,
                               const Index* reach, const LayerFields<Scalar<V>>& fields,
                               Place first, View t, V* out) {
  Profile<V> gain;
  V shared{};
  flux_losses<V>(lattice, reach, fields.flux_x.data(), first, gain);
  const V scale_x = t(Whole::step_x), scale_y = Scalar<V>{0.5} * t(Whole::step_y);
  for (Index k = 0; k < across.count; ++k) {
    const Scalar<V>* y = fields.flux_y.data() + lattice.index(first) + k * lattice.to_layer;
    gain[k] *= scale_x;
    if (is_plane<Wide>) gain[k] += scale_y * (load<V>(y - 1) - load<V>(y + 1));
    shared += across.weight[k] * gain[k];
  }
  for (Index k = 0; k < across.count; ++k) gain[k] = t(Whole::heated) * (gain[k] - shared);
  across.multiply(across.integral, gain, out);
}

/// Gives the fluxes their ghosts.
template <class Wide, class S>
void close_fluxes(const Lattice<Wide>& lattice, LayerFields<S>& fields) {
  lattice.share(fields.flux_x.data(), lattice.own.farthest_reach);
  for (Index k = 0; k < lattice.layers; ++k) {
    for (Index i = 0; is_plane<Wide> && i < lattice.columns; ++i) {
      lattice.fill_row_ghosts(fields.flux_y.data() + lattice.index({i, 0}) + k * lattice.to_layer,
                              S{-1});
    }
  }
}

template <class Wide>
void add_exchange(const typename ColumnFlow<Wide>::Setting& s, Place first,
                  typename ColumnFlow<Wide>::View t) {
  const Lattice<Wide>& lattice = s.lattice;
  const Across<Doubles>& across = s.across;
  const Index start = lattice.index(first);
  Profile<Doubles> flux, values, slope, swing, lost;
  cross_flux(lattice, across, s.problem.reach.data(), s.layers, first, t, flux);
  for (Index k = 0; k < across.count; ++k)
    values[k] = load<Doubles>(s.layers.temperature.data() + start + k * lattice.to_layer);
  across.multiply(across.derivative, values, slope);
  across.multiply(across.damping, values, swing);
  for (Index k = 0; k < across.count; ++k) {
    const auto conductance = load<Doubles>(s.conductance + start + k * lattice.to_layer);
    values[k] = conductance * slope[k];
    t.set(Part::conductance, k, conductance);
    t.set(Part::conducted, k, values[k]);
  }
  across.multiply(across.transposed, values, lost);
  for (Index k = 0; k < across.count; ++k) {
    const Index at = start + k * lattice.to_layer;
    const auto capacity = load<Doubles>(s.capacity + at);
    double* residual = s.layers.residual.data() + at;
    store(residual, load<Doubles>(residual) + lost[k] + t(Whole::damping) * swing[k] +
                        capacity * flux[k] * slope[k]);
    t.set(Part::by_flux_z, k, s.state.only_slides ? Doubles{} : capacity * slope[k]);
    t.set(Part::carried_z, k, capacity * flux[k]);
  }
}

/// Its derivative, with that of the heat that is carried along the film.
template <class Wide>
void add_exchange_change(const Lattice<Wide>& lattice, const Across<Wide>& across,
                         const Index* reach, Place first, typename ColumnChange<Wide>::View t,
                         Wide log_conductance, LayerFields<Scalar<Wide>>& change) {
  const Index start = lattice.index(first);
  Profile<Wide> flux, values, slope, swing, lost;
  cross_flux(lattice, across, reach, change, first, t, flux);
  for (Index k = 0; k < across.count; ++k)
    values[k] = load<Wide>(change.temperature.data() + start + k * lattice.to_layer);
  across.multiply(across.derivative, values, slope);
  across.multiply(across.damping, values, swing);
  for (Index k = 0; k < across.count; ++k)
    values[k] = t(Part::conductance, k) * slope[k] + t(Part::conducted, k) * log_conductance;
  across.multiply(across.transposed, values, lost);
  for (Index k = 0; k < across.count; ++k) {
    const Index at = start + k * lattice.to_layer;
    const Scalar<Wide>* temperature = change.temperature.data() + at;
    const Wide along = t(Part::carried_x, k);
    Wide sum = lost[k] + t(Whole::damping) * swing[k] + t(Part::by_flux_z, k) * flux[k] +
               t(Part::carried_z, k) * slope[k] +
               along * upwind(temperature, lattice.to_column, along);
    if constexpr (is_plane<Wide>) {
      const Wide aside = t(Part::carried_y, k);
      sum += aside * upwind(temperature, 1, aside);
    }
    store(change.residual.data() + at, load<Wide>(change.residual.data() + at) + sum);
  }
}

}  // namespace ehlcore::EHLCORE_ISA
