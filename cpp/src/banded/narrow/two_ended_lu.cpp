#include "banded/narrow/two_ended_lu.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <utility>

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// The steps between two looks for an interrupt. Their rows of a vector stay in cache.
constexpr Index stretch = 1024;
// After each array of pivot rows, for what the kernels write past it.
constexpr Index slack = OpenRows::width;

const EliminationKernels& elimination() { return EHLCORE_DISPATCH(elimination_table()); }
const SubstitutionKernels& substitution() { return EHLCORE_DISPATCH(substitution_table()); }

Index middle_order(const BandView& a) { return std::min(a.n, a.lower + a.upper); }

// As many as will solve, since factors are slow to move from one core's cache to another's.
int threads_to_factor(const BandView& a, int allowed) {
  return std::min(2, threads_for(allowed, work_of_a_solve(a)));
}

// Of all but the fronts' multipliers and pivot rows.
Index fixed_memory(const BandView& a) {
  return 2 * middle_order(a) * middle_order(a) + 3 * slack + a.n / 8 + 1;
}

Front front_of(const BandView& a, bool is_top) {
  const Index steps = a.n - middle_order(a), along = is_top ? 1 : -1;
  return {.corner = a.diagonal(0) + (is_top ? 0 : a.n - 1),
          .along = along,
          .across = along * a.stride,
          .n = a.n,
          .lower = is_top ? a.lower : a.upper,
          .upper = is_top ? a.upper : a.lower,
          .steps = is_top ? steps - steps / 2 : steps / 2,
          .held = is_top ? a.lower : middle_order(a) - a.lower,
          .multipliers = nullptr,
          .kept_steps = -1,
          .pivot_rows = nullptr,
          .exchanges = nullptr,
          .first_filled = 0};
}

// Calls task(begin, end) on the stretches of [0, steps), and once even if there are no steps.
template <class Task>
void in_stretches(Index steps, const Task& task) {
  task(0, std::min(stretch, steps));
  for (Index begin = stretch; begin < steps; begin += stretch) {
    check_interrupt();
    task(begin, std::min(begin + stretch, steps));
  }
}

}  // namespace

Index TwoEndedLu::memory_size(const BandView& a) {
  return (a.n - middle_order(a)) * (half_bandwidth(a) + a.lower + a.upper + 1) + fixed_memory(a);
}

TwoEndedLu::TwoEndedLu(const BandView& a) : a_(a), fronts_{front_of(a, true), front_of(a, false)} {}

// Each front has room for the multipliers and the fill of at most `full_steps`.
void TwoEndedLu::lay_out(double* memory, Index full_steps) {
  const auto take = [&](Index size) { return std::exchange(memory, memory + size); };
  auto* exchanges = reinterpret_cast<std::uint8_t*>(take(a_.n / 8 + 1));
  for (Front& front : fronts_) {
    const Index below = std::min(front.steps, full_steps) * front.lower;
    front.kept_steps = front.steps > full_steps ? full_steps - 1 : -1;
    front.exchanges = std::exchange(exchanges, exchanges + front.steps);
    front.multipliers = take(below);
    front.pivot_rows = take(front.steps * (front.upper + 1) + below + slack);
  }
  const Index order = middle_order(a_);
  middle_ = {fronts_[0].steps, order, take(order * order), take(order * order + slack), exchanges};
}

TwoEndedLu::TwoEndedLu(const BandView& a, double* memory, int allowed_threads) : TwoEndedLu(a) {
  lay_out(memory, a.n);
  const EliminationKernels& kernels = elimination();
  OpenRows open[2];
  const int threads = threads_to_factor(a, allowed_threads);
  if (threads == 1 && a.n <= 1024 * stretch) {
    safe_ = kernels.advance_both(fronts_.data(), open);
  } else {
    std::atomic<bool> safe = true;
    parallel_for(2, threads, [&](Index f) {
      in_stretches(fronts_[f].steps, [&](Index begin, Index end) {
        if (safe && !kernels.advance(fronts_[f], open[f], begin, end)) safe = false;
      });
    });
    safe_ = safe;
  }
  safe_ = safe_ && kernels.meet(fronts_.data(), open, middle_);
  has_exchanges_ = open[0].has_exchanges || open[1].has_exchanges;
}

bool TwoEndedLu::solve_without_exchanges(const BandView& a, const double* b, double* x,
                                         int allowed_threads) {
  TwoEndedLu lu(a);
  if (lu.fronts_[0].is_tridiagonal()) return false;
  Scratch memory(a.n * (half_bandwidth(a) + 1) + 2 * stretch * (a.lower + a.upper) +
                 fixed_memory(a));
  lu.lay_out(memory.data(), stretch);
  const Sides side{b, x, 1, 1, a.n};
  const int threads = threads_to_factor(a, allowed_threads);
  OpenRows open[2];
  std::atomic<bool> goes_on = true;
  parallel_for(2, threads, [&](Index f) {
    Front& front = lu.fronts_[f];
    in_stretches(front.steps, [&](Index begin, Index end) {
      if (goes_on && elimination().advance(front, open[f], begin, end) && !open[f].has_exchanges) {
        substitution().forward(front, side, begin, end);
      } else {
        goes_on = false;
      }
    });
  });
  if (!goes_on || !elimination().meet(lu.fronts_.data(), open, lu.middle_) || open[0].has_exchanges)
    return false;
  lu.finish(side, threads, nullptr);
  return true;
}

bool TwoEndedLu::has_safe_pivots(const double* column_norms) const {
  bool safe = safe_;
  const auto judge = [&](double reciprocal, Index j) {
    safe = safe && std::abs(reciprocal) * column_norms[j] * smallest_safe_pivot < 1;
  };
  for (Index j = 0; safe && j < fronts_[0].steps; ++j) judge(*fronts_[0].pivot_row(j), j);
  for (Index j = 0; safe && j < fronts_[1].steps; ++j)
    judge(*fronts_[1].pivot_row(j), a_.n - 1 - j);
  for (Index j = 0; safe && j < middle_.order; ++j)
    judge(middle_.pivot_rows[j * middle_.order], middle_.first_row + j);
  return safe;
}

void TwoEndedLu::substitute(const Sides& sides, int threads, SidesSums* sums) const {
  const SubstitutionKernels& kernels = substitution();
  threads = std::min(threads, 2);
  parallel_for(2, threads, [&](Index f) {
    in_stretches(fronts_[f].steps,
                 [&](Index begin, Index end) { kernels.forward(fronts_[f], sides, begin, end); });
  });
  finish(sides, threads, sums);
}

// All that follows the fronts' forward substitution.
void TwoEndedLu::finish(const Sides& sides, int threads, SidesSums* sums) const {
  const SubstitutionKernels& kernels = substitution();
  kernels.middle(middle_, sides);
  parallel_for(2, threads, [&](Index f) {
    const Index steps = fronts_[f].steps;
    in_stretches(steps, [&](Index begin, Index end) {
      kernels.backward(fronts_[f], sides, steps - end, steps - begin,
                       sums != nullptr ? sums + f : nullptr);
    });
  });
}

void TwoEndedLu::solve(const double* b, double* x, int threads) const {
  substitute({b, x, 1, 1, a_.n}, threads, nullptr);
}

void TwoEndedLu::solve(const Sides& sides, int threads, ResidualNorms* norms) const {
  SidesSums sums[2] = {};
  substitute(sides, threads, sums);
  substitution().norms(sums, sides.count, norms);
}

}  // namespace ehlcore
