#include "elastic/block_table.hpp"

#include <stdexcept>
#include <utility>

#include "runtime/parallel.hpp"

namespace ehlcore {

BlockTable::BlockTable(Slabs slabs, Index rows, Index lanes, Index vector_bytes)
    : slabs_(std::move(slabs)),
      rows_(rows),
      lanes_(lanes),
      doubles_per_vector_(vector_bytes / Index{sizeof(double)}),
      size_(strip_count(rank()) * strip_size(rank())) {
  const auto width = static_cast<double>(lanes);
  if (slabs_.chain.max(width) != -slabs_.chain.max(-width)) {
    throw std::invalid_argument(
        "the ranks use different instruction sets; set EHLCORE_ISA to one that all have");
  }
  by_columns_.first_shared = size_;
  for (int r = 0; r < ranks(); ++r) add_block(by_columns_, rank(), r);
  by_rows_.first_shared = size_;
  for (int c = 0; c < ranks(); ++c) add_block(by_rows_, c, rank());
}

Index BlockTable::strip_count(int c) const {
  return ceil_div(slabs_.held_end(c) - slabs_.held_begin(c), lanes_);
}

void BlockTable::add_block(Blocks& blocks, int c, int r) {
  const Index vectors = c == r || row_count(r) == 0 ? 0 : strip_count(c) * strip_size(r);
  blocks.starts.push_back(vectors > 0 ? size_ : 0);
  blocks.shared_doubles.push_back(vectors * doubles_per_vector_);
  size_ += vectors;
}

void BlockTable::send(double* table, const Blocks& from, const Blocks& to) const {
  if (!slabs_.chain.is_distributed()) return;
  slabs_.chain.communicator()->all_to_all(
      table + from.first_shared * doubles_per_vector_, from.shared_doubles,
      table + to.first_shared * doubles_per_vector_, to.shared_doubles);
}

}  // namespace ehlcore
