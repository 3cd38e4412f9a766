#pragma once

// pocketfft's one-dimensional plans, run on one sequence in each SIMD lane.

#include "runtime/buffer.hpp"
#include "simd/transpose.hpp"

// Each instruction set needs its own copy of the library's templates.
#define EHLCORE_JOIN_EXPANDED(a, b) a##b
#define EHLCORE_JOIN(a, b) EHLCORE_JOIN_EXPANDED(a, b)
#define pocketfft EHLCORE_JOIN(pocketfft_for_, EHLCORE_ISA)
#define POCKETFFT_NO_MULTITHREADING
#include EHLCORE_POCKETFFT_HEADER

namespace ehlcore::EHLCORE_ISA {

/// Its spectrum is ordered Re 0, Re 1, Im 1, Re 2, ...
using RealFft = pocketfft::detail::pocketfft_r<double>;
using ComplexFft = pocketfft::detail::pocketfft_c<double>;
using Phasors = pocketfft::detail::cmplx<Doubles>;
using UnitRoots = pocketfft::detail::sincos_2pibyn<double>;

constexpr Index lanes = lane_count<Doubles>;

/// A quick length of at least `n` that fills whole vectors.
inline Index fft_length(Index n) {
  constexpr Index multiple = 8;
  const Index vectors = max((n + multiple - 1) / multiple, Index{1});
  return multiple * static_cast<Index>(pocketfft::detail::util::good_size_real(vectors));
}

}  // namespace ehlcore::EHLCORE_ISA
