#include "runtime/parallel.hpp"

#include <utility>

#include "ehlcore/runtime.hpp"
#include "runtime/team.hpp"

#ifdef _OPENMP
#include <omp.h>
#ifdef __unix__
#include <pthread.h>
#endif
#endif

namespace ehlcore {
namespace {

// Less than this does not repay waking a thread.
constexpr Index least_work_per_thread = 40'000;

thread_local const std::function<void()>* interrupt_check = nullptr;

// A forked child has none of libgomp's threads and would wait for them forever, so they are ended
// before each fork. LLVM's runtime looks after itself.
void prepare_for_forks() {
#if defined(_OPENMP) && defined(__unix__) && !defined(__clang__)
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
#endif
}

int thread_number() {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

}  // namespace

bool has_openmp() {
#ifdef _OPENMP
  return true;
#else
  return false;
#endif
}

int default_threads() {
#ifdef _OPENMP
  return omp_get_max_threads();
#else
  return 1;
#endif
}

int threads_for(int allowed, Index work) {
  const Index useful = work / least_work_per_thread;
  if (useful <= 1) return 1;
  return static_cast<int>(std::min<Index>(useful, allowed > 0 ? allowed : default_threads()));
}

void run_tasks(Index count, int threads, void (*run)(const void*, Index), const void* task) {
  thread_local Contention contention;
  const Clock::time_point start = Clock::now();
  if (!has_openmp() || contention.should_run_alone(start)) {
    for (Index i = 0; i < count; ++i) run(task, i);
    return;
  }
  prepare_for_forks();
  Team team(count, threads);
#pragma omp parallel num_threads(threads)
  team.work(thread_number(), run, task);
  const Clock::time_point end = Clock::now();
  contention.record(team.time_alone() - (end - start), end);
  team.rethrow();
}

InterruptScope::InterruptScope(std::function<void()> check)
    : check_(std::move(check)), outer_(std::exchange(interrupt_check, &check_)) {}

InterruptScope::~InterruptScope() { interrupt_check = outer_; }

void check_interrupt() {
  if (interrupt_check != nullptr) (*interrupt_check)();
}

}  // namespace ehlcore
