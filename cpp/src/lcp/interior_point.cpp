#include "lcp/interior_point.hpp"

#include <cmath>

#include "banded/accuracy.hpp"
#include "banded/linear_solver.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Reduces column j to a diagonal entry of its own size, which leaves unknown j out of the others'
// equations.
void hold_column(BandMatrix& matrix, const BandView& original, Index j, const Chain& chain) {
  double largest = 0;
  for_rows_of_column(original, j, chain, [&](Index i) {
    largest = std::max(largest, std::abs(original(i, j)));
    matrix(i, j) = 0;
  });
  matrix(j, j) = largest > 0 ? largest : 1.0;
}

constexpr Index most_iterations = 120;
constexpr double fraction_to_boundary = 0.99;

}  // namespace

InteriorPoint::InteriorPoint(const Lcp& problem, const AqifOptions& options)
    : problem_(problem),
      options_(options),
      chain_(options.comm),
      newton_matrix_(problem.a),
      x_(problem.a.n),
      residual_(problem.a.n),
      direction_(problem.a.n),
      position_(problem.a.n, Position::between) {
  const BandView& a = problem.a;
  const double distance = starting_distance();
  for (Index i = 0; i < a.n; ++i) {
    const double lower = problem.lower[i], upper = problem.upper[i];
    const double margin = std::min(distance, (upper - lower) / 2);
    x_[i] = std::min(std::max(0.0, lower + margin), upper - margin);
    if (is_fixed(i)) {
      position_[i] = Position::at_lower;
      hold_column(newton_matrix_, a, i, chain_);
      continue;
    }
    if (std::isfinite(lower)) constraints_.push_back({i, 1, std::max(x_[i] - lower, margin)});
    if (std::isfinite(upper)) constraints_.push_back({i, -1, std::max(upper - x_[i], margin)});
  }
  constraint_count_ = chain_.sum(static_cast<double>(constraints_.size()));
  update_residual();
  const double force = std::max(max_norm(residual_.data(), a.n, chain_), 1e-100);
  for (Constraint& c : constraints_) c.multiplier = force * std::min(1.0, distance / c.gap);
}

// The size of the solution, judged by the unconstrained one and by the bounds that exclude zero.
double InteriorPoint::starting_distance() const {
  std::vector<double> unconstrained(problem_.a.n);
  double distance = 0;
  try {
    solve_once(problem_.a, problem_.b, unconstrained.data(), 1, options_);
    distance = max_norm(unconstrained.data(), problem_.a.n, chain_);
  } catch (const SingularMatrixError&) {
    distance = 1;
  }
  for (Index i = 0; i < problem_.a.n; ++i) {
    distance = std::max({distance, problem_.lower[i], -problem_.upper[i]});
  }
  distance = chain_.max(distance);
  return distance > 0 ? distance : 1.0;
}

void InteriorPoint::update_residual() {
  compute_residual(problem_.a, problem_.b, x_.data(), residual_.data(), 1, chain_);
  for (Index i = 0; i < problem_.a.n; ++i) {
    if (is_fixed(i)) residual_[i] = 0;
  }
}

bool InteriorPoint::advance() {
  if (constraint_count_ == 0) return false;
  const Index before = iterations_;
  const double product_before = mean_product(0);
  try {
    while (iterations_ < most_iterations) {
      check_interrupt();
      const std::vector<Position> previous = position_;
      step();
      const double reduction = mean_product(0) / product_before;
      if (reduction < (chain_.all(position_ == previous) ? 1e-3 : 1e-12)) break;
    }
  } catch (const SingularMatrixError&) {
    return iterations_ > before;
  } catch (const std::invalid_argument&) {
    return iterations_ > before;  // a gap has underflowed, or the iterate has overflowed
  }
  return iterations_ > before;
}

void InteriorPoint::step() {
  for (const Constraint& c : constraints_) newton_matrix_(c.row, c.row) = problem_.a(c.row, c.row);
  for (Constraint& c : constraints_) {
    newton_matrix_(c.row, c.row) += c.multiplier / c.gap;
    c.gap_step = c.multiplier_step = 0;
  }
  const LinearSolver solver(newton_matrix_.view(), options_);
  find_direction(solver, 0);
  const double mean = mean_product(0);
  const double predicted = mean_product(longest_step()) / mean;
  find_direction(solver, mean * std::min(1.0, predicted * predicted * predicted));
  const double length = fraction_to_boundary * longest_step();

  for (Index i = 0; i < problem_.a.n; ++i) x_[i] += is_fixed(i) ? 0.0 : length * direction_[i];
  for (const Constraint& c : constraints_) position_[c.row] = Position::between;
  for (Constraint& c : constraints_) {
    // Tapia's indicator: a bound holds if its gap shrinks faster than its multiplier.
    const double gap_rate = c.gap_step / c.gap;
    if (gap_rate < 0 && gap_rate < c.multiplier_step / c.multiplier) {
      position_[c.row] = c.sign > 0 ? Position::at_lower : Position::at_upper;
    }
    c.gap += length * c.gap_step;
    c.multiplier += length * c.multiplier_step;
  }
  update_residual();
  ++iterations_;
}

// Newton's direction towards gap * multiplier == target, corrected by the previous direction's
// second-order term.
void InteriorPoint::find_direction(const LinearSolver& solver, double target) {
  const auto aim = [&](const Constraint& c) {
    return (target - c.gap_step * c.multiplier_step) / c.gap;
  };
  std::vector<double> rhs = residual_;
  for (const Constraint& c : constraints_) rhs[c.row] += c.sign * aim(c);
  solver.solve(rhs.data(), direction_.data(), 1);
  for (Constraint& c : constraints_) {
    const double gap_step = c.sign * direction_[c.row];
    c.multiplier_step = aim(c) - c.multiplier * (1 + gap_step / c.gap);
    c.gap_step = gap_step;
  }
}

double InteriorPoint::longest_step() const {
  double length = 1;
  for (const Constraint& c : constraints_) {
    if (c.gap_step < 0) length = std::min(length, -c.gap / c.gap_step);
    if (c.multiplier_step < 0) length = std::min(length, -c.multiplier / c.multiplier_step);
  }
  return -chain_.max(-length);
}

double InteriorPoint::mean_product(double length) const {
  double sum = 0;
  for (const Constraint& c : constraints_) {
    sum += (c.gap + length * c.gap_step) * (c.multiplier + length * c.multiplier_step);
  }
  return chain_.sum(sum) / constraint_count_;
}

Guess InteriorPoint::guess() const {
  Guess guess(problem_.a.n);
  std::ranges::copy(x_, guess.x.data());
  std::ranges::copy(position_, guess.position.data());
  return guess;
}

}  // namespace ehlcore
