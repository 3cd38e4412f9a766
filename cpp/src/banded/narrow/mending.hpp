#pragma once

// Exchanges leave a few rows of a long system with a residual that is small, but not beside their
// own terms. Correcting the unknowns near those rows costs far less than a step of refinement.

#include <vector>

#include "banded/narrow/two_ended_lu.hpp"

namespace ehlcore {

/// Mends the flaws in their order. `norms` holds those of each side, with the excess of its rows
/// outside the flaws. Every row that may have changed is judged again, and added. A side with
/// too many flaws is left as it is, and gets an excess.
void mend(const BandView& a, const Sides& sides, const std::vector<Flaw>& flaws,
          ResidualNorms* norms);

}  // namespace ehlcore
