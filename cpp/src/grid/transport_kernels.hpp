#pragma once

#include "grid/model.hpp"
#include "runtime/dispatch.hpp"

namespace ehlcore {

/// Convection and diffusion along one axis. Entry i of each field belongs to the face between
/// nodes i and i + step.
struct Transport {
  const double* convection;  ///< the velocity over the spacing
  const double* diffusion;   ///< the diffusivity over the spacing squared
  Index step;
};

struct TransportKernels {
  /// Subtracts the net flux out of nodes [begin, end) from `defect`. Reads `u` two steps each way.
  void (*subtract_outflow)(const Scheme& scheme, const Transport& transport, const double* u,
                           Index begin, Index end, double* defect);
};

EHLCORE_FOR_EACH_ISA(const TransportKernels& transport_table())

/// The same, on several threads.
void subtract_outflow(const Scheme& scheme, const Transport& transport, const double* u,
                      Index begin, Index end, double* defect, int threads);

}  // namespace ehlcore
