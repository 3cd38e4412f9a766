#include "banded/narrow/two_ended_lu.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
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

// A step costs more at the end that has more rows to eliminate. That end takes fewer steps, and
// none where the system is too small for two threads.
Index steps_from_top(const BandView& a) {
  const Index steps = a.n - middle_order(a);
  if (a.lower == a.upper) return steps - steps / 2;
  if (threads_to_factor(a, 2) == 1) return a.lower < a.upper ? steps : 0;
  constexpr Index fixed_cost = 8;
  return steps * (fixed_cost + a.upper) / (2 * fixed_cost + a.lower + a.upper);
}

Front front_of(const BandView& a, bool is_top) {
  const Index from_top = steps_from_top(a), along = is_top ? 1 : -1;
  return {.corner = a.diagonal(0) + (is_top ? 0 : a.n - 1),
          .along = along,
          .across = along * a.stride,
          .n = a.n,
          .lower = is_top ? a.lower : a.upper,
          .upper = is_top ? a.upper : a.lower,
          .steps = is_top ? from_top : a.n - middle_order(a) - from_top,
          .held = is_top ? a.lower : middle_order(a) - a.lower,
          .multipliers = nullptr,
          .kept_steps = -1,
          .pivot_rows = nullptr,
          .exchanges = nullptr,
          .first_filled = 0};
}

// Cuts [0, steps) into stretches, of which only the first may be short. Calls task(begin, end) for
// each, and once even if there are no steps.
template <class Task>
void in_stretches(Index steps, Index length, const Task& task) {
  Index end = steps <= length ? steps : (steps - 1) % length + 1;
  task(0, end);
  for (; end < steps; end += length) {
    check_interrupt();
    task(end, end + length);
  }
}

// The same from the last to the first.
template <class Task>
void back_in_stretches(Index steps, Index length, const Task& task) {
  for (; steps > length; steps -= length) {
    task(steps - length, steps);
    check_interrupt();
  }
  task(0, steps);
}

// Notes the rows that a backward stretch has judged, for each side whose bit is set.
void add_flaws(const Front& front, Index begin, Index end, std::uint64_t sides,
               std::vector<Flaw>& flaws) {
  const Index first = begin > 0 ? begin + front.held : 0, last = end + front.held;
  for (; sides != 0; sides &= sides - 1) {
    const Index side = std::countr_zero(sides);
    flaws.push_back(front.along > 0 ? Flaw{side, first, last}
                                    : Flaw{side, front.n - last, front.n - first});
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
      in_stretches(fronts_[f].steps, stretch, [&](Index begin, Index end) {
        if (safe && !kernels.advance(fronts_[f], open[f], begin, end)) safe = false;
      });
    });
    safe_ = safe;
  }
  safe_ = safe_ && kernels.meet(fronts_.data(), open, middle_);
  // After an unsafe pivot, the other front may never have been opened.
  has_exchanges_ = safe_ && (open[0].has_exchanges || open[1].has_exchanges);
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
    in_stretches(front.steps, stretch, [&](Index begin, Index end) {
      if (goes_on && elimination().advance(front, open[f], begin, end) && !open[f].has_exchanges) {
        substitution().forward(front, side, begin, end);
      } else {
        goes_on = false;
      }
    });
  });
  if (!goes_on || !elimination().meet(lu.fronts_.data(), open, lu.middle_) || open[0].has_exchanges)
    return false;
  lu.backward(side, threads);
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

void TwoEndedLu::forward(const Sides& sides, int threads) const {
  const SubstitutionKernels& kernels = substitution();
  parallel_for(2, std::min(threads, 2), [&](Index f) {
    in_stretches(fronts_[f].steps, sides.count == 1 ? stretch : steps_in_a_tile,
                 [&](Index begin, Index end) { kernels.forward(fronts_[f], sides, begin, end); });
  });
}

void TwoEndedLu::backward(const Sides& side, int threads) const {
  const SubstitutionKernels& kernels = substitution();
  kernels.middle(middle_, side);
  parallel_for(2, std::min(threads, 2), [&](Index f) {
    back_in_stretches(fronts_[f].steps, stretch, [&](Index begin, Index end) {
      kernels.backward(fronts_[f], side.x, begin, end);
    });
  });
}

void TwoEndedLu::solve(const double* b, double* x, int threads) const {
  const Sides side{b, x, 1, 1, a_.n};
  forward(side, threads);
  backward(side, threads);
}

std::vector<Flaw> TwoEndedLu::solve(const Sides& sides, int threads, ResidualNorms* norms) const {
  const SubstitutionKernels& kernels = substitution();
  forward(sides, threads);
  kernels.middle(middle_, sides);
  SidesSums sums[2] = {};
  std::vector<Flaw> flaws[2];
  parallel_for(2, std::min(threads, 2), [&](Index f) {
    back_in_stretches(fronts_[f].steps, steps_in_a_tile, [&](Index begin, Index end) {
      kernels.backward_and_judge(fronts_[f], sides, begin, end, sums[f]);
      if (has_exchanges_)
        add_flaws(fronts_[f], begin, end, kernels.take_excess(sums[f], sides.count), flaws[f]);
    });
  });
  kernels.norms(sums, sides.count, norms);
  flaws[0].insert(flaws[0].end(), flaws[1].begin(), flaws[1].end());
  return std::move(flaws[0]);
}

}  // namespace ehlcore
