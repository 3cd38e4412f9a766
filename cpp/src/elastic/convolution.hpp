#pragma once

#include <functional>
#include <memory>

#include "runtime/dispatch.hpp"
#include "runtime/slabs.hpp"

namespace ehlcore {

/// Convolution with a kernel that is even in each direction, without wrapping round.
template <class T>
class Convolution {
 public:
  virtual ~Convolution() = default;
  virtual void apply(const T* in, T* out) const = 0;
};

/// The kernel at a distance of so many rows and columns, both >= 0.
using EvenKernel = std::function<double(Index, Index)>;

struct Plane {
  Index ny;
  Slabs slabs;
  bool mirrored;   ///< about row 0; then the last row must be zero
  bool zero_edge;  ///< of every input, which lets the transforms be one shorter
};

template <class T>
using MakePlaneConvolution = std::unique_ptr<Convolution<T>> (*)(const Plane& plane,
                                                                 const EvenKernel& kernel,
                                                                 int threads);

struct ConvolutionKernels {
  std::unique_ptr<Convolution<double>> (*line)(Index n, const EvenKernel& kernel, bool zero_edge,
                                               int threads);
  MakePlaneConvolution<double> doubles;
  MakePlaneConvolution<float> floats;
};

EHLCORE_FOR_EACH_ISA(const ConvolutionKernels& convolution_table())

/// Of a field that is spread over ranks. It ignores the input's ghosts, and fills the output's.
template <class T>
std::unique_ptr<Convolution<T>> plane_convolution(const Plane& plane, const EvenKernel& kernel,
                                                  int threads);
std::unique_ptr<Convolution<double>> line_convolution(Index n, const EvenKernel& kernel,
                                                      bool zero_edge, int threads);

}  // namespace ehlcore
