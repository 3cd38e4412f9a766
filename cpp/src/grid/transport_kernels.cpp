#include "grid/transport_kernels.hpp"

#include "grid/limiters.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class V>
EHLCORE_INLINE V flux(const Scheme& scheme, const Transport& transport, const double* u, Index i) {
  const auto at = [&](Index steps) { return load<V>(u + i + steps * transport.step); };
  const V velocity = load<V>(transport.convection + i);
  const auto forward = velocity > 0;
  const V upwind = forward ? at(0) : at(1);
  const V behind = upwind - (forward ? at(-1) : at(2)), ahead = (forward ? at(1) : at(0)) - upwind;
  const SlopeWeights<V> weights = slope_weights(scheme, behind, ahead);
  const V face = upwind + 0.5 * (weights.upwind * behind + weights.downwind * ahead);
  return velocity * face - load<V>(transport.diffusion + i) * (at(1) - at(0));
}

void subtract(const Scheme& any_scheme, const Transport& any_transport, const double* u,
              Index begin, Index end, double* defect) {
  [[maybe_unused]] const FlushSubnormals flush;
  const Scheme scheme = any_scheme;
  const Transport transport = any_transport;
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    const V net =
        flux<V>(scheme, transport, u, i) - flux<V>(scheme, transport, u, i - transport.step);
    store(defect + i, load<V>(defect + i) - net);
  });
}

}  // namespace

const TransportKernels& transport_table() {
  static constexpr TransportKernels table{subtract};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
