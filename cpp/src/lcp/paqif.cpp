#include "ehlcore/paqif.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>
#include <vector>

#include "banded/checked_solver.hpp"
#include "banded/overlapped_solve.hpp"
#include "lcp/exact_solution.hpp"
#include "lcp/line_solution.hpp"
#include "lcp/regrouped_lcp.hpp"
#include "lcp/verdict.hpp"

namespace ehlcore {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

void validate(const SurveyedLcp& problem, const double* start, const Chain& chain) {
  const Index n = problem.a.n;
  for (const FilledDiagonals::Run& run : problem.filled) {
    if (!std::isfinite(run.largest)) require_finite(problem.a, chain);
  }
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

LcpReport single_pass(const SurveyedLcp& problem, double* x, const AqifOptions& options) {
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
  const Verdict verdict = judge(problem, x, Chain(options.comm));
  const bool converged =
      verdict.holds_by_own_terms ||
      (verdict.holds_by_largest_unknown && scale_of(problem, Chain(options.comm)) == Scale::even);
  return {1, verdict.residual, converged, trial.ill_conditioned};
}

LcpReport solve_regrouped(const RegroupedLcp& group, double* x, LcpMethod method) {
  const Lcp& lcp = group.problem();
  const AqifOptions& options = group.ranks().options();
  const Chain chain(options.comm);
  const double* start = group.start();
  LineReport direct;
  if (method == LcpMethod::exact && leaves_method_open(options) && !chain.is_distributed())
    direct = line_solution(lcp, start, x, options.threads);
  if (direct.converged) return direct;
  const SurveyedLcp problem(lcp, options);
  chain.check_together([&] { validate(problem, start, chain); });
  if (method == LcpMethod::single_pass) return single_pass(problem, x, options);
  const std::vector<double> close(x, direct.is_close ? x + lcp.a.n : x);
  LcpReport report = exact_solution(problem, direct.is_close ? close.data() : start, x, options);
  report.iterations += direct.iterations;
  return report;
}

}  // namespace

LcpReport paqif_solve(const Lcp& problem, const double* start, double* x, LcpMethod method,
                      const AqifOptions& options) {
  // The direct method writes to x before it has read all of the start.
  const std::vector<double> copy(x, start == x && problem.a.n > 0 ? x + problem.a.n : x);
  if (!copy.empty()) start = copy.data();
  const RegroupedLcp group(problem, start, options, static_cast<Index>(method));
  const Regrouping& ranks = group.ranks();
  LcpReport report{.converged = true};
  if (!ranks.moves_data()) return ranks.matrix().n > 0 ? solve_regrouped(group, x, method) : report;
  Buffer<double> collected(ranks.matrix().n);
  ranks.run([&] { report = solve_regrouped(group, collected.data(), method); });
  ranks.hand_back(collected.data(), x);
  const Chain& everyone = ranks.everyone();
  return {static_cast<Index>(everyone.max(static_cast<double>(report.iterations))),
          everyone.max(report.residual), everyone.all(report.converged),
          everyone.any(report.ill_conditioned)};
}

}  // namespace ehlcore
