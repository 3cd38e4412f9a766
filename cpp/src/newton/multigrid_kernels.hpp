#pragma once

#include "banded/wz_shape.hpp"
#include "grid/reynolds_kernels.hpp"

namespace ehlcore {

/// One level of the multigrid, in single precision. Every field has a row of zeros before its first
/// and after its last, and zeros at the ends of each row.
struct MultigridLevel {
  Index rows;
  Index stride;
  WzShape line;               ///< a row as a tridiagonal block; its two corner unknowns are zero
  Outflows<float*> outflows;  ///< to nodes that have an equation
  float* leak;                ///< to those that have none
  float* centre;              ///< the sum of all five; zero where there is no equation
  float* rhs;
  float* solution;
  float* factors;
};

/// Every second row from `first`, one in each lane, and where their factors are.
struct LineGroup {
  Index first;
  Index count;
  Index factor_offset;
};

struct MultigridKernels {
  Index lanes;
  /// Sets row j of the finest level from the local Jacobian.
  void (*assemble)(const Grid& grid, const double* pressurized, const Outflows<double*>& row,
                   Index j, const MultigridLevel& level);
  /// Sets row j of the level that has every second row of `fine`.
  void (*coarsen)(const MultigridLevel& fine, Index j, const MultigridLevel& coarse);
  /// `work` holds line.matrix_size() packed values.
  void (*factor)(const MultigridLevel& level, const LineGroup& group, float* work);
  /// Solves the group's rows with the rows between them as they stand, or taken as zero if
  /// `from_zero`. `work` holds line.size packed values.
  void (*relax)(const MultigridLevel& level, const LineGroup& group, bool from_zero, float* work);
  /// Row j of the coarse right-hand side, when only the odd rows of `fine` have been solved.
  void (*restrict_residual)(const MultigridLevel& fine, Index j, const MultigridLevel& coarse);
};

EHLCORE_FOR_EACH_ISA(const MultigridKernels& multigrid_table())

}  // namespace ehlcore
