#pragma once

// On a chain of ranks the functions here are collective.

#include <cmath>
#include <vector>

#include "banded/band_matrix.hpp"
#include "banded/row_values.hpp"

namespace ehlcore {

/// Entry (i, j) is multiplied by 2^(rows[i] + columns[j]), which makes no rounding error.
struct Scaling {
  RowValues<Index> rows;
  std::vector<Index> columns;

  explicit Scaling(const BandView& a) : rows(a), columns(a.n) {}

  [[nodiscard]] BandMatrix applied_to(const BandView& a, const Chain& chain) const;
};

inline double shifted(double value, Index bits) {
  constexpr Index beyond_any_range = 4096;
  return bits == 0
             ? value
             : std::ldexp(value,
                          static_cast<int>(std::clamp(bits, -beyond_any_range, beyond_any_range)));
}

/// Far below that of any other number for zero.
inline Index exponent_of(double value) {
  return value == 0 ? -(Index{1} << 20) : std::ilogb(value);
}

/// Brings the largest entry of each row to about 1, and then that of each column.
Scaling scaling_into_range(const BandView& a, const Chain& chain);

/// Powers of two that make neighbouring rows alike in the columns that they share. The rows that
/// they give do not depend on how `a` was scaled. They may drift far along the band.
RowValues<Index> comparable_rows(const BandView& a, const Chain& chain);

}  // namespace ehlcore
