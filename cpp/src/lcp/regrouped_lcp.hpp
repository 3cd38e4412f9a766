#pragma once

#include "banded/regrouping.hpp"
#include "lcp/active_set.hpp"

namespace ehlcore {

/// A complementarity problem and its starting point (or null), after Regrouping.
class RegroupedLcp {
 public:
  RegroupedLcp(const Lcp& problem, const double* start, const AqifOptions& options,
               Index same_everywhere = 0);

  [[nodiscard]] const Regrouping& ranks() const { return ranks_; }
  [[nodiscard]] const Lcp& problem() const { return problem_; }
  [[nodiscard]] const double* start() const { return start_; }

  /// From the ranks that took part to those that the rows came from.
  [[nodiscard]] Guess hand_back(Guess guess) const;

 private:
  Bound collect(const Bound& bound, Buffer<double>& storage) const;

  Regrouping ranks_;
  Index own_length_;
  Lcp problem_;
  const double* start_;
  Buffer<double> b_, lower_, upper_, x_;
};

}  // namespace ehlcore
