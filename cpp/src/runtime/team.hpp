#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <exception>
#include <mutex>
#include <vector>

#include "ehlcore/band.hpp"

namespace ehlcore {

using Clock = std::chrono::steady_clock;

/// Shares out the tasks of one parallel loop. Each thread starts on a range of its own, so that it
/// meets the same data in successive loops, and then helps with the others'.
class Team {
 public:
  Team(Index count, int threads) : count_(count), shares_(threads), first_failed_(count) {
    for (int t = 0; t < threads; ++t) {
      shares_[t].next = count * t / threads;
      shares_[t].end = count * (t + 1) / threads;
    }
  }

  void work(int thread, void (*run)(const void*, Index), const void* task) {
    const Clock::time_point start = Clock::now();
    Index done = 0;
    for (std::size_t k = 0; k < shares_.size(); ++k) {
      Share& share = shares_[(thread + k) % shares_.size()];
      for (Index i = share.next++; i < share.end && i < first_failed_; i = share.next++, ++done) {
        try {
          run(task, i);
        } catch (...) {
          record_failure(i);
        }
      }
    }
    if (done > 0) shares_[thread].time_alone = (Clock::now() - start) * count_ / done;
  }

  /// How long the quickest thread would have taken over all the tasks.
  [[nodiscard]] Clock::duration time_alone() const {
    return std::ranges::min_element(shares_, {}, &Share::time_alone)->time_alone;
  }

  void rethrow() const {
    if (error_) std::rethrow_exception(error_);
  }

 private:
  struct alignas(64) Share {
    std::atomic<Index> next;
    Index end = 0;
    Clock::duration time_alone = std::chrono::hours(1);
  };

  void record_failure(Index i) {
    const std::scoped_lock lock(mutex_);
    if (i > first_failed_) return;
    first_failed_ = i;
    error_ = std::current_exception();
  }

  Index count_;
  std::vector<Share> shares_;
  std::atomic<Index> first_failed_;
  std::mutex mutex_;
  std::exception_ptr error_;
};

/// On a busy machine every parallel loop can wait a whole time slice for a thread that is not
/// running. This keeps account of what threads have saved, and rests them while they lose time.
class Contention {
 public:
  [[nodiscard]] bool should_run_alone(Clock::time_point now) const { return now < rest_until_; }

  void record(Clock::duration saved, Clock::time_point now) {
    balance_ = std::min<Clock::duration>(balance_ + saved, largest_balance);
    if (balance_ > -tolerated_loss) return;
    rest_until_ = now + std::min<Clock::duration>(-balance_ * rest_per_loss, longest_rest);
    balance_ = {};
  }

 private:
  static constexpr std::chrono::milliseconds largest_balance{10}, tolerated_loss{2},
      longest_rest{200};
  static constexpr int rest_per_loss = 10;

  Clock::duration balance_{};
  Clock::time_point rest_until_;
};

}  // namespace ehlcore
