#pragma once

// An in-place FFT of one sequence in each SIMD lane, which leaves the frequencies out of order. A
// convolution does not mind, and saves the copies and passes that a library spends on sorting them.

#include <numbers>

#include "elastic/transform.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

template <class V>
EHLCORE_INLINE Complex<V> operator+(Complex<V> a, Complex<V> b) {
  return {a.re + b.re, a.im + b.im};
}

template <class V>
EHLCORE_INLINE Complex<V> operator-(Complex<V> a, Complex<V> b) {
  return {a.re - b.re, a.im - b.im};
}

template <class V>
EHLCORE_INLINE Complex<V> scaled(Complex<V> a, double factor) {
  return {a.re * static_cast<Scalar<V>>(factor), a.im * static_cast<Scalar<V>>(factor)};
}

template <class V, class W>
EHLCORE_INLINE Complex<V> rotated(Complex<V> a, Complex<W> by) {
  return {a.re * by.re - a.im * by.im, a.re * by.im + a.im * by.re};
}

// Sets `first` to a - i b and `second` to a + i b.
template <class V>
EHLCORE_INLINE void cross(Complex<V> a, Complex<V> b, Complex<V>& first, Complex<V>& second) {
  first = {a.re + b.im, a.im - b.re};
  second = {a.re - b.im, a.im + b.re};
}

template <int Radix, class V>
EHLCORE_INLINE void butterfly(Complex<V>* a) {
  using C = Complex<V>;
  if constexpr (Radix == 2) {
    const C difference = a[0] - a[1];
    a[0] = a[0] + a[1];
    a[1] = difference;
  } else if constexpr (Radix == 3) {
    const C first = a[0], sum = a[1] + a[2];
    a[0] = first + sum;
    cross(first - scaled(sum, 0.5), scaled(a[1] - a[2], std::numbers::sqrt3 / 2), a[1], a[2]);
  } else if constexpr (Radix == 4) {
    const C even = a[0] + a[2], odd = a[1] + a[3];
    cross(a[0] - a[2], a[1] - a[3], a[1], a[3]);
    a[0] = even + odd;
    a[2] = even - odd;
  } else if constexpr (Radix == 5) {
    constexpr double cos72 = (std::numbers::phi - 1) / 2, cos144 = -std::numbers::phi / 2;
    constexpr double sin72 = 0.9510565162951535721, sin144 = 0.5877852522924731292;
    const C first = a[0], s1 = a[1] + a[4], s2 = a[2] + a[3], d1 = a[1] - a[4], d2 = a[2] - a[3];
    a[0] = first + s1 + s2;
    cross(first + scaled(s1, cos72) + scaled(s2, cos144), scaled(d1, sin72) + scaled(d2, sin144),
          a[1], a[4]);
    cross(first + scaled(s1, cos144) + scaled(s2, cos72), scaled(d1, sin144) - scaled(d2, sin72),
          a[2], a[3]);
  } else {
    C even[4] = {a[0], a[2], a[4], a[6]}, odd[4] = {a[1], a[3], a[5], a[7]};
    butterfly<4>(even);
    butterfly<4>(odd);
    constexpr double half_root = std::numbers::sqrt2 / 2;
    const C first = scaled(C{odd[1].re + odd[1].im, odd[1].im - odd[1].re}, half_root);
    const C third = scaled(C{odd[3].re + odd[3].im, odd[3].im - odd[3].re}, half_root);
    a[0] = even[0] + odd[0];
    a[4] = even[0] - odd[0];
    a[1] = even[1] + first;
    a[5] = even[1] - first;
    cross(even[2], odd[2], a[2], a[6]);
    cross(even[3], third, a[3], a[7]);
  }
}

template <class V>
class ScrambledFft {
 public:
  using C = Complex<V>;

  explicit ScrambledFft(const Transform<Scalar<V>>& tables)
      : stages_(tables.stages.data()),
        last_(stages_ + tables.stages.size() - 1),
        twiddles_(tables.twiddles.data()) {}

  void forward(C* z) const { run<true, false>(z, stages_, nullptr); }
  /// The conjugate transpose of forward(), which is its inverse times the length.
  void backward(C* z) const { run<false, true>(z, stages_, nullptr); }
  /// Both, with a multiplication by `spectrum` between them.
  void filter(C* z, const V* spectrum) const { run<true, true>(z, stages_, spectrum); }

 private:
  using Stage = typename Transform<Scalar<V>>::Stage;
  static constexpr int last_radix = 8;

  // Depth first, so that all but the first passes stay in the first-level cache.
  template <bool Out, bool Back>
  void run(C* z, const Stage* stage, const V* spectrum) const {
    if (stage == last_) return innermost<Out, Back>(z, last_radix, spectrum);
    if constexpr (Out) pass<false>(z, *stage);
    if (stage + 1 == last_) {
      innermost<Out, Back>(z, stage->size, spectrum);
    } else {
      for (Index start = 0; start < stage->size; start += stage[1].size)
        run<Out, Back>(z + start, stage + 1, Out && Back ? spectrum + start : nullptr);
    }
    if constexpr (Back) pass<true>(z, *stage);
  }

  // Exchanging the real and imaginary parts turns a transform into its conjugate.
  template <bool Swap>
  EHLCORE_INLINE static C swapped(C a) {
    return Swap ? C{a.im, a.re} : a;
  }

  template <bool Out, bool Back>
  static void innermost(C* z, Index size, const V* spectrum) {
    for (Index start = 0; start < size; start += last_radix) {
      C a[last_radix];
#pragma GCC unroll 8
      for (Index r = 0; r < last_radix; ++r) a[r] = swapped<!Out>(z[start + r]);
      butterfly<last_radix>(a);
      if constexpr (Out && Back) {
#pragma GCC unroll 8
        for (Index r = 0; r < last_radix; ++r)
          a[r] = {a[r].im * spectrum[start + r], a[r].re * spectrum[start + r]};
        butterfly<last_radix>(a);
      }
#pragma GCC unroll 8
      for (Index r = 0; r < last_radix; ++r) z[start + r] = swapped<Back>(a[r]);
    }
  }

  template <bool Back>
  void pass(C* z, const Stage& stage) const {
    const Complex<Scalar<V>>* twiddles = twiddles_ + stage.first_twiddle;
    switch (stage.radix) {
      case 2:
        return pass_of<2, Back>(z, stage.size / 2, twiddles);
      case 3:
        return pass_of<3, Back>(z, stage.size / 3, twiddles);
      case 4:
        return pass_of<4, Back>(z, stage.size / 4, twiddles);
      case 5:
        return pass_of<5, Back>(z, stage.size / 5, twiddles);
      default:
        return pass_of<8, Back>(z, stage.size / 8, twiddles);
    }
  }

  template <int Radix, bool Back>
  static void pass_of(C* z, Index step, const Complex<Scalar<V>>* twiddles) {
    for (const C* end = z + step; z != end; ++z, twiddles += Radix - 1) {
      C a[Radix];
#pragma GCC unroll 8
      for (Index r = 0; r < Radix; ++r)
        a[r] = Back && r > 0 ? rotated(swapped<true>(z[r * step]), twiddles[r - 1])
                             : swapped<Back>(z[r * step]);
      butterfly<Radix>(a);
#pragma GCC unroll 8
      for (Index r = 0; r < Radix; ++r)
        z[r * step] = !Back && r > 0 ? rotated(a[r], twiddles[r - 1]) : swapped<Back>(a[r]);
    }
  }

  const Stage* stages_;
  const Stage* last_;
  const Complex<Scalar<V>>* twiddles_;
};

}  // namespace ehlcore::EHLCORE_ISA
