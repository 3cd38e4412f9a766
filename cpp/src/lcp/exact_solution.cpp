#include "lcp/exact_solution.hpp"

#include <vector>

#include "lcp/balanced_lcp.hpp"
#include "lcp/search.hpp"
#include "lcp/verdict.hpp"

namespace ehlcore {
namespace {

// Where rounding error is all that there is of some unknowns, their rows cannot be judged by their
// own terms. The largest unknown may stand in for those, but only if all have one scale.
enum class Standing : std::uint8_t { unsolved, solved_if_even, solved };

class Attempts {
 public:
  Attempts(const SurveyedLcp& problem, const double* start, double* x, const AqifOptions& options)
      : problem_(problem), start_(start), x_(x), options_(options), chain_(options.comm) {}

  Standing as_given(Pace pace) { return run(problem_, start_, Yardstick::largest_unknown, pace); }

  bool balanced(Balance balance, Yardstick yardstick, Pace pace = Pace::quick) {
    const BalancedLcp scaled(problem_, start_, balance, chain_);
    if (!scaled.is_exact()) return false;
    const SurveyedLcp problem(scaled.problem(), options_);
    const Standing standing = run(problem, scaled.start(), yardstick, pace);
    scaled.restore(x_);
    clip(problem_, x_, x_);
    const Verdict verdict = judge(problem_, x_, chain_);
    report_.residual = verdict.residual;
    const bool may_be_loose =
        yardstick == Yardstick::largest_unknown && scale_of(problem, chain_) == Scale::even;
    return verdict.holds_by_largest_unknown &&
           standing >= (may_be_loose ? Standing::solved_if_even : Standing::solved);
  }

  [[nodiscard]] LcpReport report(bool converged) const {
    return {report_.iterations, report_.residual, converged, report_.ill_conditioned};
  }

 private:
  Standing run(const SurveyedLcp& problem, const double* start, Yardstick yardstick, Pace pace) {
    const LcpReport found = search(problem, start, x_, options_, yardstick, pace);
    const Verdict verdict = judge(problem, x_, chain_);
    report_ = {report_.iterations + found.iterations, verdict.residual, false,
               found.ill_conditioned};
    if (!found.converged || !verdict.holds_by_largest_unknown) return Standing::unsolved;
    return verdict.holds_by_own_terms ? Standing::solved : Standing::solved_if_even;
  }

  const SurveyedLcp& problem_;
  const double* start_;
  double* x_;
  AqifOptions options_;
  Chain chain_;
  LcpReport report_;
};

}  // namespace

LcpReport exact_solution(const SurveyedLcp& problem, const double* start, double* x,
                         const AqifOptions& options) {
  const Chain chain(options.comm);
  Attempts attempts(problem, start, x, options);
  const Scale scale = scale_of(problem, chain);
  const bool is_even = scale == Scale::even;
  const Standing first = scale == Scale::wild
                             ? Standing::unsolved
                             : attempts.as_given(is_even ? Pace::patient : Pace::quick);
  if (first == Standing::solved || (is_even && !is_tilted(problem, chain))) {
    return attempts.report(first != Standing::unsolved);
  }
  for (const Balance balance : {Balance::symmetric, Balance::by_loads, Balance::equal}) {
    if (attempts.balanced(balance, Yardstick::own_terms)) return attempts.report(true);
  }
  // Unlike the search, the last resort does not depend on the scaling.
  if (first == Standing::unsolved && !is_even &&
      attempts.balanced(Balance::equal, Yardstick::own_terms, Pace::patient))
    return attempts.report(true);
  if (is_even && first == Standing::solved_if_even)
    return attempts.report(attempts.as_given(Pace::patient) != Standing::unsolved);
  return attempts.report(attempts.balanced(Balance::symmetric, Yardstick::largest_unknown));
}

}  // namespace ehlcore
