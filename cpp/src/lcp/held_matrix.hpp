#pragma once

#include <cstdint>
#include <cstdlib>
#include <memory>
#include <vector>

#include "lcp/filled_diagonals.hpp"

namespace ehlcore {

enum class Position : std::uint8_t { between, at_lower, at_upper };

/// A copy of a matrix in which each held unknown has only a diagonal entry, of its column's size.
/// The other unknowns' equations then leave it out, and a symmetric matrix stays so. Columns,
/// unlike rows, belong to one rank, so a held row keeps what it has on other ranks.
class HeldMatrix {
 public:
  HeldMatrix(const BandView& a, FilledDiagonals filled, int threads);

  /// Brings the copy up to date with these positions.
  const BandView& holding(const Position* positions);

 private:
  void copy_columns(Index begin, Index end);

  struct Free {
    void operator()(double* memory) const { std::free(memory); }
  };

  BandView a_;
  FilledDiagonals filled_;
  int threads_;
  std::unique_ptr<double, Free> values_;
  BandView copy_;
  std::vector<Position> positions_;  // at the last update
};

}  // namespace ehlcore
