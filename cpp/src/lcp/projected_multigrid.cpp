#include "lcp/projected_multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "banded/accuracy.hpp"
#include "lcp/algebraic_coarsening.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

using Entry = SparseRows::Entry;

// A grid first solves its own complementarity problem. Then it serves the finer ones: `a` loses the
// unknowns that they hold, `b` is their residual, and `x` their correction.
struct Grid : SparseLcp {
  std::vector<double> x, residual;
  std::vector<std::uint8_t> held;
  AlgebraicCoarsening coarsening;

  explicit Grid(SparseLcp problem)
      : SparseLcp(std::move(problem)), x(a.size()), residual(a.size()), held(a.size()) {}

  template <class Project>
  void sweep(bool backwards, const Project& project) {
    const Index n = a.size();
    for (Index k = 0; k < n; ++k) {
      const Index i = backwards ? n - 1 - k : k;
      if (!(a.diagonal(i) > 0)) continue;
      const double inverse = 1 / a.diagonal(i);
      double rest = b[i];
      for (const Entry& entry : a.off_diagonal(i)) rest -= entry.value * x[entry.column];
      x[i] = project(i, rest * inverse);
    }
  }

  [[nodiscard]] double clipped(Index i, double value) const {
    return std::min(std::max(value, lower[i]), upper[i]);
  }

  [[nodiscard]] SparseLcp coarser_problem() const {
    SparseLcp coarse;
    RowAccumulator sum(std::ssize(coarsening.kept));
    for (Index k = 0; k < std::ssize(coarsening.kept); ++k) {
      sum.add(k, 0);
      coarsening.add_galerkin_row(a, held, k, sum);
      coarse.a.append_row(sum.entries());
      sum.clear();
      coarse.b.push_back(coarsening.restriction.times(k, b));
      coarse.lower.push_back(lower[coarsening.kept[k]]);
      coarse.upper.push_back(upper[coarsening.kept[k]]);
    }
    return coarse;
  }
};

class Hierarchy {
 public:
  explicit Hierarchy(SparseLcp problem) {
    grids_.emplace_back(std::move(problem));
    for (;;) {
      check_interrupt();
      Grid& fine = grids_.back();
      fine.coarsening = AlgebraicCoarsening(fine.a);
      const Index kept = std::ssize(fine.coarsening.kept);
      if (kept == 0 || 5 * kept > 4 * fine.a.size()) break;
      grids_.emplace_back(fine.coarser_problem());
    }
  }

  std::vector<double> solve() {
    for (Index level = coarsest(); level > 0; --level) settle(level, 0.1, 10);
    return settle(0, 1e-4, 100) ? std::move(grids_[0].x) : std::vector<double>();
  }

 private:
  [[nodiscard]] Index coarsest() const { return std::ssize(grids_) - 1; }

  [[nodiscard]] double from_coarser(Index level, Index i) const {
    if (level == coarsest()) return 0;
    return grids_[level].coarsening.interpolation.times(i, grids_[level + 1].x);
  }

  // Cycles until the active set stays, and the steps have shrunk by `reduction`. Returns whether
  // they have at least come near that.
  bool settle(Index level, double reduction, int most_cycles) {
    Grid& grid = grids_[level];
    const auto clip = [&](Index i, double value) { return grid.clipped(i, value); };
    for (Index i = 0; i < grid.a.size(); ++i) grid.x[i] = clip(i, from_coarser(level, i));
    double first_step = 0, step = 0;
    std::vector<double> before;
    for (int cycle = 0; cycle < most_cycles; ++cycle) {
      check_interrupt();
      before = grid.x;
      grid.sweep(false, clip);
      const Index moved = update_held(level, cycle == 0);
      correct(level, clip);
      grid.sweep(true, clip);
      for (Index i = 0; i < grid.a.size(); ++i) before[i] -= grid.x[i];
      step = max_norm(before.data(), grid.a.size(), Chain());
      const double size = max_norm(grid.x.data(), grid.a.size(), Chain());
      if (!std::isfinite(size)) return false;
      if (cycle == 0) first_step = step;
      if (step <= 1e-13 * size || (moved == 0 && step <= reduction * first_step)) return true;
    }
    return step < std::sqrt(reduction) * first_step;
  }

  // Holds the unknowns that are at a bound, and takes them out of the coarser matrices. Returns how
  // many have changed.
  Index update_held(Index level, bool is_new) {
    Grid& grid = grids_[level];
    std::vector<Index> changed;
    for (Index i = 0; i < grid.a.size(); ++i) {
      const bool is_held = grid.x[i] == grid.lower[i] || grid.x[i] == grid.upper[i];
      if (is_new || is_held != (grid.held[i] != 0)) changed.push_back(i);
      grid.held[i] = is_held ? 1 : 0;
    }
    if (is_new && level < coarsest()) std::ranges::fill(grids_[level + 1].held, 0);
    const Index count = std::ssize(changed);
    for (Index i = 0; i < count && !is_new; ++i) {
      for (const Entry& tie : grid.a.off_diagonal(changed[i])) changed.push_back(tie.column);
    }
    for (; level < coarsest() && !changed.empty(); ++level)
      changed = update_coarser(level, changed);
    return count;
  }

  // Forms those coarse rows again in which the given fine rows have a share, and returns them.
  std::vector<Index> update_coarser(Index level, const std::vector<Index>& rows) {
    const Grid& fine = grids_[level];
    SparseRows& coarse = grids_[level + 1].a;
    std::vector<std::uint8_t> is_stale(coarse.size());
    for (const Index i : rows) {
      for (const Entry& weight : fine.coarsening.interpolation[i]) is_stale[weight.column] = 1;
    }
    std::vector<Index> renewed;
    RowAccumulator sum(coarse.size());
    for (Index k = 0; k < coarse.size(); ++k) {
      if (is_stale[k] == 0) continue;
      for (const Entry& entry : coarse[k]) sum.add(entry.column, 0);
      fine.coarsening.add_galerkin_row(fine.a, fine.held, k, sum);
      std::ranges::copy(sum.entries(), coarse[k].begin());
      sum.clear();
      renewed.push_back(k);
    }
    return renewed;
  }

  template <class Project>
  void correct(Index level, const Project& project) {
    if (level == coarsest()) return;
    Grid &fine = grids_[level], &coarse = grids_[level + 1];
    for (Index i = 0; i < fine.a.size(); ++i)
      fine.residual[i] = fine.held[i] != 0 ? 0 : fine.b[i] - fine.a.times(i, fine.x);
    for (Index k = 0; k < coarse.a.size(); ++k)
      coarse.b[k] = fine.coarsening.restriction.times(k, fine.residual);
    std::ranges::fill(coarse.x, 0.0);
    linear_cycle(level + 1);
    // Three grids down there are so few unknowns that a second visit costs little.
    if (level % 3 == 2) linear_cycle(level + 1);
    for (Index i = 0; i < fine.a.size(); ++i) {
      if (fine.held[i] == 0) fine.x[i] = project(i, fine.x[i] + from_coarser(level, i));
    }
  }

  void linear_cycle(Index level) {
    const auto as_it_is = [](Index /*row*/, double value) { return value; };
    grids_[level].sweep(false, as_it_is);
    correct(level, as_it_is);
    grids_[level].sweep(true, as_it_is);
  }

  std::vector<Grid> grids_;
};

}  // namespace

std::vector<double> projected_multigrid(SparseLcp problem) {
  return Hierarchy(std::move(problem)).solve();
}

}  // namespace ehlcore
