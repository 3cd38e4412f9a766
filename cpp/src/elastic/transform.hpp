#pragma once

#include <vector>

#include "ehlcore/band.hpp"

namespace ehlcore {

template <class T>
struct Complex {
  T re;
  T im;
};

/// exp(2 pi i part / whole).
Complex<double> root_of_unity(Index part, Index whole);

/// The tables for convolving real values x[0] ... x[length] along one axis with an even kernel.
///
/// The values are folded into z[k] = own[k] x[k] + opposite[k] x[length - k]. A complex FFT of that
/// gives their spectrum at frequencies where a wrapped convolution would change sign, and that
/// stands in for all the zero padding. The kernel's spectrum there is real, and since the way back
/// is the transpose of the way out, the frequencies can stay in whatever order the FFT leaves them.
/// The one pair of nodes whose interaction is lost is the two extreme ones.
template <class T>
struct Transform {
  /// A pass of the FFT: `radix` transforms of `size / radix` values follow it.
  struct Stage {
    Index radix;
    Index size;
    Index first_twiddle;
  };

  /// With `mirrored`, x[-k] = x[k]: a cosine transform, of which each complex value holds two.
  Transform(Index least_length, bool mirrored);

  Index length;
  std::vector<Stage> stages;
  std::vector<Complex<T>> twiddles;
  std::vector<Complex<T>> own;
  std::vector<Complex<T>> opposite;
};

}  // namespace ehlcore
