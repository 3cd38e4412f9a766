#pragma once

#include "grid/model.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The derivatives of the limited slope phi(r) a by the upwind difference a and the downwind one b.
/// The slope is homogeneous in them, so it is also equal to upwind * a + downwind * b.
template <class V>
struct SlopeWeights {
  V upwind;
  V downwind;
};

template <class V>
EHLCORE_INLINE SlopeWeights<V> slope_weights(const Scheme& scheme, V a, V b) {
  const V zero{}, one = broadcast<V>(1), two = broadcast<V>(2);
  SlopeWeights<V> w{broadcast<V>((1 - scheme.kappa) / 2), broadcast<V>((1 + scheme.kappa) / 2)};
  const auto where = [&w](auto condition, V upwind, V downwind) {
    w = {condition ? upwind : w.upwind, condition ? downwind : w.downwind};
  };
  const V up = abs(a), down = abs(b);
  switch (scheme.limiter) {
    case Limiter::none:
    case Limiter::fading:  // which needs the value too
      return w;
    case Limiter::minmod:
      w = {one, zero};
      where(down < up, zero, one);
      break;
    case Limiter::van_leer: {
      const V t = down / (up + down), s = one - t;
      w = {two * t * t, two * s * s};
      break;
    }
    case Limiter::van_albada: {
      // The slope is s ((1 - kappa s) a + (1 + kappa s) b) / 2, with s = 2 a b / (a^2 + b^2).
      const V t = down / (up + down), u = one - t;
      const V scale = one / (u * u + t * t);
      const V s = two * u * t * scale;
      const V by_s = (0.5 + scheme.kappa * s * (t - u)) * two * (t - u) * scale * scale;
      const V skew = 0.5 * scheme.kappa * s * s;
      w = {0.5 * s - skew + by_s * t, 0.5 * s + skew - by_s * u};
      break;
    }
    case Limiter::koren: {
      const V line = w.upwind * up + w.downwind * down;
      where(two * up < line, two, zero);
      where(two * down < line, zero, two);
      break;
    }
    case Limiter::superbee:
      w = {two, zero};
      where(down < two * up, zero, one);
      where(down < up, one, zero);
      where(two * down < up, zero, two);
      break;
  }
  where(a * b <= zero, zero, zero);
  return w;
}

}  // namespace ehlcore::EHLCORE_ISA
