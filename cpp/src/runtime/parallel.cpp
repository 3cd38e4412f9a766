#include "runtime/parallel.hpp"

#include <utility>

#include "ehlcore/runtime.hpp"
#include "runtime/forks.hpp"
#include "runtime/team.hpp"

#ifdef _OPENMP
#include <omp.h>
#endif

namespace ehlcore {
namespace {

// Less than this does not repay waking a thread.
constexpr Index least_work_per_thread = 40'000;

thread_local const std::function<void()>* interrupt_check = nullptr;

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

std::vector<int> cores_of_places() {
  std::vector<int> cores;
#ifdef _OPENMP
  for (int place = 0; place < omp_get_num_places(); ++place) {
    const std::size_t before = cores.size();
    cores.resize(before + omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, cores.data() + before);
  }
#endif
  return cores;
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
  Team team(count, threads);
  const auto work_together = [&] {
#pragma omp parallel num_threads(threads)
    team.work(thread_number(), run, task);
  };
  const auto nested = [&] {
#pragma omp parallel num_threads(1)
    work_together();
  };
  if (may_have_lost_threads()) {
    nested();  // such a team starts threads of its own
  } else {
    work_together();
  }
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
