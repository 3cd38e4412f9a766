#pragma once

#include "grid/model.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// Epsilon on the face between a node and another, with its derivatives.
template <class V>
struct FaceValue {
  V epsilon;
  V by_own_log_fluidity;
  V by_other_log_fluidity;
  V by_own_film;
  V by_other_film;
};

/// at(field, offset) loads from the nodes in hand. `to` leads to the other node.
template <class Fields, class At>
EHLCORE_INLINE auto face_value(FaceRule rule, const Fields& f, const At& at, Index to) {
  using V = decltype(at(f.film, 0));
  constexpr Scalar<V> half = 0.5;
  // A relaxation method may pass through a negative film, in which nothing flows.
  const V own_film = max(at(f.film, 0), V{}), other_film = max(at(f.film, to), V{});
  const V own_root = at(f.root_fluidity, 0), other_root = at(f.root_fluidity, to);
  if (rule == FaceRule::mean) {
    const V own = half * own_root * own_root * own_film * own_film;
    const V other = half * other_root * other_root * other_film * other_film;
    return FaceValue<V>{own * own_film + other * other_film, own * own_film, other * other_film,
                        3 * own, 3 * other};
  }
  // Simpson's rule, with the geometric mean half way. The exact integral is no more accurate, and
  // caps the flow from a node however high its pressure, which makes the outlet spike unruly.
  const V own_part = own_root * (own_root + 2 * other_root);
  const V other_part = other_root * (other_root + 2 * own_root);
  const V sum = own_film + other_film;
  if (rule == FaceRule::closing) {
    const V inverse = 1 / (sum + Scalar<V>{1e-30F}), product = own_film * other_film;
    const V narrow = static_cast<Scalar<V>>(1.0 / 3) * (product * inverse);
    const V whole = (own_part + other_part) * narrow;
    return FaceValue<V>{whole * product, own_part * narrow * product, other_part * narrow * product,
                        whole * other_film * (2 - own_film * inverse),
                        whole * own_film * (2 - other_film * inverse)};
  }
  // A film that is linear from a to b resists as the cube of its mean does, times 1 + 2 d^2 to
  // second order in d = (a - b) / (a + b). The exact factor has no bound, and would let one thin
  // node shut its neighbours' oil out.
  const V difference = own_film - other_film;
  const V scale = 1 / (sum * sum + 2 * difference * difference + Scalar<V>{1e-30F});
  const V square = static_cast<Scalar<V>>(1.0 / 48) * (scale * sum * sum) * sum * sum,
          skew = 8 * difference * scale;
  const V whole = (own_part + other_part) * square;
  return FaceValue<V>{whole * sum, own_part * square * sum, other_part * square * sum,
                      whole * (3 - skew * other_film), whole * (3 + skew * own_film)};
}

/// For face_value(), at node i.
template <class V>
EHLCORE_INLINE auto loader(Index i) {
  return [i](const Scalar<V>* field, Index offset = 0) { return load<V>(field + (i + offset)); };
}

}  // namespace ehlcore::EHLCORE_ISA
