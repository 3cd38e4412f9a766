#pragma once

#include "ehlcore/band.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

struct VectorKernels {
  double (*sum)(const double* x, Index n);
  double (*dot)(const double* x, const double* y, Index n);
  /// y += a x
  void (*add_multiple)(double a, const double* x, double* y, Index n);
};

EHLCORE_FOR_EACH_ISA(const VectorKernels& vector_table())

#ifndef EHLCORE_ISA
inline const VectorKernels& vector_kernels() { return EHLCORE_DISPATCH(vector_table()); }
#endif

}  // namespace ehlcore
