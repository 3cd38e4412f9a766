#pragma once

// A periodic band is an ordinary one of twice the width once its unknowns are put in the order
// 0, n - 1, 1, n - 2, ...

#include "ehlcore/band.hpp"

namespace ehlcore {

/// A run of `columns` columns of the folded matrix, from the even place `first`.
struct Fold {
  Index n = 0;
  Index lower = 0;
  Index upper = 0;
  Index first = 0;
  Index columns = 0;

  /// How many diagonals the folded matrix has on each side of the main one.
  [[nodiscard]] Index width() const;
};

/// `periodic` holds `count` bands of those columns, in their original order. `folded` gets as many
/// bands, and must be zero beforehand. Diagonals that meet in one entry add up.
template <class T>
void fold_bands(const Fold& fold, const T* periodic, T* folded, Index count, int threads);

}  // namespace ehlcore
