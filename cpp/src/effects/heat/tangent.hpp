#pragma once

// What a linearization leaves for the derivatives, for each bundle in one piece of memory.

#include "effects/heat/lattice.hpp"

namespace ehlcore::EHLCORE_ISA {

/// Of a column. A gradient is that of the pressure.
enum class Whole : std::uint8_t {
  film,
  mass,
  gradient_x,
  gradient_y,
  passage_x,  ///< the share of the gradient that drives the oil; the two above are those parts
  passage_y,
  passage_x_by_film,  ///< of its log by the log of the film, like the next
  passage_y_by_film,
  drift_by_film,  ///< by the log of the film, like the next two
  first_rubbing_by_film,
  second_rubbing_by_film,
  step_x,  ///< 1 over the distance to the next column
  step_y,
  skew,   ///< the derivative of the log fluidity by the difference of the two nodes' films
  slant,  ///< that difference over their sum, if `film` is their harmonic mean; otherwise 0
  stress_x,
  stress_y,
  heating_stress,  ///< the part of the mean stress that works on the shear rate
  heating_by_stress,
  heating_by_pressure,
  slip_by_stress,  ///< of the work at the limiting stress
  slip_by_pressure,
  heating,  ///< the factor on the heat
  heated,
  damping,        ///< the factor on Layers::damping
  reach,          ///< the most that a step may change a layer's log viscosity
  compliance_xx,  ///< the inverse of the sliding's derivative by the stress
  compliance_xy,
  compliance_yy,
  centroid,  ///< the height where the stress along y is zero
  density_by_heat,
  density_by_pressure,
  conductivity_by_pressure,
  count,
};

/// Of a layer. Those after `velocity_y` are terms of its energy equation.
enum class Part : std::uint8_t {
  fluidity,  ///< the shear rate over the stress
  bend,      ///< see Fluidity
  by_heat,   ///< of the log fluidity, like the next two
  by_own_pressure,
  by_next_pressure,
  density,
  velocity_x,
  velocity_y,
  compression,  ///< the factor on the mass flux times the gradient
  local,        ///< the derivative by its own temperature, without transport and shear
  by_pressure,
  by_flux_x,
  by_flux_y,
  by_mass,
  by_flux_z,
  carried_x,  ///< the factors on the temperature's differences
  carried_y,
  carried_z,
  conductance,
  conducted,
  flow_by_heat,  ///< of the column's flow along x, and of the log of its fluidity along y
  cross_flow_by_heat,
  count,
};

template <class Wide>
class Tangent {
 public:
  using T = Scalar<Wide>;

  /// Some of the lanes of one bundle.
  template <class V>
  struct View {
    T* start;
    Index layers;

    [[nodiscard]] EHLCORE_INLINE T* at(Whole slot) const {
      return start + static_cast<Index>(slot) * lane_count<Wide>;
    }
    [[nodiscard]] EHLCORE_INLINE T* at(Part slot, Index k = 0) const {
      return at(Whole::count) + (static_cast<Index>(slot) * layers + k) * lane_count<Wide>;
    }
    EHLCORE_INLINE V operator()(Whole slot) const { return load_as<V>(at(slot)); }
    EHLCORE_INLINE V operator()(Part slot, Index k) const { return load_as<V>(at(slot, k)); }
    EHLCORE_INLINE void set(Whole slot, V value) const { store_as(at(slot), value); }
    EHLCORE_INLINE void set(Part slot, Index k, V value) const { store_as(at(slot, k), value); }
  };

  explicit Tangent(const Lattice<Wide>& lattice)
      : layers_(lattice.layers),
        stride_((static_cast<Index>(Whole::count) + static_cast<Index>(Part::count) * layers_) *
                lane_count<Wide>),
        values_(lattice.bundles * stride_) {}

  template <class V = Wide>
  [[nodiscard]] View<V> of(Index bundle, Index lane = 0) {
    return {values_.data() + bundle * stride_ + lane, layers_};
  }

  /// Asks for what the bundle holds from one slot up to another. It may be beyond the last.
  template <class First, class Last>
  EHLCORE_INLINE void fetch_slots(Index bundle, First first, Last last) {
    const View<Wide> t = of(0);
    if (is_plane<Wide>) fetch(t.at(first), bundle * stride_, t.at(last) - t.at(first));
  }

 private:
  Index layers_, stride_;
  Buffer<T> values_;
};

}  // namespace ehlcore::EHLCORE_ISA
