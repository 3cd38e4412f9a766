#pragma once

#include <vector>

#include "runtime/slabs.hpp"

namespace ehlcore {

/// The layout of a table that ranks work on first by columns, then by rows.
///
/// Block (c, r) is where rank c's columns, with their ghosts, cross rank r's rows. It holds strips
/// of `lanes` columns one after another, each with a vector for every row. A rank has the blocks of
/// its columns and of its rows, laid out so that they travel without being packed; the block that
/// is both stays where it is. Offsets and sizes count vectors.
class BlockTable {
 public:
  /// Collective. `rows` is a multiple of `lanes`, and so is each rank's share.
  BlockTable(Slabs slabs, Index rows, Index lanes, Index vector_bytes);

  [[nodiscard]] const Slabs& slabs() const { return slabs_; }
  [[nodiscard]] int rank() const { return slabs_.chain.rank(); }
  [[nodiscard]] int ranks() const { return slabs_.chain.size(); }
  [[nodiscard]] Index size() const { return size_; }

  [[nodiscard]] Index first_row(int r) const { return rows_ / lanes_ * r / ranks() * lanes_; }
  [[nodiscard]] Index row_count(int r) const { return first_row(r + 1) - first_row(r); }
  [[nodiscard]] Index strip_count(int c) const;
  /// Odd, to spread the strips over the cache's sets.
  [[nodiscard]] Index strip_size(int r) const { return row_count(r) + 1; }

  /// Where blocks (this rank, r) and (c, this rank) start.
  [[nodiscard]] Index own_columns_block(int r) const { return by_columns_.starts[r]; }
  [[nodiscard]] Index own_rows_block(int c) const { return by_rows_.starts[c]; }

  /// Collective. Fill the blocks of this rank's rows from those of the columns, and back.
  void send_to_rows(double* table) const { send(table, by_columns_, by_rows_); }
  void send_to_columns(double* table) const { send(table, by_rows_, by_columns_); }

 private:
  struct Blocks {
    Index first_shared = 0;
    std::vector<Index> starts;
    std::vector<Index> shared_doubles;
  };

  void add_block(Blocks& blocks, int c, int r);
  void send(double* table, const Blocks& from, const Blocks& to) const;

  Slabs slabs_;
  Index rows_, lanes_, doubles_per_vector_;
  Index size_;
  Blocks by_columns_, by_rows_;
};

}  // namespace ehlcore
