// Each round frees the nodes whose pressure wants to change, levels the gap on them roughly, and
// projects the result onto the pressures that are allowed. It counts only if it lowers the energy.
// Changes are convolved in the precision of `Wide`, but the last word is always with doubles.

#include <algorithm>
#include <cmath>
#include <utility>

#include "dry/flattening.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

constexpr Index unlimited = 1 << 30;

template <class Wide>
class DrySolver {
  using T = Scalar<Wide>;
  static constexpr int most_rounds = 2000;
  // The gap at the ends of the rows meanwhile, so that they never touch.
  static constexpr double far = 1e30;

 public:
  DrySolver(const DryProblem& problem, const Stiffness& stiffness, const Convolution<double>& exact,
            const Convolution<T>& quick, int threads, double* pressure, double* gap)
      : problem_(problem),
        total_(problem.load / problem.grid.weight(0)),
        stiffness_(stiffness.greatest),
        exact_(exact),
        quick_(quick),
        interior_(problem.grid, threads),
        flattening_(problem.grid, interior_, stiffness, quick),
        pressure_(pressure),
        gap_(gap),
        ends_(2 * problem.grid.ny) {}

  // Stops after about `budget` more convolutions.
  DryOutcome descend(Index budget) {
    const Index last = convolutions_ + budget;
    start();
    bool converged = false;
    for (int round = 0; round < most_rounds && convolutions_ < last; ++round) {
      converged = is_small(free_nodes());
      const bool has_moved = !converged && improve();
      if (!has_moved && is_exact_) break;
      is_exact_ = false;
      if (!has_moved) refresh();
    }
    return finish(converged && is_exact_);
  }

  // Cutting a pressure back to its bounds bends a sheet so much that the energy seldom falls. Here
  // the gap is levelled well and every step is taken. Nodes leave a bound only after an uncut step.
  DryOutcome exchange(Index budget) {
    const Index last = convolutions_ + budget;
    start();
    for (bool was_cut = false; convolutions_ < last;) {
      if (is_small(free_nodes())) return finish(true);
      if (was_cut) free_nodes(false);
      convolutions_ += flattening_.solve(1e-4, 500);
      move(1);
      was_cut = has_free_node_at_a_bound();
    }
    return finish(false);
  }

 private:
  [[nodiscard]] bool is_small(double error) const {
    return error <= max(problem_.tolerance / stiffness_, 2e-14 * (1 + abs(approach_)));
  }

  [[nodiscard]] bool has_free_node_at_a_bound() const {
    for (Index i = 0; i < problem_.grid.size(); ++i) {
      const bool is_at_a_bound = pressure_[i] <= 0 || pressure_[i] >= problem_.cap;
      if (is_at_a_bound && flattening_.is_free[i] > 0) return true;
    }
    return false;
  }

  DryOutcome finish(bool converged) {
    for (Index k = 0; k < ends_.size(); ++k) gap_[end_node(k)] = ends_[k];
    for (Index i = 0; i < problem_.grid.size(); ++i) gap_[i] -= approach_;
    return {converged, approach_, convolutions_};
  }

  [[nodiscard]] Index end_node(Index k) const { return (k + 1) / 2 * problem_.grid.nx - k % 2; }

  void start() {
    const Grid& grid = problem_.grid;
    T* free = flattening_.is_free.data();
    for (Index j = 0; j < grid.ny; ++j) {
      for (Index i = 1; i < grid.nx - 1 && !grid.is_edge(j); ++i) free[j * grid.nx + i] = 1;
    }
    for (Index i = 0; i < grid.size(); ++i) pressure_[i] *= free[i];
    move(0);
  }

  void move(double share) {
    const double shift = balancing_shift(share);
    interior_.visit<Doubles>([moved = trial(share, shift), p = pressure_]<class V>(
                                 Index i, Totals<V>&) { store(p + i, moved(i, V{})); });
    refresh();
  }

  void refresh() {
    exact_.apply(pressure_, gap_);
    ++convolutions_;
    for (Index i = 0; i < problem_.grid.size(); ++i) gap_[i] += problem_.gap[i];
    for (Index k = 0; k < ends_.size(); ++k) ends_[k] = std::exchange(gap_[end_node(k)], far);
    is_exact_ = true;
  }

  // The mean gap of the nodes between the bounds. Without any, the widest that bears pressure.
  [[nodiscard]] double closing_approach() const {
    const auto totals = interior_.pass<Doubles>([p = pressure_, g = gap_, cap = problem_.cap,
                                                 old = approach_]<class V>(Index i, Totals<V>& t) {
      const V own = load<V>(p + i);
      const V counts = own > 0 ? (own < cap ? broadcast<V>(1) : V{}) : V{};
      t.first += counts;
      t.second += counts * (load<V>(g + i) - old);
    });
    if (totals.first > 0) return approach_ + totals.second / totals.first;
    double widest = -far;
    for (Index i = 0; i < problem_.grid.size(); ++i) {
      if (pressure_[i] > 0) widest = max(widest, gap_[i]);
    }
    return widest;
  }

  // Poses the flattening, and returns the largest gap or overlap at a free node.
  double free_nodes(bool may_leave_bounds = true) {
    approach_ = closing_approach();
    return interior_
        .pass<Doubles>([p = pressure_, g = gap_, cap = problem_.cap, approach = approach_,
                        may_leave_bounds, free = flattening_.is_free.data(),
                        r = flattening_.residual.data()]<class V>(Index i, Totals<V>& t) {
          const V own = load<V>(p + i), overlap = approach - load<V>(g + i);
          const V room = may_leave_bounds ? (overlap > 0 ? cap - own : own) : min(own, cap - own);
          const V is_free = room > 0 ? broadcast<V>(1) : V{};
          store_as(free + i, is_free);
          store_as(r + i, is_free * overlap);
          t.greatest = max(t.greatest, abs(is_free * overlap));
        })
        .greatest;
  }

