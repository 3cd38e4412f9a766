#include "lcp/active_set.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "banded/accuracy.hpp"
#include "banded/checked_solver.hpp"
#include "banded/whole_rows.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr double epsilon = std::numeric_limits<double>::epsilon();
constexpr double largest_slack = 128 * epsilon;
constexpr Index chunk = 4096, most_corrections_alone = 24;

struct Norms {
  double solution = 0;
  double correction = 0;

  Norms& operator+=(const Norms& other) {
    solution = std::max(solution, other.solution);
    correction = std::max(correction, other.correction);
    return *this;
  }
};

double bound_at(const Lcp& problem, Index i, Position position) {
  return position == Position::at_lower ? problem.lower[i] : problem.upper[i];
}

// Of all the ranks' together.
template <class T>
void keep_only_the_last(std::vector<T>& items, const Chain& chain) {
  const bool holds_last = chain.max(items.empty() ? -1 : chain.rank()) == chain.rank();
  items.erase(items.begin(), items.end() - (holds_last ? 1 : 0));
}

}  // namespace

Guess clipped_guess(const Lcp& problem, const double* start) {
  Guess guess(problem.a.n);
  for (Index i = 0; i < problem.a.n; ++i) {
    const double x =
        std::clamp(start != nullptr ? start[i] : 0.0, problem.lower[i], problem.upper[i]);
    guess.x[i] = x;
    guess.position[i] = x == problem.lower[i]   ? Position::at_lower
                        : x == problem.upper[i] ? Position::at_upper
                                                : Position::between;
  }
  return guess;
}

void clip(const Lcp& problem, const double* from, double* to) {
  for (Index i = 0; i < problem.a.n; ++i) {
    to[i] = std::clamp(from[i], problem.lower[i], problem.upper[i]);
  }
}

ActiveSet::Changes& ActiveSet::Changes::operator+=(const Changes& other) {
  list.insert(list.end(), other.list.begin(), other.list.end());
  return *this;
}

ActiveSet::ActiveSet(const SurveyedLcp& problem, const AqifOptions& options, Yardstick yardstick)
    : problem_(problem),
      options_(options),
      yardstick_(yardstick),
      chain_(options.comm),
      threads_(threads_for(options.threads, 4 * problem.a.n)),
      held_(problem.a, problem.filled, threads_),
      residual_(problem.a.n),
      correction_(problem.a.n) {}

bool ActiveSet::improve(Guess& guess, Index patience) {
  return iterate(guess, patience, 50 + patience, false);
}

bool ActiveSet::finish(Guess& guess, Index most_iterations) {
  return iterate(guess, 5, most_iterations, true);
}

bool ActiveSet::solve_once(Guess& guess) {
  begin(guess);
  return correct(guess);
}

bool ActiveSet::iterate(Guess& guess, Index patience, Index most_iterations, bool single_changes) {
  begin(guess);
  Index fewest = std::numeric_limits<Index>::max();
  Index stalled = 0, corrections_alone = 0;
  // At a degenerate solution rounding alone can flip an unknown back and forth, so each stall
  // forgives a little more, up to a small backward error.
  double slack = 0;
  for (Index iteration = 0; iteration < most_iterations; ++iteration) {
    check_interrupt();
    if (!correct(guess)) return false;
    std::vector<Change> changes = find_changes(guess, slack).list;
    const auto violations = static_cast<Index>(chain_.sum(static_cast<double>(changes.size())));
    if (violations == 0 && has_rounding_settled(guess)) return true;
    if (violations == 0 && ++corrections_alone > most_corrections_alone) return false;
    stalled = violations < fewest ? 0 : stalled + 1;
    fewest = std::min(fewest, violations);
    if (stalled > 1) slack = std::clamp(2 * slack, epsilon / 4, largest_slack);
    if (stalled >= patience && violations > 0) {
      if (!single_changes) return false;
      keep_only_the_last(changes, chain_);
    }
    for (const Change& change : changes) move(guess, change.row, change.position);
    update_residual(guess);
  }
  return false;
}

void ActiveSet::begin(Guess& guess) {
  parallel_ranges(problem_.a.n, chunk, threads_, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) move(guess, i, guess.position[i]);
  });
  update_residual(guess);
}

inline void ActiveSet::move(Guess& guess, Index i, Position position) const {
  guess.position[i] = position;
  if (position != Position::between) guess.x[i] = bound_at(problem_, i, position);
}

