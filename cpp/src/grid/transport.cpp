#include "grid/transport_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

void subtract_outflow(const Scheme& scheme, const Transport& transport, const double* u,
                      Index begin, Index end, double* defect, int threads) {
  const TransportKernels& kernels = EHLCORE_DISPATCH(transport_table());
  parallel_ranges(
      end - begin, 4096, threads_for(threads, 4 * (end - begin)), [&](Index from, Index to) {
        kernels.subtract_outflow(scheme, transport, u, begin + from, begin + to, defect);
      });
}

}  // namespace ehlcore
