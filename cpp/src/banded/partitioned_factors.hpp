#pragma once

#include <functional>

#include "banded/reduced_system.hpp"

namespace ehlcore {

/// The stored WZ factors of every partition, and the factored reduced system. Nothing is checked
/// here but the size of the pivots.
class PartitionedFactors {
 public:
  /// Changes the value of the unknown in the given row.
  using Projection = std::function<double(Index, double)>;

  PartitionedFactors(const BandView& a, const AqifOptions& options);

  /// Whether solve() may be called.
  [[nodiscard]] bool safe() const { return safe_; }
  [[nodiscard]] const Partitioning& partitioning() const { return parts_; }

  /// `x` may be `b`. `project` acts on the reduced unknowns before the others are found from them.
  void solve(const double* b, double* x, int threads, const Projection& project = {}) const;

 private:
  [[nodiscard]] Index factor_offset(Index tile) const;

  Partitioning parts_;
  ReducedSystem reduced_;
  Buffer<double> factors_;
  bool safe_ = true;
};

}  // namespace ehlcore
