#pragma once

#include "ehlcore/band.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Independent systems of one shape, at equal distances in memory: the members of a stack, or
/// diagonal blocks of one matrix, which may overlap.
struct Blocks {
  BandView first;
  const double* b;
  Index count;
  Index matrix_stride;
  Index b_stride;
};

struct BlockLuKernels {
  /// The doubles of working memory that `solve` needs.
  Index (*work_size)(const Blocks& blocks);
  /// Solves each block as if nothing lay outside it, by LU without pivoting, into consecutive rows
  /// of `solutions`. Returns whether the pivots were safe.
  bool (*solve)(const Blocks& blocks, double* solutions, double* work);
};

EHLCORE_FOR_EACH_ISA(const BlockLuKernels& block_lu_table())

}  // namespace ehlcore
