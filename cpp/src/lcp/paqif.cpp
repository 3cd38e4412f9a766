#include "ehlcore/paqif.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

#include "banded/accuracy.hpp"
#include "banded/checked_solver.hpp"
#include "lcp/coarse_start.hpp"
#include "lcp/interior_point.hpp"
#include "lcp/regrouped_lcp.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

void validate(const Lcp& problem, const double* start, const Chain& chain) {
  const Index n = problem.a.n;
  require_finite(problem.a, chain);
  require_finite(problem.b, n, "b");
  if (start != nullptr) require_finite(start, n, "x0");
  const Index distinct = problem.lower.stride == 0 && problem.upper.stride == 0 ? 1 : n;
  for (Index i = 0; i < distinct; ++i) {
    const double lower = problem.lower[i], upper = problem.upper[i];
    if (!(lower <= upper) || lower == infinity || upper == -infinity) {
      throw std::invalid_argument("in row " + std::to_string(i) + ", lower is " +
                                  std::to_string(lower) + " and upper is " + std::to_string(upper) +
                                  ", but they must enclose a finite value");
    }
  }
}

void clip(const Lcp& problem, const double* from, double* to) {
  for (Index i = 0; i < problem.a.n; ++i) {
    to[i] = std::clamp(from[i], problem.lower[i], problem.upper[i]);
  }
}

// Fills in the residual, and lets `converged` stand only if the conditions hold to a backward error
// of 1e-13 in every row.
LcpReport verified(LcpReport report, const Lcp& problem, const double* x, const Chain& chain) {
  const BandView& a = problem.a;
  const double tolerance = 1e-13 * max_norm(x, a.n, chain);
  Buffer<double> residual(a.n);
  compute_residual(a, problem.b, x, residual.data(), 1, chain);
  bool holds = true;
  for (Index i = 0; i < a.n; ++i) {
    const double w = -residual[i], lower = problem.lower[i], upper = problem.upper[i];
    holds = holds && (std::abs(w) <= tolerance * std::abs(a(i, i)) ||
                      x[i] == (w > 0 ? lower : upper) || std::abs(w) <= tolerance * row_norm(a, i));
    // x - clip(x - w), in a form that does not round a small w away.
    residual[i] = std::clamp(w, x[i] - upper, x[i] - lower);
  }
  report.residual = max_norm(residual.data(), a.n, chain);
  report.converged = chain.all(holds) && report.converged && std::isfinite(report.residual);
  return report;
}

// The paper's steps 5 and 6 without its factors: hold the reduced unknowns at their projections,
// and solve for the rest with pivoting.
void substitute_safely(const Lcp& problem, const Partitioning& parts, const AqifOptions& options,
                       double* x) {
  Guess guess(problem.a.n);
  clip(problem, x, guess.x.data());
  std::copy_n(guess.x.data(), problem.a.n, x);
  std::fill_n(guess.position.data(), problem.a.n, Position::between);
  for (Index r = 0; r < parts.reduced_order(); ++r) {
    guess.position[parts.row_of(r)] = Position::at_lower;
  }
  if (!ActiveSet({problem.a, problem.b, {x, 1}, {x, 1}}, options).solve_once(guess)) {
    throw SingularMatrixError("a partition is singular, so the single pass is not defined");
  }
  std::copy_n(guess.x.data(), problem.a.n, x);
}

LcpReport single_pass(const Lcp& problem, double* x, const AqifOptions& options) {
  const CheckedSolver solver(problem.a, options);
  // The unprojected solve shows whether the factors can be trusted.
  const SolveReport trial = solver.solve(problem.b, x, 1);
  const Partitioning& parts = solver.wz().partitioning();
  if (trial.refined || trial.pivoted) {
    substitute_safely(problem, parts, options, x);
  } else {
    solver.wz().solve(problem.b, x, parts.threads(), [&](Index i, double value) {
      return std::clamp(value, problem.lower[i], problem.upper[i]);
    });
  }
  clip(problem, x, x);
  return {.iterations = 1, .converged = true, .ill_conditioned = trial.ill_conditioned};
}

// A beam's condition number grows as n^4, and on a fine grid no solve need show it. One more, on
// nothing but the rounding error of the residual, does.
bool is_rounding_noise_large(const BandView& a, Index order, const Chain& chain,
                             ActiveSet& active_set, Guess& guess) {
  constexpr Index largest_safe_order = 4096;
  if (order <= largest_safe_order || a.lower + a.upper <= 2 || !coarsening_helps(a, chain))
    return false;
  return !active_set.solve_once(guess) || active_set.relative_correction() > 1e-4;
}

// The active-set method gives the exact solution but needs a start near it. The starts are tried
// from the cheapest to the surest.
LcpReport exact(const Lcp& problem, const double* start, double* x, const AqifOptions& options) {
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  const auto order = static_cast<Index>(chain.sum(static_cast<double>(a.n)));
  ActiveSet active_set(problem, options);
  Guess guess(0);
  bool solved = false;
  Index interior_iterations = 0;
  if (start != nullptr) {
    guess = clipped_guess(problem, start);
    solved = active_set.improve(guess, coarsening_helps(a, chain) ? 3 : 8);
  }
  if (!solved) {
    guess = coarse_start(problem, options);
    solved = active_set.improve(guess, 8);
  }
  if (!solved) {
    InteriorPoint interior(problem, options);
    while (!solved && interior.advance()) {
      guess = interior.guess();
      solved = active_set.improve(guess, 4);
    }
    interior_iterations = interior.iterations();
  }
  if (!solved) {
    // Enough for every assignment of a tiny problem, and a few seconds on a large one.
    const Index assignments = Index{1}
                              << std::min<Index>(2 * order, chain.is_distributed() ? 10 : 14);
    const Index affordable = 100'000'000 / (order * (a.lower + a.upper + 1));
    solved = active_set.finish(guess, 100 + std::min(assignments, affordable));
  }
  clip(problem, guess.x.data(), x);
  const Index iterations = active_set.iterations() + interior_iterations;
  const bool ill_conditioned =
      active_set.ill_conditioned() ||
      (solved && is_rounding_noise_large(a, order, chain, active_set, guess));
  return {.iterations = iterations, .converged = solved, .ill_conditioned = ill_conditioned};
}

LcpReport solve_regrouped(const RegroupedLcp& group, double* x, LcpMethod method) {
  const Lcp& lcp = group.problem();
  const AqifOptions& options = group.ranks().options();
  const Chain chain(options.comm);
  chain.check_together([&] { validate(lcp, group.start(), chain); });
  const LcpReport report = method == LcpMethod::exact ? exact(lcp, group.start(), x, options)
                                                      : single_pass(lcp, x, options);
  return verified(report, lcp, x, chain);
}

}  // namespace

LcpReport paqif_solve(const Lcp& problem, const double* start, double* x, LcpMethod method,
                      const AqifOptions& options) {
  const RegroupedLcp group(problem, start, options, static_cast<Index>(method));
  const Regrouping& ranks = group.ranks();
  Buffer<double> collected(ranks.moves_data() ? ranks.matrix().n : 0);
  LcpReport report{.converged = true};
  ranks.run(
      [&] { report = solve_regrouped(group, ranks.moves_data() ? collected.data() : x, method); });
  if (!ranks.moves_data()) return report;
  ranks.hand_back(collected.data(), x);
  const Chain& everyone = ranks.everyone();
  return {static_cast<Index>(everyone.max(static_cast<double>(report.iterations))),
          everyone.max(report.residual), everyone.all(report.converged),
          everyone.any(report.ill_conditioned)};
}

}  // namespace ehlcore
