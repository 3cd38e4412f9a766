#include "krylov/vector_kernels.hpp"

#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// Adds up term(i, V{}), in several chains to hide the latency of the additions.
template <class Term>
EHLCORE_INLINE double accumulate(Index n, const Term& term) {
  constexpr Index width = lane_count<Doubles>;
  Doubles sums[4] = {};
  Index i = 0;
  for (; i + 4 * width <= n; i += 4 * width) {
    for (Index k = 0; k < 4; ++k) sums[k] += term(i + k * width, Doubles{});
  }
  double total = lane_sum(sums[0] + sums[1] + sums[2] + sums[3]);
  for (; i < n; ++i) total += term(i, 0.0);
  return total;
}

double sum(const double* x, Index n) {
  return accumulate(n, [x]<class V>(Index i, V) { return load<V>(x + i); });
}

double dot(const double* x, const double* y, Index n) {
  return accumulate(n, [x, y]<class V>(Index i, V) { return load<V>(x + i) * load<V>(y + i); });
}

void add_multiple(double a, const double* x, double* y, Index n) {
  for_each_vector(0, n,
                  [=]<class V>(Index i, V) { store(y + i, load<V>(y + i) + a * load<V>(x + i)); });
}

}  // namespace

const VectorKernels& vector_table() {
  static constexpr VectorKernels table{sum, dot, add_multiple};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
