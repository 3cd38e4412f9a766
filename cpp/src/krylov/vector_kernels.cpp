#include "krylov/vector_kernels.hpp"

#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// Adds up term(i, V{}), in several chains to hide the latency of the additions.
template <class V, class Term>
EHLCORE_INLINE double accumulate(Index n, const Term& term) {
  [[maybe_unused]] const FlushSubnormals flush;
  constexpr Index width = lane_count<V>;
  V sums[4] = {};
  Index i = 0;
  for (; i + 4 * width <= n; i += 4 * width) {
    for (Index k = 0; k < 4; ++k) sums[k] += term(i + k * width, V{});
  }
  for (; i + width <= n; i += width) sums[0] += term(i, V{});
  double total = lane_sum(sums[0] + sums[1] + sums[2] + sums[3]);
  for (; i < n; ++i) total += term(i, Scalar<V>{});
  return total;
}

template <class Wide>
double sum(const Scalar<Wide>* x, Index n) {
  return accumulate<Wide>(n, [x]<class V>(Index i, V) { return load<V>(x + i); });
}

template <class Wide>
double dot(const Scalar<Wide>* x, const Scalar<Wide>* y, Index n) {
  return accumulate<Wide>(n,
                          [x, y]<class V>(Index i, V) { return load<V>(x + i) * load<V>(y + i); });
}

template <class Wide, class T = Scalar<Wide>>
void combine(double any_a, const T* x, double any_b, T* y, Index n) {
  [[maybe_unused]] const FlushSubnormals flush;
  const auto a = static_cast<T>(any_a), b = static_cast<T>(any_b);
  for_each_vector<Wide>(0, n, [=]<class V>(Index i, V) {
    store(y + i, b == 0 ? a * load<V>(x + i) : a * load<V>(x + i) + b * load<V>(y + i));
  });
}

template <class T>
void narrow(const double* __restrict x, T* __restrict y, Index n) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (Index i = 0; i < n; ++i) y[i] = static_cast<T>(x[i]);
}

template <class V>
constexpr VectorKernels<Scalar<V>> kernels{sum<V>, dot<V>, combine<V>, narrow<Scalar<V>>};

}  // namespace

const VectorTables& vector_table() {
  static constexpr VectorTables table{kernels<Doubles>, kernels<Floats>};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
