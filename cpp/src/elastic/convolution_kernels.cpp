#include "elastic/line_convolution.hpp"
#include "elastic/plane_convolution.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class Kind, class... Arguments>
std::unique_ptr<Convolution> make(Arguments... arguments) {
  return std::make_unique<Kind>(arguments...);
}

}  // namespace

const ConvolutionKernels& convolution_table() {
  static constexpr ConvolutionKernels table{make<LineConvolution>, make<PlaneConvolution>};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
