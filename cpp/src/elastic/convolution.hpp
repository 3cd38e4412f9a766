#pragma once

#include <functional>
#include <memory>

#include "ehlcore/band.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Convolution with a kernel that is even in each direction, without wrapping round.
class Convolution {
 public:
  virtual ~Convolution() = default;
  virtual void apply(const double* in, double* out) const = 0;
};

/// The kernel at a distance of so many rows and columns, both >= 0.
using EvenKernel = std::function<double(Index, Index)>;

struct ConvolutionKernels {
  std::unique_ptr<Convolution> (*line)(Index n, const EvenKernel& kernel, int threads);
  std::unique_ptr<Convolution> (*plane)(Index ny, Index nx, bool mirrored, const EvenKernel& kernel,
                                        int threads);
};

EHLCORE_FOR_EACH_ISA(const ConvolutionKernels& convolution_table())

}  // namespace ehlcore
