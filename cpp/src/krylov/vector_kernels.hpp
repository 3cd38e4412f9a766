#pragma once

#include "ehlcore/band.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

template <class T>
struct VectorKernels {
  double (*sum)(const T* x, Index n);
  double (*dot)(const T* x, const T* y, Index n);
  /// y = a x + b y; where b is 0, y may hold anything.
  void (*combine)(double a, const T* x, double b, T* y, Index n);
  /// What would be subnormal becomes zero.
  void (*narrow)(const double* x, T* y, Index n);
};

struct VectorTables {
  VectorKernels<double> doubles;
  VectorKernels<float> floats;
};

EHLCORE_FOR_EACH_ISA(const VectorTables& vector_table())

#ifndef EHLCORE_ISA
template <class T>
const VectorKernels<T>& vector_kernels() {
  return in_precision<T>(EHLCORE_DISPATCH(vector_table()));
}
#endif

}  // namespace ehlcore
