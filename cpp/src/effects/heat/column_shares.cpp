#include "effects/heat/column_shares.hpp"

#include <algorithm>

namespace ehlcore {

ColumnShares::ColumnShares(const Slabs& slabs, const std::vector<Index>& reach)
    : chain(slabs.chain),
      begin(slabs.own_begin()),
      end(std::min(slabs.own_end(), slabs.held() - 1)),
      first(slabs.first_held()),
      total(slabs.total() - 1),
      farthest_reach(static_cast<Index>(chain.max(static_cast<double>(std::ranges::max(reach))))),
      fewest_(static_cast<Index>(-chain.max(static_cast<double>(begin - end)))) {}

void ColumnShares::share_bytes(std::byte* first_held, Index size, Index depth) const {
  if (!chain.is_distributed()) return;
  const auto column = [&](Index i) { return first_held + i * size; };
  // What lies beyond a neighbour's own columns, it passes on in the next round.
  for (Index done = 0; done < depth; done += fewest_) {
    const Index count = std::min(fewest_, depth - done), reached = done + count;
    chain.swap_with_neighbours(column(begin + done), column(begin - reached), column(end - reached),
                               column(end + done), count * size);
  }
}

}  // namespace ehlcore
