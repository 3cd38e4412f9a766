#pragma once

// Passes over a wide band that read each diagonal in long runs.

#include "banded/banded_kernels.hpp"
#include "banded/sides.hpp"
#include "banded/wide/pattern.hpp"

namespace ehlcore {

/// The rows [begin, end) of b - A x.
struct ResidualRows {
  Sides sides;
  Index begin;
  Index end;
  /// For several sides: whether the norms that need |A| |x|, which is half the work, may be upper
  /// bounds instead.
  bool allows_bounds = false;
};

struct DiagonalKernels {
  bool (*are_zero)(const double* values, Index length);
  bool (*are_equal)(const double* one, const double* other, Index length);
  /// Writes the norms of each side. Unless it is null, `residual` gets the rows of a single side
  /// whose rows are consecutive.
  void (*measure)(const BandPattern& pattern, const ResidualRows& rows, ResidualNorms* norms,
                  double* residual);
  /// Writes the 1-norms of the rows [begin, end) to the same rows of `norms`.
  void (*row_norms)(const BandPattern& pattern, Index begin, Index end, double* norms);
};

EHLCORE_FOR_EACH_ISA(const DiagonalKernels& diagonal_table())

const DiagonalKernels& diagonal_kernels();

}  // namespace ehlcore
