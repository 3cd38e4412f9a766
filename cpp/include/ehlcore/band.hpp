#pragma once

#include <cstddef>

namespace ehlcore {

using Index = std::ptrdiff_t;

/// A square banded matrix that someone else owns, in the layout of scipy.linalg.solve_banded:
/// entry (i, j) is data[(upper + i - j) * stride + j]. The unused corners must exist, and their
/// values are ignored.
struct BandView {
  const double* data = nullptr;
  Index n = 0;
  Index lower = 0;
  Index upper = 0;
  Index stride = 0;

  /// The diagonal with i - j == offset, indexed by column.
  [[nodiscard]] const double* diagonal(Index offset) const {
    return data + (upper + offset) * stride;
  }
  [[nodiscard]] double operator()(Index i, Index j) const { return diagonal(i - j)[j]; }

  // Half-open ranges of the entries in use.
  [[nodiscard]] Index row_begin(Index j) const { return j > upper ? j - upper : 0; }
  [[nodiscard]] Index row_end(Index j) const { return j + lower < n ? j + lower + 1 : n; }
  [[nodiscard]] Index column_begin(Index i) const { return i > lower ? i - lower : 0; }
  [[nodiscard]] Index column_end(Index i) const { return i + upper < n ? i + upper + 1 : n; }
};

}  // namespace ehlcore
