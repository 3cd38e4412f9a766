#pragma once

#include <cmath>
#include <xsimd/xsimd.hpp>

#include "grid/model.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

// Applies an xsimd function to each lane. A scalar goes through the same code as a vector, so a
// node's value does not depend on where its row ends.
template <class V, class Function>
EHLCORE_INLINE V lanewise(V value, const Function& function) {
  const Doubles wide = value - Doubles{};
  double values[lane_count<Doubles>];
  store(values, wide);
#ifdef XSIMD_NO_SUPPORTED_ARCHITECTURE
  for (double& one : values) one = function(one);
#else
  using Batch = xsimd::make_sized_batch_t<double, lane_count<Doubles> >;
  function(Batch::load_unaligned(values)).store_unaligned(values);
#endif
  return load<V>(values);
}

template <class V>
EHLCORE_INLINE V exponential(V value) {
  return lanewise(value, [](auto x) { return xsimd::exp(x); });
}

template <class V>
EHLCORE_INLINE V logarithm(V value) {
  return lanewise(value, [](auto x) { return xsimd::log(x); });
}

template <class V>
EHLCORE_INLINE V square_root(V value) {
  return lanewise(value, [](auto x) { return xsimd::sqrt(x); });
}

/// Beyond this nothing flows anyway, and epsilon would become subnormal and slow.
constexpr double largest_log_viscosity = 200;

/// Relative to ambient pressure. The slopes are by the pressure.
template <class V>
struct FluidState {
  V log_viscosity;
  V log_viscosity_slope;
  V density;
  V density_slope;
};

struct RoelandsLaw {
  Fluid fluid;

  template <class V>
  EHLCORE_INLINE FluidState<V> operator()(V p) const {
    const V base = 1 + p * (1 / fluid.p0);
    const V power = exponential(fluid.z * logarithm(base));
    const V stiffness = 1 / (fluid.density_pressure + p);
    return {fluid.alpha * fluid.p0 / fluid.z * (power - 1), fluid.alpha * power / base,
            1 + fluid.compression * p * stiffness,
            fluid.compression * fluid.density_pressure * stiffness * stiffness};
  }
};

struct TabulatedLaw {
  Fluid fluid;

  template <class V>
  EHLCORE_INLINE FluidState<V> operator()(V p) const {
    constexpr Index count = lane_count<V>;
    double places[count], viscosity[2][count], density[2][count];
    store(places, logarithm(1 + p * (1 / fluid.p0)) * (1 / fluid.knot_step));
    const auto last_interval = static_cast<double>(fluid.knot_count - 2);
    for (Index k = 0; k < count; ++k) {
      // A NaN takes the first interval.
      const auto first = static_cast<Index>(places[k] > 0 ? min(places[k], last_interval) : 0.0);
      const FluidKnot &a = fluid.knots[first], &b = fluid.knots[first + 1];
      const double t = places[k] - static_cast<double>(first);
      hermite(t, a.log_viscosity, a.log_viscosity_slope, b.log_viscosity, b.log_viscosity_slope,
              viscosity[0][k], viscosity[1][k]);
      hermite(t, a.density, a.density_slope, b.density, b.density_slope, density[0][k],
              density[1][k]);
    }
    const V place_slope = 1 / (fluid.knot_step * (fluid.p0 + p));
    return {load<V>(viscosity[0]), load<V>(viscosity[1]) * place_slope, load<V>(density[0]),
            load<V>(density[1]) * place_slope};
  }

  static void hermite(double t, double left, double left_slope, double right, double right_slope,
                      double& value, double& slope) {
    const double within = min(t, 1.0), rise = right - left;
    const double square = 3 * rise - 2 * left_slope - right_slope;
    const double cube = left_slope + right_slope - 2 * rise;
    slope = left_slope + within * (2 * square + 3 * within * cube);
    value = left + within * (left_slope + within * (square + within * cube)) + (t - within) * slope;
  }
};

}  // namespace ehlcore::EHLCORE_ISA
