#include "runtime/parallel.hpp"

#include <atomic>
#include <stdexcept>
#include <string>

#include "runtime/team.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

void check_each_task_runs_once(Index count, int threads) {
  std::vector<std::atomic<int>> runs(count);
  parallel_for(count, threads, [&](Index i) { ++runs[i]; });
  CHECK(std::ranges::all_of(runs, [](const auto& times) { return times == 1; }));
}

void check_first_failure_is_reported(int threads) {
  std::string message;
  try {
    parallel_for(100, threads, [](Index i) {
      if (i % 30 == 29) throw std::runtime_error(std::to_string(i));
    });
  } catch (const std::runtime_error& error) {
    message = error.what();
  }
  CHECK(message == "29");
}

void check_threads_rest_while_they_lose_time() {
  using std::chrono::milliseconds;
  Contention contention;
  const Clock::time_point now = Clock::now();
  contention.record(milliseconds(8), now);
  contention.record(milliseconds(-4), now);
  CHECK(!contention.should_run_alone(now));
  contention.record(milliseconds(-8), now);
  CHECK(contention.should_run_alone(now + milliseconds(10)));
  CHECK(!contention.should_run_alone(now + milliseconds(500)));
}

}  // namespace

void run() {
  for (const int threads : {1, 2, 5}) {
    for (const Index count : {0, 1, 3, 1000}) check_each_task_runs_once(count, threads);
    check_first_failure_is_reported(threads);
  }
  check_threads_rest_while_they_lose_time();
}

}  // namespace ehlcore::test
