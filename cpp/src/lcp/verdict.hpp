#pragma once

// On a chain of ranks the functions here are collective.

#include <cstdint>

#include "ehlcore/paqif.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// Whether the conditions hold in every row, to a backward error of 1e-13.
struct Verdict {
  double residual;  ///< see LcpReport
  bool holds_by_largest_unknown;
  bool holds_by_own_terms;  ///< which is stricter, and does not depend on any scaling
};

/// `x` must be within the bounds.
Verdict judge(const Lcp& problem, const double* x, const Chain& chain);

/// How far apart the sizes of a matrix's rows, and of its diagonal entries, lie.
enum class Scale : std::uint8_t { even, uneven, wild };

Scale scale_of(const BandView& a, const Chain& chain);

}  // namespace ehlcore
