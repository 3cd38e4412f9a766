#pragma once

#include <functional>
#include <memory>

#include "runtime/dispatch.hpp"
#include "runtime/slabs.hpp"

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
  std::unique_ptr<Convolution> (*plane)(Index ny, const Slabs& slabs, bool mirrored,
                                        const EvenKernel& kernel, int threads);
};

EHLCORE_FOR_EACH_ISA(const ConvolutionKernels& convolution_table())

/// Point deformation of a field that is spread over ranks. It ignores the pressure's ghosts, and
/// fills the displacement's.
std::unique_ptr<Convolution> point_convolution(Index ny, const Slabs& slabs, double hy, double hx,
                                               bool mirrored, int threads);
std::unique_ptr<Convolution> line_convolution(Index n, double h, int threads);

}  // namespace ehlcore
