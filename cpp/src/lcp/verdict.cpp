#include "lcp/verdict.hpp"

#include <array>
#include <cmath>

#include "banded/accuracy.hpp"
#include "banded/whole_rows.hpp"

namespace ehlcore {

Verdict judge(const SurveyedLcp& problem, const double* x, const Chain& chain) {
  const BandView& a = problem.a;
  const double largest = max_norm(x, a.n, chain);
  Buffer<double> residual(a.n);
  problem.filled.residual(problem.b, x, residual.data());
  const WholeRows rows(a, x, chain);
  bool loosely = true, strictly = true;
  for (Index i = 0; i < a.n; ++i) {
    const double w = -residual[i], lower = problem.lower[i], upper = problem.upper[i];
    // x - clip(x - w), in a form that does not round a small w away.
    residual[i] = std::clamp(w, x[i] - upper, x[i] - lower);
    if (std::abs(w) <= lcp_tolerance * std::abs(a(i, i) * x[i]) || x[i] == (w > 0 ? lower : upper))
      continue;
    const RowSums row = rows[i];
    const double underflow = lcp_underflow * row.norm * largest;
    loosely = loosely && std::abs(w) <= lcp_tolerance * row.norm * largest;
    strictly = strictly && std::abs(w) <= lcp_tolerance * row.terms + underflow;
  }
  const double worst = max_norm(residual.data(), a.n, chain);
  const bool is_finite = std::isfinite(worst + largest);
  return {worst, chain.all(loosely) && is_finite, chain.all(strictly) && is_finite};
}

Scale scale_of(const SurveyedLcp& problem, const Chain& chain) {
  const BandView& a = problem.a;
  std::array<double, 2> extremes{};
  double least = HUGE_VAL;
  for (Index j = 0; j < a.n; ++j) {
    if (a(j, j) != 0) least = std::min(least, std::abs(a(j, j)));
  }
  for (const FilledDiagonals::Run& run : problem.filled)
    extremes[0] = std::max(extremes[0], run.largest);
  extremes[1] = -least;
  chain.max(extremes);
  const double spread = extremes[0] / -extremes[1];
  return spread < 0x1p8 ? Scale::even : spread < 0x1p45 ? Scale::uneven : Scale::wild;
}

}  // namespace ehlcore
