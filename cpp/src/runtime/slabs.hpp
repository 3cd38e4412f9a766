#pragma once

#include <algorithm>
#include <vector>

#include "runtime/chain.hpp"

namespace ehlcore {

/// How the columns of a grid are shared among a chain of ranks. Rank r owns those from starts[r] up
/// to starts[r + 1]. Its fields also hold copies of its neighbours' nearest columns, the ghosts.
struct Slabs {
  static constexpr Index ghosts = 4;

  Chain chain;
  std::vector<Index> starts;

  static Slabs whole(Index nx) { return {Chain(), {0, nx}}; }

  [[nodiscard]] Index total() const { return starts.back(); }
  // The columns that rank r holds, in the whole grid's numbering.
  [[nodiscard]] Index held_begin(int r) const { return std::max<Index>(starts[r] - ghosts, 0); }
  [[nodiscard]] Index held_end(int r) const { return std::min(starts[r + 1] + ghosts, total()); }

  /// The same ranks' shares of the columns [begin, end). Some may own none, and so exchange no
  /// ghosts.
  [[nodiscard]] Slabs within(Index begin, Index end) const;

  // This rank's, in the numbering of its own fields.
  [[nodiscard]] Index first_held() const { return held_begin(chain.rank()); }
  [[nodiscard]] Index held() const { return held_end(chain.rank()) - first_held(); }
  [[nodiscard]] Index own_begin() const { return starts[chain.rank()] - first_held(); }
  [[nodiscard]] Index own_end() const { return starts[chain.rank() + 1] - first_held(); }

  /// Collective. Copies the ghosts of a field of `rows` rows from their owners.
  template <class T>
  void fill_ghosts(T* field, Index rows) const;
  template <class T>
  void clear_ghosts(T* field, Index rows) const;

  struct Rows {
    float* first;
    Index count;
    Index stride;
  };
  /// Collective. Copy the own columns of a field to the first rank's `whole`, and back. The other
  /// ranks' `whole` is not used.
  void gather(Rows held, Rows whole) const;
  void scatter(Rows whole, Rows held) const;
};

}  // namespace ehlcore
