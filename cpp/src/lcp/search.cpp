#include "lcp/search.hpp"

#include <cmath>
#include <vector>

#include "banded/accuracy.hpp"
#include "banded/whole_rows.hpp"
#include "lcp/coarse_start.hpp"
#include "lcp/interior_point.hpp"
#include "lcp/multigrid_start.hpp"
#include "lcp/verdict.hpp"

namespace ehlcore {
namespace {

constexpr Index largest_safe_order = 4096, least_wide_band = 48;

Index order_of(const BandView& a, const Chain& chain) {
  return static_cast<Index>(chain.sum(static_cast<double>(a.n)));
}

// Whether it takes a parabola to nearly nothing, as a fourth derivative does and a second does not.
bool is_of_high_order(const BandView& a, const Chain& chain) {
  const Index i = a.n / 2;
  double moment = 0, size = 0;
  for (Index j = a.column_begin(i); j < a.column_end(i); ++j) {
    const double term = a(i, j) * static_cast<double>((j - i) * (j - i));
    moment += term;
    size += std::abs(term);
  }
  return chain.any(std::abs(moment) < 0.1 * size);
}

bool may_be_a_fine_beam(const BandView& a, const Chain& chain) {
  return order_of(a, chain) > largest_safe_order && a.lower + a.upper > 2 &&
         is_of_high_order(a, chain) && coarsening_helps(a, chain);
}

// A beam's condition number grows as n^4, and no solve need show it. This finds how far x would
// move if each term of the equations that hold were rounded the same way.
bool is_sensitive(const Lcp& problem, const double* x, const AqifOptions& options) {
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  const WholeRows rows(a, x, chain);
  std::vector<double> terms(a.n);
  for (Index i = 0; i < a.n; ++i) terms[i] = rows[i].terms;
  Guess response = clipped_guess(problem, x);
  std::fill_n(response.x.data(), a.n, 0.0);
  constexpr double zero = 0;
  if (!ActiveSet({a, terms.data(), {&zero, 0}, {&zero, 0}}, options).solve_once(response))
    return true;
  // Entries that cancel exactly have not been rounded, so only the solves can lose digits.
  RowSums middle;
  for (Index j = a.column_begin(a.n / 2); j < a.column_end(a.n / 2); ++j)
    middle.add(a(a.n / 2, j), 1);
  const double limit = (chain.all(middle.rest_of(0) == 0) ? 10 : 1) * worst_condition;
  return max_norm(response.x.data(), a.n, chain) > limit * max_norm(x, a.n, chain);
}

// The active-set method gives the exact solution but needs a start near it. The starts are tried
// from the cheapest to the surest.
LcpReport search_regular(const SurveyedLcp& problem, const double* start, double* x,
                         const AqifOptions& options, Yardstick yardstick) {
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  ActiveSet active_set(problem, options, yardstick);
  Guess guess(0);
  bool solved = false;
  Index interior_iterations = 0;
  const auto solves_from = [&](std::optional<Guess> first, Index patience) {
    if (!first) return false;
    guess = std::move(*first);
    return active_set.improve(guess, patience);
  };
  const bool has_multigrid = multigrid_helps(a, chain);
  // On a wide band it costs less than the solve that a slightly wrong start would waste.
  const bool is_multigrid_first = has_multigrid && a.lower + a.upper >= least_wide_band;
  if (is_multigrid_first) solved = solves_from(multigrid_start(problem, options), 8);
  if (!solved && start != nullptr)
    solved = solves_from(clipped_guess(problem, start), coarsening_helps(a, chain) ? 3 : 8);
  if (!solved && has_multigrid && !is_multigrid_first)
    solved = solves_from(multigrid_start(problem, options), 8);
  if (!solved) solved = solves_from(coarse_start(problem, options), 8);
  if (!solved) {
    InteriorPoint interior(problem, options);
    while (!solved && interior.advance()) {
      guess = interior.guess();
      solved = active_set.improve(guess, 4);
    }
    interior_iterations = interior.iterations();
    if (!solved && interior_iterations > 0) guess = interior.guess();
  }
  clip(problem, guess.x.data(), x);
  return {active_set.iterations() + interior_iterations, 0, solved, active_set.ill_conditioned()};
}

// On a fine beam, the rounding error of A x can exceed the load. The problem for the error of x
// has smaller unknowns, and so less of it, if its own right-hand side is found exactly.
LcpReport refined(LcpReport report, const Lcp& problem, double* x, const AqifOptions& options,
                  Yardstick yardstick) {
  constexpr int most_steps = 6;
  const Index n = problem.a.n;
  const Chain chain(options.comm);
  std::vector<double> b(n), lower(n), upper(n), error(n), better(x, x + n);
  for (int step = 0; step < most_steps; ++step) {
    const WholeRows rows(problem.a, better.data(), chain);
    for (Index i = 0; i < n; ++i) {
      b[i] = rows[i].rest_of(problem.b[i]);
      lower[i] = problem.lower[i] - better[i];
      upper[i] = problem.upper[i] - better[i];
    }
    const std::vector<double> none(n);
    const LcpReport inner =
        search_regular({{problem.a, b.data(), {lower.data(), 1}, {upper.data(), 1}}, options},
                       none.data(), error.data(), options, yardstick);
    report.iterations += inner.iterations;
    for (Index i = 0; i < n; ++i) {
      better[i] = error[i] == lower[i]   ? problem.lower[i]
                  : error[i] == upper[i] ? problem.upper[i]
                                         : better[i] + error[i];
    }
    clip(problem, better.data(), better.data());
    if (inner.converged &&
        max_norm(error.data(), n, chain) <= 1e-3 * max_norm(better.data(), n, chain)) {
      std::ranges::copy(better, x);
      report.converged = true;
      report.ill_conditioned = is_sensitive(problem, x, options);
      return report;
    }
  }
  report.ill_conditioned = true;
  return report;
}

// The proximal-point method. A weak spring ties each unknown to where it last was, which makes a
// semidefinite problem definite. Once they no longer move, the springs carry nothing.
LcpReport search_with_springs(const SurveyedLcp& problem, const double* start, double* x,
                              const AqifOptions& options, Yardstick yardstick) {
  constexpr int most_steps = 40;
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  std::copy_n(clipped_guess(problem, start).x.data(), a.n, x);
  std::vector<double> b(a.n), last(a.n), sizes(a.n);
  const WholeRows rows(a, x, chain);
  for (Index i = 0; i < a.n; ++i) sizes[i] = rows[i].norm;
  const double largest = max_norm(sizes.data(), a.n, chain);
  std::ranges::replace(sizes, 0.0, largest > 0 ? largest : 1.0);
  BandMatrix tied(a);
  LcpReport report;
  for (int step = 0; step < most_steps && !report.converged; ++step) {
    // Weaker springs converge sooner, but let rounding error move x further.
    const double stiffness = std::ldexp(1.0, -std::min(16 + 4 * step, 36));
    for (Index i = 0; i < a.n; ++i) {
      tied(i, i) = a(i, i) + stiffness * sizes[i];
      b[i] = problem.b[i] + (tied(i, i) - a(i, i)) * x[i];
      last[i] = x[i];
    }
    const LcpReport inner =
        search_regular({{tied.view(), b.data(), problem.lower, problem.upper}, options},
                       last.data(), x, options, yardstick);
    report.iterations += inner.iterations;
    if (!inner.converged) break;
    const Verdict verdict = judge(problem, x, chain);
    report.converged = yardstick == Yardstick::own_terms ? verdict.holds_by_own_terms
                                                         : verdict.holds_by_largest_unknown;
  }
  report.ill_conditioned = may_be_a_fine_beam(a, chain);
  return report;
}

LcpReport search_slowly(const SurveyedLcp& problem, double* x, const AqifOptions& options,
                        Yardstick yardstick) {
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  const Index order = order_of(a, chain);
  // Enough for every assignment of a tiny problem, and a few seconds on a large one.
  const Index assignments = Index{1}
                            << std::min<Index>(2 * order, chain.is_distributed() ? 10 : 14);
  const Index affordable = 100'000'000 / (order * (a.lower + a.upper + 1));
  ActiveSet active_set(problem, options, yardstick);
  Guess guess = clipped_guess(problem, x);
  const bool solved = active_set.finish(guess, 100 + std::min(assignments, affordable));
  clip(problem, guess.x.data(), x);
  return {active_set.iterations(), 0, solved,
          active_set.ill_conditioned() || may_be_a_fine_beam(a, chain)};
}

}  // namespace

LcpReport search(const SurveyedLcp& problem, const double* start, double* x,
                 const AqifOptions& options, Yardstick yardstick, Pace pace) {
  LcpReport report = search_regular(problem, start, x, options, yardstick);
  if (may_be_a_fine_beam(problem.a, Chain(options.comm))) {
    report = refined(report, problem, x, options, yardstick);
    if (report.converged) return report;
  }
  // A semidefinite matrix that has been rounded is only ill-conditioned.
  if (report.converged && !report.ill_conditioned) return report;
  std::vector<double> other(problem.a.n);
  LcpReport with_springs = search_with_springs(problem, start, other.data(), options, yardstick);
  with_springs.iterations = report.iterations += with_springs.iterations;
  if (with_springs.converged) {
    std::ranges::copy(other, x);
    return with_springs;
  }
  if (report.converged || pace == Pace::quick) return report;
  LcpReport slow = search_slowly(problem, x, options, yardstick);
  slow.iterations += report.iterations;
  return slow;
}

}  // namespace ehlcore
