#pragma once

#include "banded/recast/real_form.hpp"

namespace ehlcore {

/// Tries plain complex LU on narrow bands with one right-hand side each, which spares writing their
/// real form. Returns whether every solution passes the checks that the real form's would have to.
bool complex_shortcut(const ComplexBands& bands, const std::complex<double>* b,
                      std::complex<double>* x, int threads);

}  // namespace ehlcore
