#pragma once

#include <algorithm>
#include <vector>

#include "ehlcore/band.hpp"

namespace ehlcore {

constexpr Index ceil_div(Index a, Index b) { return (a + b - 1) / b; }
constexpr Index round_up(Index a, Index multiple) { return ceil_div(a, multiple) * multiple; }

/// How many of the `allowed` threads (0: the default) pay for `work`, in rough nanoseconds.
int threads_for(int allowed, Index work);

/// The cores that OpenMP binds its threads to, or none if it does not. If it does, it has narrowed
/// the first thread's affinity to one of them.
std::vector<int> cores_of_places();

/// Runs the check of the thread's InterruptScope, if it has one.
void check_interrupt();

void run_tasks(Index count, int threads, void (*run)(const void*, Index), const void* task);

/// Calls task(0) ... task(count - 1), and rethrows the exception of the first that failed.
template <class Task>
void parallel_for(Index count, int threads, const Task& task) {
  if (threads <= 1 || count <= 1) {
    for (Index i = 0; i < count; ++i) task(i);
    return;
  }
  run_tasks(
      count, threads, [](const void* t, Index i) { (*static_cast<const Task*>(t))(i); }, &task);
}

/// Calls task(begin, end) on consecutive ranges of at most `chunk` that cover [0, n).
template <class Task>
void parallel_ranges(Index n, Index chunk, int threads, const Task& task) {
  parallel_for(ceil_div(n, chunk), threads,
               [&](Index c) { task(c * chunk, std::min(n, (c + 1) * chunk)); });
}

/// Adds up task(begin, end) with +=, in an order that does not depend on the thread count.
template <class Task>
auto parallel_sum(Index n, Index chunk, int threads, const Task& task) {
  using Result = decltype(task(Index{}, Index{}));
  if (n <= chunk) return n > 0 ? task(0, n) : Result{};
  std::vector<Result> parts(ceil_div(n, chunk));
  parallel_ranges(n, chunk, threads,
                  [&](Index begin, Index end) { parts[begin / chunk] = task(begin, end); });
  Result total{};
  for (const Result& part : parts) total += part;
  return total;
}

}  // namespace ehlcore
