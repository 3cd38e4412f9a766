#pragma once

#include <vector>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// by_row[i] is the entry (i, i + shift), wherever that lies in the matrix.
struct DiagonalByRow {
  const double* by_row;
  Index shift;
};

/// What a look at a matrix shows. The wide band of a grid is nearly all zeros, and often symmetric.
struct BandPattern {
  BandPattern(const BandView& a, int allowed_threads);

  /// Whether it is quicker to take the diagonals singly than to work on the whole band.
  [[nodiscard]] bool is_sparse() const {
    return 6 * std::ssize(diagonals) < band.lower + band.upper;
  }

  BandView band;                         ///< without any outer diagonals that are zero
  std::vector<DiagonalByRow> diagonals;  ///< the main one and all that are not zero
  bool may_be_definite = false;          ///< symmetric, with a main diagonal of one sign
};

}  // namespace ehlcore