  bool improve() {
    // The free nodes will change, so more would be wasted.
    convolutions_ += flattening_.solve(0.25, 40);
    for (const double share : {1.0, 0.4, 0.1}) {
      if (try_step(share)) return true;
    }
    // A short enough step down the gradient cannot fail, but for rounding.
    free_nodes();
    std::copy_n(flattening_.residual.data(), problem_.grid.size(), flattening_.change.data());
    for (int attempt = 0; attempt < 12; ++attempt) {
      if (try_step(std::ldexp(stiffness_, -2 * attempt))) return true;
    }
    return false;
  }

  // The pressure after `share` of the change and a uniform `shift`, held within its bounds.
  [[nodiscard]] auto trial(double share, double shift) const {
    return [share, shift, p = pressure_, cap = problem_.cap, free = flattening_.is_free.data(),
            x = flattening_.change.data()]<class V>(Index i, V) {
      const V step = load_as<V>(free + i) * (share * load_as<V>(x + i) + shift);
      return min(max(load<V>(p + i) + step, V{}), broadcast<V>(cap));
    };
  }

  // The shift that keeps the load: by Newton's method, within a bracket.
  [[nodiscard]] double balancing_shift(double share) const {
    double low = -far, high = far, shift = 0, stride = total_ / problem_.grid.size();
    for (int step = 0; step < 200; ++step) {
      const auto totals = interior_.pass<Doubles>(
          [moved = trial(share, shift), cap = problem_.cap,
           free = flattening_.is_free.data()]<class V>(Index i, Totals<V>& t) {
            const V own = moved(i, V{});
            t.first += own;
            t.second += own > 0 ? (own < cap ? load_as<V>(free + i) : V{}) : V{};
          });
      const double missing = total_ - totals.first;
      if (abs(missing) <= 1e-13 * total_) break;
      (missing > 0 ? low : high) = shift;
      stride *= 2;
      shift += totals.second > 0 ? missing / totals.second : std::copysign(stride, missing);
      if (!(low < shift && shift < high)) shift = (low + high) / 2;
    }
    return shift;
  }

  bool try_step(double share) {
    const auto moved = trial(share, balancing_shift(share));
    T *step = flattening_.direction.data(), *response = flattening_.response.data();
    interior_.visit<Doubles>([moved, step, p = pressure_]<class V>(Index i, Totals<V>&) {
      store_as(step + i, moved(i, V{}) - load<V>(p + i));
    });
    quick_.apply(step, response);
    ++convolutions_;
    const auto energy = interior_.pass<Doubles>(
        [step, response, g = gap_, approach = approach_]<class V>(Index i, Totals<V>& t) {
          t.first += load_as<V>(step + i) * (load<V>(g + i) - approach);
          t.second += load_as<V>(step + i) * load_as<V>(response + i);
        });
    if (!(energy.first < 0 && energy.first * (1 - 1e-3) + energy.second / 2 < 0)) return false;
    interior_.visit<Doubles>(
        [moved, response, p = pressure_, g = gap_]<class V>(Index i, Totals<V>&) {
          store(p + i, moved(i, V{}));
          store(g + i, load<V>(g + i) + load_as<V>(response + i));
        });
    return true;
  }

  DryProblem problem_;
  double total_, stiffness_;
  const Convolution<double>& exact_;
  const Convolution<T>& quick_;
  Interior interior_;
  Flattening<Wide> flattening_;
  double *pressure_, *gap_;
  Buffer<double> ends_;
  double approach_ = 0;
  bool is_exact_ = false;
  Index convolutions_ = 0;
};

// A stiff layer on a soft body bends smoothly under one node's pressure, where a solid has a cusp.
bool is_a_sheet(const Grid& grid, const EvenKernel& kernel) {
  const double cusp = grid.is_line() ? 0.07 : 0.2;
  return kernel(0, 0) - kernel(0, 1) < cusp * (kernel(0, 0) - kernel(0, grid.nx / 2));
}

// Each of the two methods solves sheets that the other cannot. Both need doubles.
DryOutcome solve_sheet(DrySolver<Doubles>& solver, const Grid& grid, double* pressure) {
  if (const DryOutcome outcome = solver.descend(100); outcome.converged) return outcome;
  Buffer<double> best(grid.size());
  std::copy_n(pressure, grid.size(), best.data());
  if (const DryOutcome outcome = solver.exchange(3000); outcome.converged) return outcome;
  std::copy_n(best.data(), grid.size(), pressure);
  return solver.descend(grid.is_line() ? unlimited : 3000);
}

DryOutcome solve(const DryProblem& problem, const EvenKernel& kernel, int threads, double* pressure,
                 double* gap) {
  const Grid& grid = problem.grid;
  const Stiffness stiffness = fitted_stiffness(grid, kernel);
  const auto exact = deformation_on(grid, kernel, threads);
  if (const bool bends = is_a_sheet(grid, kernel); bends || grid.is_line()) {
    DrySolver<Doubles> solver(problem, stiffness, *exact, *exact, threads, pressure, gap);
    return bends ? solve_sheet(solver, grid, pressure) : solver.descend(unlimited);
  }
  const auto quick =
      plane_convolution<float>({grid.ny, Slabs::whole(grid.nx), false, true}, kernel, threads);
  return DrySolver<Floats>(problem, stiffness, *exact, *quick, threads, pressure, gap)
      .descend(unlimited);
}

}  // namespace

SolveDry dry_solver() { return solve; }

}  // namespace ehlcore::EHLCORE_ISA
