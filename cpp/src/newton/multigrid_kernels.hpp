#pragma once

#include "banded/wz_shape.hpp"
#include "grid/reynolds_kernels.hpp"

namespace ehlcore {

/// One level of the multigrid, in single precision. Every field has a row of zeros before its first
/// and after its last, and zeros at the ends of each row.
struct MultigridLevel {
  Index rows;
  Index stride;
  Index columns;
  /// This rank's piece of a row, from column `line_start`, as a tridiagonal block. It runs from the
  /// previous rank's last node, or the edge, to this rank's last.
  WzShape line;
  Index line_start;
  Outflows<float*> outflows;  ///< to nodes that have an equation
  float* leak;                ///< to those that have none, and into storage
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
  /// Sets row j of the finest level from the local Jacobian times `scale`.
  void (*assemble)(const Grid& grid, const double* balanced, const LocalRow& row, double scale,
                   Index j, const MultigridLevel& level);
  /// Sets row j of the level that has every second row of `fine`.
  void (*coarsen)(const MultigridLevel& fine, Index j, const MultigridLevel& coarse);
  /// `work` holds line.matrix_size() packed values, and `corners` gets four.
  void (*factor)(const MultigridLevel& level, const LineGroup& group, float* corners, float* work);
  /// The two halves of solving the group's rows, with the rows between them as they stand, or taken
  /// as zero if `from_zero`. `packed` holds line.size values, whose two ends are the right-hand
  /// side of the reduced system after the first half, and its solution before the second.
  void (*forward)(const MultigridLevel& level, const LineGroup& group, bool from_zero,
                  float* packed);
  void (*backward)(const MultigridLevel& level, const LineGroup& group, float* packed);
  /// Row j of the coarse right-hand side, when only the odd rows of `fine` have been solved.
  void (*restrict_residual)(const MultigridLevel& fine, Index j, const MultigridLevel& coarse);
};

EHLCORE_FOR_EACH_ISA(const MultigridKernels& multigrid_table())

}  // namespace ehlcore
