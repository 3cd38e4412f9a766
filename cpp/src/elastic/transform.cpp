#include "elastic/transform.hpp"

#include <complex>
#include <numbers>

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// With their real and imaginary parts, so many values fill the widest vector.
constexpr Index length_multiple = 8;

std::vector<Index> radices_of(Index length) {
  std::vector<Index> radices;
  for (const Index odd : {5, 3}) {
    for (; length % odd == 0; length /= odd) radices.push_back(odd);
  }
  Index eights = 0;
  for (; length % 8 == 0; length /= 8) ++eights;
  if (length == 2 && eights > 1) {
    radices.insert(radices.end(), {4, 4});
    --eights;
  } else if (length == 2 || length == 4) {
    radices.push_back(length);
  } else if (length > 1) {
    return {};
  }
  radices.insert(radices.end(), eights, 8);
  return radices;
}

Index quick_length(Index least) {
  Index length = round_up(std::max<Index>(least, 1), length_multiple);
  while (radices_of(length).empty()) length += length_multiple;
  return length;
}

std::complex<double> turn(Index part, Index whole) {
  return std::polar(1.0,
                    2 * std::numbers::pi * static_cast<double>(part) / static_cast<double>(whole));
}

template <class T>
Complex<T> rounded(std::complex<double> z) {
  return {static_cast<T>(z.real()), static_cast<T>(z.imag())};
}

}  // namespace

Complex<double> root_of_unity(Index part, Index whole) {
  return rounded<double>(turn(part, whole));
}

template <class T>
Transform<T>::Transform(Index least_length, bool mirrored) : length(quick_length(least_length)) {
  Index size = length;
  for (const Index radix : radices_of(length)) {
    stages.push_back({radix, size, std::ssize(twiddles)});
    for (Index k = 0; k < size / radix; ++k) {
      for (Index r = 1; r < radix; ++r) twiddles.push_back(rounded<T>(turn(-k * r, size)));
    }
    size /= radix;
  }
  constexpr std::complex<double> i(0, 1);
  for (Index k = 0; k < length; ++k) {
    std::complex<double> near = turn(k, 4 * length), far = k == 0 ? i : 0.0;
    if (mirrored) {
      const std::complex<double> odd = i * turn(k, 2 * length);
      near = turn(k, 8 * length) * (1.0 + odd);
      far = turn(k + length, 8 * length) * (1.0 - odd) * (k == 0 ? 1.0 - i : -i);
    }
    own.push_back(rounded<T>(near));
    opposite.push_back(rounded<T>(far));
  }
}

template struct Transform<float>;
template struct Transform<double>;

}  // namespace ehlcore