void ActiveSet::update_residual(const Guess& guess) {
  problem_.filled.residual(problem_.b, guess.x.data(), residual_.data());
}

// Solving for the change, not for x itself, keeps the error small when the matrix is
// ill-conditioned: a free boundary can move by many cells with the error of a fresh solve.
bool ActiveSet::correct(Guess& guess) {
  const Index n = problem_.a.n;
  double* x = guess.x.data();
  double* rhs = residual_.data();
  const Position* position = guess.position.data();
  parallel_ranges(n, chunk, threads_, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) rhs[i] = position[i] == Position::between ? rhs[i] : 0.0;
  });
  ++iterations_;
  try {
    ill_conditioned_ =
        ehlcore::solve_once(held_.holding(position), rhs, correction_.data(), 1, options_)
            .ill_conditioned;
  } catch (const SingularMatrixError&) {
    return false;
  } catch (const std::invalid_argument&) {
    return false;  // the input was finite, so the iterate has overflowed
  }
  const double* correction = correction_.data();
  const Norms norms = parallel_sum(n, chunk, threads_, [&](Index begin, Index end) {
    Norms part;
    for (Index i = begin; i < end; ++i) {
      const double change = position[i] == Position::between ? correction[i] : 0.0;
      x[i] += change;
      part += {std::abs(x[i]), std::abs(change)};
    }
    return part;
  });
  std::array<double, 2> everywhere = {norms.solution, norms.correction};
  chain_.max(everywhere);
  solution_norm_ = everywhere[0];
  correction_norm_ = everywhere[1];
  return std::isfinite(solution_norm_);
}

// A correction much larger than the solution leaves its own rounding error behind.
bool ActiveSet::has_rounding_settled(const Guess& guess) const {
  if (yardstick_ == Yardstick::largest_unknown) return correction_norm_ <= 4 * solution_norm_;
  const WholeRows rows(problem_.a, guess.x.data(), chain_);
  bool settled = true;
  for (Index i = 0; i < problem_.a.n && settled; ++i) {
    if (guess.position[i] != Position::between) continue;
    const RowSums row = rows[i];
    const double b = problem_.b[i];
    settled =
        excess_of(std::abs(row.rest_of(b)) / row.norm, (row.terms + std::abs(b)) / row.norm) <= 0;
  }
  return chain_.all(settled);
}

ActiveSet::Changes ActiveSet::find_changes(const Guess& guess, double slack) {
  const double* x = guess.x.data();
  const Position* position = guess.position.data();
  const double* residual = residual_.data();
  update_residual(guess);
  return parallel_sum(problem_.a.n, chunk, threads_, [&](Index begin, Index end) {
    const Bound lower = problem_.lower, upper = problem_.upper;
    Changes changes;
    for (Index i = begin; i < end; ++i) {
      const bool settled = position[i] == Position::between ? x[i] >= lower[i] && x[i] <= upper[i]
                           : position[i] == Position::at_lower ? residual[i] <= 0
                                                               : residual[i] >= 0;
      if (settled) continue;
      const Position next = next_position(guess, i, slack);
      if (next != position[i]) changes.list.push_back({i, next});
    }
    return changes;
  });
}

// Where an unknown with the wrong sign belongs, if the violation is more than rounding error.
Position ActiveSet::next_position(const Guess& guess, Index i, double slack) const {
  const BandView& a = problem_.a;
  double terms = std::abs(problem_.b[i]), norm = 0;
  for (const FilledDiagonals::Run& run : problem_.filled) {
    const Index j = i - run.offset;
    if (j < run.begin || j >= run.end) continue;
    terms += std::abs(a(i, j) * guess.x[j]);
    norm += std::abs(a(i, j));
  }
  const bool is_strict = yardstick_ == Yardstick::own_terms;
  const double tolerance = epsilon * terms + slack * (is_strict ? terms : norm * solution_norm_);
  const Position position = guess.position[i];
  if (position != Position::between) {
    const bool stays =
        std::abs(residual_[i]) <= tolerance || problem_.lower[i] == problem_.upper[i];
    return stays ? position : Position::between;
  }
  const Position crossed = guess.x[i] < problem_.lower[i] ? Position::at_lower : Position::at_upper;
  const double overshoot = std::abs(guess.x[i] - bound_at(problem_, i, crossed));
  return !is_strict && overshoot * norm <= tolerance ? position : crossed;
}

}  // namespace ehlcore
