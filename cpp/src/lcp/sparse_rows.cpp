#include "lcp/sparse_rows.hpp"

#include <numeric>

namespace ehlcore {

template <class ForEach>
void SparseRows::sort_into_rows(Index rows, const ForEach& for_each_triplet) {
  starts_.assign(rows + 1, 0);
  for_each_triplet([&](const Triplet& triplet) { ++starts_[triplet.row + 1]; });
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(starts_.back());
  std::vector<Index> next = starts_;
  for_each_triplet([&](const Triplet& triplet) {
    entries_[next[triplet.row]++] = {triplet.column, triplet.value};
  });
}

SparseRows::SparseRows(Index rows, std::span<const Triplet> triplets) {
  sort_into_rows(rows, [&](const auto& visit) {
    for (const Triplet& triplet : triplets) visit(triplet);
  });
}

SparseRows SparseRows::transposed(Index columns) const {
  SparseRows result;
  result.sort_into_rows(columns, [&](const auto& visit) {
    for (Index i = 0; i < size(); ++i) {
      for (const Entry& entry : (*this)[i]) visit(Triplet{entry.column, i, entry.value});
    }
  });
  return result;
}

}  // namespace ehlcore
