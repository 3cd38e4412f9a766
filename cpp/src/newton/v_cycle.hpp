#pragma once

#include <array>
#include <memory>
#include <vector>

#include "newton/line_ends.hpp"
#include "newton/multigrid_kernels.hpp"
#include "runtime/buffer.hpp"
#include "runtime/slabs.hpp"

namespace ehlcore {

/// One V-cycle that coarsens in y alone. Solving the odd rows leaves a residual on the even rows
/// only, which is the coarse right-hand side; solving them again, once the even rows are corrected,
/// interpolates. So the cycle needs no transfer operators.
///
/// Across ranks it is collective. A level of few rows has as many messages as a large one, so the
/// first rank takes over all such levels at once.
class VCycle {
 public:
  VCycle(Index rows, const Slabs& slabs, int threads);

  /// The caller sets its matrix before update(), and its right-hand side before solve().
  [[nodiscard]] const MultigridLevel& finest() const { return levels_.front().view; }

  void update();
  void solve() const { cycle(0); }

 private:
  enum Parity : std::uint8_t { even, odd };

  struct Level {
    MultigridLevel view{};
    std::array<std::vector<LineGroup>, 2> groups;
    std::array<LineEnds, 2> ends;
    Buffer<float> fields;
    Buffer<float> factors;
    int threads = 1;
  };

  [[nodiscard]] Level make_level(Index rows, int threads) const;
  void factor(Level& level, Parity parity) const;
  void relax(const Level& level, Parity parity, bool from_zero) const;
  void relax_across_ranks(const Level& level, Parity parity, bool from_zero) const;
  void cycle(std::size_t depth) const;
  void update_on_first_rank() const;
  void solve_on_first_rank() const;

  Slabs slabs_;
  const MultigridKernels& kernels_;
  std::vector<Level> levels_;
  std::unique_ptr<VCycle> coarsest_;  // on the first of several ranks: all of the last level
};

}  // namespace ehlcore
