#pragma once

#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/slabs.hpp"

namespace ehlcore {

/// Turns a table that is shared out by columns into one shared out by groups of rows, and back. An
/// entry is `lanes` values, one for each row of its group.
class RowExchange {
 public:
  RowExchange(Slabs slabs, Index groups, Index lanes);

  [[nodiscard]] Index first_group() const { return first_group(slabs_.chain.rank()); }
  [[nodiscard]] Index own_groups() const { return groups_of(slabs_.chain.rank()); }

  /// Where this rank's own columns of any group go, before to_rows().
  double* outgoing(Index group) { return by_columns_.data() + group * own_columns() * lanes_; }
  void to_rows();
  /// Copy one of this rank's groups, counted from its first, to and from a whole row of entries.
  void read(Index group, double* row) const;
  void write(Index group, const double* row);
  void to_columns();
  /// All the columns that this rank holds of any group, after to_columns().
  [[nodiscard]] const double* returned(Index group) const {
    return by_columns_.data() + group * slabs_.held() * lanes_;
  }

 private:
  [[nodiscard]] Index first_group(int rank) const { return groups_ * rank / slabs_.chain.size(); }
  [[nodiscard]] Index groups_of(int rank) const {
    return first_group(rank + 1) - first_group(rank);
  }
  [[nodiscard]] Index own_columns() const { return slabs_.own_end() - slabs_.own_begin(); }

  Slabs slabs_;
  Index groups_, lanes_;
  Buffer<double> by_columns_, arrived_, leaving_;
};

}  // namespace ehlcore
