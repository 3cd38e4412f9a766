#include "ehlcore/aqif.hpp"

#include "banded/accuracy.hpp"
#include "banded/factored_matrix.hpp"
#include "banded/narrow/narrow_solver.hpp"
#include "banded/overlapped_solve.hpp"
#include "banded/regrouping.hpp"
#include "banded/wide/wide_solver.hpp"

namespace ehlcore {
namespace {

// Overlapping blocks read the matrix once, which beats a WideSolver only while memory is the limit.
bool overlap_may_pay(const BandView& a, const AqifOptions& options) {
  constexpr Index widest_band = 20, least_order = 8192;
  return !is_wide(a, options) || (std::max(a.lower, a.upper) <= widest_band && a.n >= least_order);
}

}  // namespace

SolveReport aqif_solve(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options) {
  const Regrouping group(a, options, count);
  return group.solve(b, x, count, [&](const double* rhs, double* solution) {
    const BandView& own = group.matrix();
    if (is_narrow(own, group.options()))
      return narrow_solve(own, consecutive_sides(rhs, solution, count, own.n), options.threads);
    const std::optional<ResidualNorms> norms =
        count == 1 && overlap_may_pay(own, group.options())
            ? overlapped_solve(own, rhs, solution, group.options())
            : std::nullopt;
    if (norms && is_settled(*norms)) return SolveReport{};
    return solve_once(own, rhs, solution, count, group.options());
  });
}

struct AqifFactors::State : FactoredMatrix {
  using FactoredMatrix::FactoredMatrix;
};

AqifFactors::AqifFactors(const BandView& a, const AqifOptions& options)
    : state_(std::make_unique<State>(a, options)) {}

AqifFactors::~AqifFactors() = default;
AqifFactors::AqifFactors(AqifFactors&&) noexcept = default;
AqifFactors& AqifFactors::operator=(AqifFactors&&) noexcept = default;

SolveReport AqifFactors::solve(const double* b, double* x, Index count) const {
  return state_->solve(b, x, count);
}

}  // namespace ehlcore
