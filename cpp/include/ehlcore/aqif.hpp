#pragma once

#include <cstdint>
#include <memory>

#include "ehlcore/band.hpp"
#include "ehlcore/communicator.hpp"
#include "ehlcore/errors.hpp"

namespace ehlcore {

/// How the system that couples the partitions is solved.
enum class ReducedSolver : std::uint8_t {
  lu,        ///< LU with partial pivoting
  cholesky,  ///< the normal equations, as in Singh and Dutt's paper
};

struct AqifOptions {
  Index partitions = 0;  ///< 0 chooses; more than fit are reduced to as many as do
  int threads = 0;       ///< the most to use; 0 is default_threads()
  ReducedSolver reduced = ReducedSolver::lu;
  /// If set, the call is collective: each rank passes its own consecutive columns of the matrix,
  /// any number, and the same rows of each vector. Errors are thrown on every rank. `partitions`
  /// and `threads` then count for each rank, and the reduced system is solved by LU.
  Communicator* comm = nullptr;
};

/// What it took to reach a backward error below 1e-13.
struct SolveReport {
  bool refined = false;          ///< iterative refinement was needed
  bool pivoted = false;          ///< the WZ factors were unsafe, and pivoted LU replaced them
  bool ill_conditioned = false;  ///< x may have fewer than three digits right

  SolveReport& operator|=(const SolveReport& other) {
    refined = refined || other.refined;
    pivoted = pivoted || other.pivoted;
    ill_conditioned = ill_conditioned || other.ill_conditioned;
    return *this;
  }
};

/// Solves A x = b for `count` right-hand sides, each of n consecutive values. `x` must not overlap
/// `b`. Throws SingularMatrixError, or std::invalid_argument for a NaN or an infinity.
SolveReport aqif_solve(const BandView& a, const double* b, double* x, Index count = 1,
                       const AqifOptions& options = {});

/// The factors of one matrix, for many solves. Holds its own copy of the matrix, to check each
/// solution against. Several threads may call solve() at once, unless there is a communicator;
/// that must outlive the factors.
class AqifFactors {
 public:
  explicit AqifFactors(const BandView& a, const AqifOptions& options = {});
  ~AqifFactors();
  AqifFactors(AqifFactors&&) noexcept;
  AqifFactors& operator=(AqifFactors&&) noexcept;

  SolveReport solve(const double* b, double* x, Index count = 1) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace ehlcore
