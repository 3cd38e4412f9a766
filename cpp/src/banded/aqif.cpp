#include "ehlcore/aqif.hpp"

#include "banded/accuracy.hpp"
#include "banded/checked_solver.hpp"
#include "banded/streaming_solve.hpp"

namespace ehlcore {
namespace {

// Whether factoring twice is cheaper than storing the factors.
bool streaming_pays(const Partitioning& parts) {
  constexpr Index doubles_in_cache = Index{1} << 17;
  return parts.tile_count() > 1 && parts.count() * parts.shape().factor_size() > doubles_in_cache;
}

}  // namespace

SolveReport aqif_solve(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options) {
  const BandView band = trimmed(a);
  const Partitioning parts(band, options);
  if (band.n == 0) return {};
  if (count == 0) return AqifFactors(band, options).solve(b, x, 0);
  if (count == 1 && streaming_pays(parts)) {
    const std::optional<ResidualNorms> norms = streaming_solve(band, b, x, parts, options.reduced);
    if (norms && is_accurate(*norms)) {
      return {.ill_conditioned = is_ill_conditioned(band, b, x, *norms)};
    }
  }
  return CheckedSolver(band, options).solve(b, x, count);
}

struct AqifFactors::State {
  BandMatrix matrix;
  std::optional<CheckedSolver> solver;
};

AqifFactors::AqifFactors(const BandView& a, const AqifOptions& options)
    : state_(std::make_unique<State>()) {
  state_->matrix = BandMatrix(trimmed(a));
  if (a.n > 0) state_->solver.emplace(state_->matrix.view(), options).require_solvable();
}

AqifFactors::~AqifFactors() = default;
AqifFactors::AqifFactors(AqifFactors&&) noexcept = default;
AqifFactors& AqifFactors::operator=(AqifFactors&&) noexcept = default;

SolveReport AqifFactors::solve(const double* b, double* x, Index count) const {
  return state_->solver ? state_->solver->solve(b, x, count) : SolveReport{};
}

}  // namespace ehlcore
