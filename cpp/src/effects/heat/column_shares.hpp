#pragma once

#include <cstddef>
#include <vector>

#include "runtime/slabs.hpp"

namespace ehlcore {

/// Which columns of temperatures a rank owns: those that follow its own nodes.
class ColumnShares {
 public:
  /// Collective. `reach` is HeatProblem's.
  ColumnShares(const Slabs& slabs, const std::vector<Index>& reach);

  /// Collective. Fills `depth` columns on either side of the own ones, which may be more than are
  /// held, in an array that has `size` values for each.
  template <class T>
  void share(T* first_held, Index size, Index depth) const {
    share_bytes(reinterpret_cast<std::byte*>(first_held), size * Index{sizeof(T)}, depth);
  }

  Chain chain;
  Index begin, end;
  Index first, total;  ///< the whole grid's columns before those held, and in all
  Index farthest_reach;

 private:
  void share_bytes(std::byte* first_held, Index size, Index depth) const;

  Index fewest_;  // that any rank owns
};

}  // namespace ehlcore
