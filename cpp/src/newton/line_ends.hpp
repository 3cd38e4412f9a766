#pragma once

#include <vector>

#include "runtime/chain.hpp"

namespace ehlcore {

/// The reduced systems of many tridiagonal lines that run through a chain of ranks. Each rank's
/// piece of a line ends on a node that it shares with its neighbour, and the lines' far ends are
/// zero. Pieces merge in pairs along Chain's tree, all lines in one message. The last two swap
/// their inner ends and both solve for the middle, which saves the way back.
///
/// The arrays hold one run of `lines` values after another.
class LineEnds {
 public:
  LineEnds() = default;
  /// Collective. `corners` is each piece's 2x2 Schur complement, row by row.
  LineEnds(std::vector<float> corners, const Chain& chain);

  /// Collective. Overwrites the right-hand sides at the two ends with the solution there.
  void solve(float* ends) const;

 private:
  // What eliminating the node between two pieces leaves, for one line.
  struct Joint {
    float inverse, from_left, from_right, to_left, to_right;
  };

  void meet(float* ends) const;

  Index lines_ = 0;
  Chain chain_;
  std::vector<int> children_;        // without the twin
  int twin_ = Communicator::nobody;  // the root of the other half, if this is the root of one
  std::vector<float> middle_inverses_;
  std::vector<Joint> joints_;  // for each child, for each line
};

}  // namespace ehlcore
