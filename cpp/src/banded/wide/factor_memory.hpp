#pragma once

#include <memory>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// A size to allocate. Small pages can take longer to fault in than to work on, so anything over
/// one huge page gets whole ones.
Index in_huge_pages(Index doubles);

/// As a Buffer, but from the plain allocator. That can hand the last call's block back, where an
/// aligned request gets fresh pages every time, and clearing those is a sixth of a solve.
class FactorMemory {
 public:
  FactorMemory() = default;
  explicit FactorMemory(Index doubles);

  double* data() { return data_; }

 private:
  std::unique_ptr<double[]> block_;
  double* data_ = nullptr;
};

}  // namespace ehlcore
