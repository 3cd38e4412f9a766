#pragma once

// On a chain of ranks the functions here are collective.

#include <cstdint>

#include "lcp/filled_diagonals.hpp"

namespace ehlcore {

/// The backward error that is allowed, and the share of the largest unknown that may underflow.
constexpr double lcp_tolerance = 1e-13, lcp_underflow = 0x1p-900;

/// Whether the conditions hold in every row, to that backward error.
struct Verdict {
  double residual;  ///< see LcpReport
  bool holds_by_largest_unknown;
  bool holds_by_own_terms;  ///< which is stricter, and does not depend on any scaling
};

/// `x` must be within the bounds.
Verdict judge(const SurveyedLcp& problem, const double* x, const Chain& chain);

/// How far apart the sizes of a matrix's rows, and of its diagonal entries, lie.
enum class Scale : std::uint8_t { even, uneven, wild };

Scale scale_of(const SurveyedLcp& problem, const Chain& chain);

}  // namespace ehlcore
