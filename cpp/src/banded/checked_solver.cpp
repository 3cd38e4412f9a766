#include "banded/checked_solver.hpp"

#include <cmath>
#include <numbers>
#include <utility>

#include "banded/accuracy.hpp"
#include "banded/streaming_solve.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr int most_unpivoted_refinements = 2;
constexpr int most_pivoted_refinements = 5;
constexpr double promised_backward_error = 1e-13;
constexpr double largest_quiet_error = 1e-3;

void add(const Buffer<double>& correction, double* x) {
  for (Index i = 0; i < correction.size(); ++i) x[i] += correction[i];
}

// Whether factoring twice is cheaper than storing the factors.
bool streaming_pays(const Partitioning& parts) {
  constexpr Index doubles_in_cache = Index{1} << 17;
  // The work of a row grows as the square of the bandwidth, but its factors only in proportion.
  constexpr Index widest_band = 12;
  return parts.tile_count() > 1 && parts.shape().beta <= widest_band &&
         parts.count() * parts.shape().factor_size() > doubles_in_cache;
}

}  // namespace

SolveReport solve_once(const BandView& a, const double* b, double* x, Index count,
                       const AqifOptions& options) {
  const Chain chain(options.comm);
  const Partitioning parts(a, options);
  if (count == 1 && chain.any(streaming_pays(parts))) {
    const std::optional<ResidualNorms> norms = streaming_solve(a, b, x, parts, options);
    if (norms && is_accurate(*norms))
      return {.ill_conditioned = is_ill_conditioned(a, b, x, *norms, chain)};
  }
  const CheckedSolver solver(a, options);
  if (count == 0) solver.require_solvable();
  return solver.solve(b, x, count);
}

CheckedSolver::CheckedSolver(const BandView& a, const AqifOptions& options)
    : a_(a), chain_(options.comm), threads_(options.threads), wz_(a, options) {}

SolveReport CheckedSolver::solve(const double* b, double* x, Index count) const {
  const Index work = a_.n * (2 + a_.lower + a_.upper);
  const int threads = threads_for(threads_, count * work);
  if (count == 1) return solve_one(b, x, threads);
  const bool by_column = count >= threads && !chain_.is_distributed();
  std::vector<SolveReport> reports(count);
  parallel_for(count, by_column ? threads : 1, [&](Index k) {
    check_interrupt();
    reports[k] = solve_one(b + k * a_.n, x + k * a_.n, by_column ? 1 : threads);
  });
  SolveReport report;
  for (const SolveReport& one : reports) report |= one;
  return report;
}

void CheckedSolver::require_solvable() const {
  // The trial right-hand side has no pattern that a singular matrix could be consistent with.
  Buffer<double> b(a_.n), x(a_.n);
  for (Index i = 0; i < a_.n; ++i) {
    const double golden_multiple = static_cast<double>(i + 1) * std::numbers::phi;
    b[i] = (a_(i, i) != 0 ? a_(i, i) : 1.0) * (golden_multiple - std::floor(golden_multiple));
  }
  if (solve_unpivoted(b.data(), x.data(), wz_.partitioning().threads())) return;
  pivoted_factors();
  if (wz_.safe()) require_regular(a_, chain_);
}

SolveReport CheckedSolver::solve_one(const double* b, double* x, int threads) const {
  const std::optional<SolveReport> report = solve_unpivoted(b, x, threads);
  return report ? *report : solve_pivoted(b, x);
}

std::optional<SolveReport> CheckedSolver::solve_unpivoted(const double* b, double* x,
                                                          int threads) const {
  if (!wz_.safe()) return std::nullopt;
  wz_.solve(b, x, threads);
  for (int refinements = 0;; ++refinements) {
    const ResidualNorms norms = residual_norms(a_, b, x, threads, chain_);
    if (is_accurate(norms)) {
      return SolveReport{.refined = refinements > 0,
                         .ill_conditioned = is_ill_conditioned(a_, b, x, norms, chain_)};
    }
    if (!norms.finite || refinements == most_unpivoted_refinements) return std::nullopt;
    Buffer<double> correction(a_.n);
    compute_residual(a_, b, x, correction.data(), threads, chain_);
    wz_.solve(correction.data(), correction.data(), threads);
    add(correction, x);
  }
}

SolveReport CheckedSolver::solve_pivoted(const double* b, double* x) const {
  chain_.check_together([&] { require_finite(b, a_.n, "b"); });
  const PivotedLu& lu = pivoted_factors();
  std::copy_n(b, a_.n, x);
  lu.solve(x);
  Buffer<double> correction(a_.n), best(a_.n);
  ExtendedResidual residual = extended_residual(a_, b, x, correction.data(), chain_);
  int refinements = 0;
  for (; !residual.accurate && refinements < most_pivoted_refinements; ++refinements) {
    std::copy_n(x, a_.n, best.data());
    lu.solve(correction.data());
    add(correction, x);
    const ExtendedResidual refined = extended_residual(a_, b, x, correction.data(), chain_);
    if (!(refined.backward_error <
          std::max(residual.backward_error, promised_backward_error / 10))) {
      std::copy_n(best.data(), a_.n, x);
      break;
    }
    residual = refined;
  }
  if (!(residual.backward_error < promised_backward_error)) {
    throw SingularMatrixError(
        "the matrix is singular to working precision: the solution overflows or cannot be made "
        "accurate");
  }
  // One more correction, not applied, measures the error of x.
  extended_residual(a_, b, x, correction.data(), chain_);
  lu.solve(correction.data());
  const bool doubtful =
      max_norm(correction.data(), a_.n, chain_) > largest_quiet_error * max_norm(x, a_.n, chain_);
  return {refinements > 0, true,
          is_ill_conditioned(a_, residual, chain_) || chain_.any(lu.broke_down()) || doubtful};
}

const PivotedLu& CheckedSolver::pivoted_factors() const {
  const std::scoped_lock lock(lu_mutex_);
  if (lu_) return *lu_;
  chain_.check_together([&] { require_finite(a_, chain_); });
  auto lu = std::make_unique<PivotedLu>(a_, chain_);
  Buffer<double> norms(a_.n);
  for (Index j = 0; j < a_.n; ++j) norms[j] = column_norm(a_, j);
  if (!wz_.safe() || !chain_.all(lu->has_safe_pivots(norms.data()))) require_regular(a_, chain_);
  lu_ = std::move(lu);
  return *lu_;
}

}  // namespace ehlcore
