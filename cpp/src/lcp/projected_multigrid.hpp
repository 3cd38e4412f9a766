#pragma once

#include "lcp/sparse_rows.hpp"

namespace ehlcore {

struct SparseLcp {
  SparseRows a;
  std::vector<double> b, lower, upper;
};

/// Approaches the solution until its active set stops changing, by Gräser and Kornhuber's truncated
/// multigrid: projected Gauss-Seidel sweeps choose the active set, and a linear cycle corrects the
/// other unknowns. Each grid starts from the solution on the next coarser one.
/// Returns a point within the bounds, or nothing if the cycles do not converge.
std::vector<double> projected_multigrid(SparseLcp problem);

}  // namespace ehlcore
