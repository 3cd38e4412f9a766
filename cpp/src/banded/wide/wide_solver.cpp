#include "banded/wide/wide_solver.hpp"

#include <functional>
#include <numeric>

#include "banded/accuracy.hpp"
#include "banded/overlapped_solve.hpp"
#include "banded/wide/diagonal_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr Index narrowest_wide_band = 13;
constexpr int most_refinements = 2;
// One trial may fall well short of the condition number.
constexpr double largest_trial_solution = 1e-3 * worst_condition;

// Long runs of each diagonal read fastest, but a short band must still be shared out.
Index rows_per_task(Index n, Index count) {
  return count > 1 ? 256 : std::clamp<Index>(round_up(ceil_div(n, 2), 8), 256, 1024);
}

}  // namespace

bool is_wide(const BandView& a, const AqifOptions& options) {
  return std::max(a.lower, a.upper) >= narrowest_wide_band && leaves_method_open(options) &&
         options.comm == nullptr;
}

SolveReport solve_wide(const BandView& a, const Sides& sides, const AqifOptions& options) {
  const WideSolver solver(a, options);
  if (sides.count == 0) solver.require_solvable();
  return solver.solve(sides);
}

WideSolver::WideSolver(const BandView& a, const AqifOptions& options)
    : a_(a), threads_(options.threads), pattern_(a, options.threads) {
  if (pattern_.may_be_definite) {
    factors_ = std::make_unique<TwoEndedFactors>(pattern_, true, options.threads);
    if (factors_->safe()) return;
    factors_.reset();
  }
  factors_ = std::make_unique<TwoEndedFactors>(pattern_, false, options.threads);
  // Pivoting can hide a huge condition number from both the pivots and the residual.
  if (!factors_->safe() || (factors_->has_swapped_rows() && !passes_trial(largest_trial_solution)))
    factors_.reset();
}

int WideSolver::threads_for_solves(Index count) const {
  const Index band = pattern_.band.lower + pattern_.band.upper;
  return threads_for(threads_, a_.n * (16 + band) * (3 + count) / 8);
}

// Solves for a right-hand side of the size of each row, which no singular matrix is consistent
// with.
bool WideSolver::passes_trial(double largest_solution) const {
  if (!factors_) return false;
  const int threads = threads_for_solves(1);
  Buffer<double> x(a_.n);
  parallel_ranges(a_.n, rows_per_task(a_.n, 1), threads, [&](Index begin, Index end) {
    diagonal_kernels().row_norms(pattern_, begin, end, x.data());
    for (Index i = begin; i < end; ++i) x[i] *= patternless(i);
  });
  factors_->solve({x.data(), x.data()}, threads);
  return max_norm(x.data(), a_.n, {}) < largest_solution;
}

void WideSolver::require_solvable() const {
  const bool has_passed = factors_ && factors_->has_swapped_rows();
  if (!has_passed && !passes_trial(worst_condition)) pivoted();
}

SolveReport WideSolver::solve(const Sides& sides) const {
  const int threads = threads_for_solves(sides.count);
  if (sides.count == 1) return solve_batch(sides, threads);
  // The two fronts of a long band can share a batch, but a short one has little besides its middle.
  const bool is_long = a_.n > 8 * (pattern_.band.lower + pattern_.band.upper);
  const Index size = !factors_ ? 1 : is_long ? 64 : 32;
  const Index batches = ceil_div(sides.count, size);
  const bool by_batch = batches >= threads;
  std::vector<SolveReport> reports(batches);
  parallel_ranges(sides.count, size, by_batch ? threads : 1, [&](Index begin, Index end) {
    check_interrupt();
    reports[begin / size] = solve_batch(sides.part(begin, end), by_batch ? 1 : threads);
  });
  return std::accumulate(reports.begin(), reports.end(), SolveReport{},
                         [](SolveReport all, const SolveReport& one) { return all |= one; });
}

SolveReport WideSolver::solve_batch(const Sides& sides, int threads) const {
  if (!factors_) return mend(sides, threads);
  factors_->solve(sides, threads);
  SolveReport report{.pivoted = factors_->has_swapped_rows()};
  // Bounds cannot settle the solutions of a matrix whose diagonal is weak.
  const bool bounds_may_do = sides.count > 1 && !report.pivoted;
  const auto settles = [](const ResidualNorms& bounds) { return is_settled(bounds); };
  if (bounds_may_do && std::ranges::all_of(measure(sides, true, threads), settles)) return report;
  const std::vector<ResidualNorms> norms = measure(sides, false, threads);
  for (Index k = 0; k < sides.count; ++k) {
    if (!is_settled(norms[k])) report |= mend(sides.part(k, k + 1), threads);
  }
  return report;
}

std::vector<ResidualNorms> WideSolver::measure(const Sides& sides, bool allows_bounds, int threads,
                                               double* residual) const {
  const Index count = sides.count, rows = rows_per_task(a_.n, count);
  std::vector<ResidualNorms> norms(ceil_div(a_.n, rows) * count);
  parallel_ranges(a_.n, rows, threads, [&](Index begin, Index end) {
    diagonal_kernels().measure(pattern_, {sides, begin, end, allows_bounds},
                               &norms[begin / rows * count], residual);
  });
  for (Index first = count; first < std::ssize(norms); first += count) {
    for (Index k = 0; k < count; ++k) norms[k] += norms[first + k];
  }
  norms.resize(count);
  return norms;
}

// For one side that the factors have not settled.
SolveReport WideSolver::mend(const Sides& side, int threads) const {
  check_interrupt();
  Buffer<double> b(a_.n), x(a_.n);
  for (Index i = 0; i < a_.n; ++i) {
    b[i] = side.b[side.place(i, 0)];
    x[i] = factors_ ? side.x[side.place(i, 0)] : 0;
  }
  require_finite(b.data(), a_.n, "b");
  const SolveReport report = factors_ && refine({b.data(), x.data()}, threads)
                                 ? SolveReport{.refined = true}
                                 : pivoted().solve(b.data(), x.data());
  for (Index i = 0; i < a_.n; ++i) side.x[side.place(i, 0)] = x[i];
  return report;
}

// Returns whether that settles x.
bool WideSolver::refine(const Sides& side, int threads) const {
  Buffer<double> change(a_.n);
  ResidualNorms norms = measure(side, false, threads, change.data())[0];
  for (int k = 0; k < most_refinements && norms.finite && !is_accurate(norms); ++k) {
    factors_->solve({change.data(), change.data()}, threads);
    std::transform(side.x, side.x + a_.n, change.data(), side.x, std::plus());
    norms = measure(side, false, threads, change.data())[0];
  }
  return is_settled(norms);
}

const PivotedSolver& WideSolver::pivoted() const {
  const std::scoped_lock lock(pivoted_mutex_);
  if (!pivoted_) {
    require_finite(a_, {});
    pivoted_ = std::make_unique<PivotedSolver>(a_, Chain());
  }
  return *pivoted_;
}

bool WideSolver::has_fallen_back() const {
  const std::scoped_lock lock(pivoted_mutex_);
  return pivoted_ != nullptr;
}

}  // namespace ehlcore
