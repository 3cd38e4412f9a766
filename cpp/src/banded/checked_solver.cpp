#include "banded/checked_solver.hpp"

#include "banded/accuracy.hpp"
#include "banded/streaming_solve.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr int most_unpivoted_refinements = 2;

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
    if (norms && is_settled(*norms)) return {};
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
  for (Index i = 0; i < a_.n; ++i) b[i] = (a_(i, i) != 0 ? a_(i, i) : 1.0) * patternless(i);
  if (!solve_unpivoted(b.data(), x.data(), wz_.partitioning().threads())) pivoted();
}

SolveReport CheckedSolver::solve_one(const double* b, double* x, int threads) const {
  if (const std::optional<SolveReport> report = solve_unpivoted(b, x, threads)) return *report;
  chain_.check_together([&] { require_finite(b, a_.n, "b"); });
  return pivoted().solve(b, x);
}

std::optional<SolveReport> CheckedSolver::solve_unpivoted(const double* b, double* x,
                                                          int threads) const {
  if (!wz_.safe()) return std::nullopt;
  wz_.solve(b, x, threads);
  for (int refinements = 0;; ++refinements) {
    const ResidualNorms norms = residual_norms(a_, b, x, threads, chain_);
    if (is_settled(norms)) return SolveReport{.refined = refinements > 0};
    if (!norms.finite || is_accurate(norms) || refinements == most_unpivoted_refinements)
      return std::nullopt;
    Buffer<double> correction(a_.n);
    compute_residual(a_, b, x, correction.data(), threads, chain_);
    wz_.solve(correction.data(), correction.data(), threads);
    add(correction, x);
  }
}

const PivotedSolver& CheckedSolver::pivoted() const {
  const std::scoped_lock lock(pivoted_mutex_);
  if (!pivoted_) {
    chain_.check_together([&] { require_finite(a_, chain_); });
    pivoted_ = std::make_unique<PivotedSolver>(a_, chain_);
  }
  return *pivoted_;
}

}  // namespace ehlcore
