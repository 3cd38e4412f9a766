#include "ehlcore/aqif.hpp"

#include "banded/accuracy.hpp"
#include "banded/checked_solver.hpp"
#include "banded/overlapped_solve.hpp"
#include "banded/regrouping.hpp"

namespace ehlcore {

SolveReport aqif_solve(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options) {
  const Regrouping group(a, options, count);
  return group.solve(b, x, count, [&](const double* rhs, double* solution) {
    const BandView& own = group.matrix();
    const std::optional<ResidualNorms> norms =
        count == 1 ? overlapped_solve(own, rhs, solution, group.options()) : std::nullopt;
    if (norms && is_accurate(*norms)) {
      return SolveReport{.ill_conditioned = is_ill_conditioned(own, rhs, solution, *norms,
                                                               Chain(group.options().comm))};
    }
    return solve_once(own, rhs, solution, count, group.options());
  });
}

struct AqifFactors::State {
  Regrouping group;
  BandMatrix matrix;
  std::optional<CheckedSolver> solver;

  State(const BandView& a, const AqifOptions& options) : group(a, options), matrix(group.matrix()) {
    group.run([&] { solver.emplace(matrix.view(), group.options()).require_solvable(); });
  }
};

AqifFactors::AqifFactors(const BandView& a, const AqifOptions& options)
    : state_(std::make_unique<State>(a, options)) {}

AqifFactors::~AqifFactors() = default;
AqifFactors::AqifFactors(AqifFactors&&) noexcept = default;
AqifFactors& AqifFactors::operator=(AqifFactors&&) noexcept = default;

SolveReport AqifFactors::solve(const double* b, double* x, Index count) const {
  return state_->group.solve(b, x, count, [&](const double* rhs, double* solution) {
    return state_->solver ? state_->solver->solve(rhs, solution, count) : SolveReport{};
  });
}

}  // namespace ehlcore
