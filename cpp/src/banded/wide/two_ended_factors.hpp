#pragma once

#include <array>
#include <span>

#include "banded/wide/factor_memory.hpp"
#include "banded/wide/front.hpp"

namespace ehlcore {

/// The factors of a wide band, from two fronts that start at its ends. They share no row, so each
/// does half the work of LU with no more fill, and a third front takes the few rows between them.
/// A short band has only that one. Nothing is checked here but the pivots.
class TwoEndedFactors {
 public:
  TwoEndedFactors(const BandPattern& pattern, bool definite, int allowed_threads);

  /// Whether solve() may be called.
  [[nodiscard]] bool safe() const { return safe_; }
  [[nodiscard]] bool has_swapped_rows() const;

  /// `x` may be `b`.
  void solve(const Sides& sides, int threads) const;

 private:
  [[nodiscard]] std::span<const std::unique_ptr<WideFront>> ends() const {
    return {ends_.data(), ends_[0] ? ends_.size() : 0};
  }

  FactorMemory memory_;
  std::array<std::unique_ptr<WideFront>, 2> ends_;
  std::unique_ptr<WideFront> middle_;
  bool safe_ = false;
};

}  // namespace ehlcore
