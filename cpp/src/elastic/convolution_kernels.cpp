#include "elastic/line_convolution.hpp"
#include "elastic/plane_convolution.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class T, class Kind, class... Arguments>
std::unique_ptr<Convolution<T>> make(Arguments... arguments) {
  return std::make_unique<Kind>(arguments...);
}

}  // namespace

const ConvolutionKernels& convolution_table() {
  static constexpr ConvolutionKernels table{make<double, LineConvolution>,
                                            make<double, PlaneConvolution<Doubles>>,
                                            make<float, PlaneConvolution<Floats>>};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
