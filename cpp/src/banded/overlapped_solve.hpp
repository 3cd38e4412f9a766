#pragma once

#include <optional>

#include "banded/banded_kernels.hpp"
#include "banded/block_lu_kernels.hpp"
#include "ehlcore/aqif.hpp"

namespace ehlcore {

/// Whether the caller has asked for nothing that only AQIF has.
inline bool leaves_method_open(const AqifOptions& options) {
  return options.partitions == 0 && options.reduced == ReducedSolver::lu;
}

/// See BlockLuKernels::solve. The solutions are not checked.
bool solve_blocks(const Blocks& blocks, double* x);

/// In many matrices, such as those with a dominant diagonal, a row's influence falls below rounding
/// error within a short distance. Blocks that overlap by that much need no reduced system, so one
/// pass over the matrix solves it. Returns the residual; or nothing, after little work as a rule,
/// if the blocks' solutions do not join to rounding error or a pivot is unsafe.
std::optional<ResidualNorms> overlapped_solve(const BandView& a, const double* b, double* x,
                                              const AqifOptions& options);

}  // namespace ehlcore
