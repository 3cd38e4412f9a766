#pragma once

#include "lcp/sparse_rows.hpp"

namespace ehlcore {

/// Ruge and Stüben's way to a coarser grid, which needs nothing but the matrix.
struct AlgebraicCoarsening {
  std::vector<Index> kept;  ///< the fine unknown on which each coarse one sits
  SparseRows interpolation, restriction;

  AlgebraicCoarsening() = default;
  explicit AlgebraicCoarsening(const SparseRows& a);

  /// Adds row `coarse` of Galerkin's matrix to `sum`, without the fine unknowns that are `held`.
  void add_galerkin_row(const SparseRows& a, const std::vector<std::uint8_t>& held, Index coarse,
                        RowAccumulator& sum) const;
};

}  // namespace ehlcore
