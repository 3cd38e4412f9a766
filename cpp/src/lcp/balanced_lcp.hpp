#pragma once

#include <cstdint>
#include <vector>

#include "banded/scaling.hpp"
#include "ehlcore/paqif.hpp"

namespace ehlcore {

/// Each makes the diagonal about 1, and settles in its own way how that is shared between a row
/// and its unknown.
enum class Balance : std::uint8_t {
  symmetric,  ///< so that the entries on either side of the diagonal are alike
  by_loads,   ///< so that `b` is about 1
  equal,      ///< half to each
};

/// Collective. Whether the matrix is far from symmetric in a way that scaling could undo.
bool is_tilted(const Lcp& problem, const Chain& chain);

/// The same problem with its rows and unknowns scaled by powers of two.
class BalancedLcp {
 public:
  /// Collective. `start` may be null.
  BalancedLcp(const Lcp& problem, const double* start, Balance balance, const Chain& chain);

  /// False if some value would have left the range of double.
  [[nodiscard]] bool is_exact() const { return is_exact_; }
  [[nodiscard]] Lcp problem() const {
    return {matrix_.view(), b_.data(), {lower_.data(), 1}, {upper_.data(), 1}};
  }
  [[nodiscard]] const double* start() const { return start_.empty() ? nullptr : start_.data(); }

  /// Turns a solution of this problem into one of the original.
  void restore(double* x) const;

 private:
  Scaling scaling_;
  BandMatrix matrix_;
  std::vector<double> b_, lower_, upper_, start_;
  bool is_exact_ = true;
};

}  // namespace ehlcore
