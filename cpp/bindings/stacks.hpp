#pragma once

// Every array of a banded solver is a stack. `ab` is (systems, l + u + 1, n), `b` is
// (systems, sides, n).

#include "banded/stack.hpp"
#include "common.hpp"

namespace ehlcore::bindings {

inline BandStack stack_of(Index lower, Index upper, const Array& ab) {
  require(ab.ndim() == 3 && lower >= 0 && upper >= 0 && ab.shape(1) == lower + upper + 1,
          "ab does not match (l, u)");
  return {{ab.data(), ab.shape(2), lower, upper, ab.shape(2)}, ab.shape(0)};
}

inline AqifOptions options_of(Index partitions, int threads, bool cholesky, Communicator* comm) {
  return {partitions, threads, cholesky ? ReducedSolver::cholesky : ReducedSolver::lu, comm};
}

inline void require_sides(const Array& b, Index systems, Index n) {
  require(b.ndim() == 3 && b.shape(0) == systems && b.shape(2) == n, "b does not match ab");
}

}  // namespace ehlcore::bindings
