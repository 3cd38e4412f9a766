#pragma once

// A complex band is a real one of twice the order, whose unknowns are the real and the imaginary
// parts in turn: each entry p + iq becomes the block [p -q; q p].

#include <complex>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// `count` complex bands in BandView's layout, one directly after the other.
struct ComplexBands {
  const std::complex<double>* data = nullptr;
  Index n = 0;
  Index lower = 0;
  Index upper = 0;
  Index count = 0;

  ComplexBands operator[](Index s) const {
    return {data + s * (lower + upper + 1) * n, n, lower, upper, 1};
  }
};

/// Writes real bands of order 2n, with 2 lower + 1 and 2 upper + 1 diagonals beside the main one.
/// A column whose diagonal entry is mostly imaginary would give a small pivot, so it is first
/// multiplied by i, which is exact, and marked in `is_turned`. Its unknown must be multiplied too.
void write_real_form(const ComplexBands& bands, double* real, bool* is_turned, int threads);

/// The same for a run of the first band's columns, with `stride` between the real diagonals.
void write_real_columns(const ComplexBands& a, Index first, Index columns, double* real,
                        Index stride, bool* is_turned);

}  // namespace ehlcore
