#pragma once

#include "runtime/chain.hpp"

namespace ehlcore {

/// Whether the determinant of a finite matrix is exactly zero, which rounding hides from any
/// floating-point factorization. "No" is certain; "yes" is wrong about once in 1e27.
bool is_exactly_singular(const BandView& a, const Chain& chain = Chain());

}  // namespace ehlcore
