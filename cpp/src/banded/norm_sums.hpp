#pragma once

// ResidualNorms while they are being gathered, with a row or a right-hand side in each lane.

#include "banded/banded_kernels.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

template <class V>
EHLCORE_INLINE void raise(Doubles& most, V value) {
  most = max(most, value - Doubles{});
}

/// Those that depend on the matrix alone.
struct MatrixSums {
  Doubles lopsidedness{}, largest{}, inverse{}, poison{};

  /// Returns the reciprocal of the row's norm.
  template <class V>
  EHLCORE_INLINE V add(V norm, V diagonal) {
    const V scale = 1 / norm;
    raise(lopsidedness, 1 - abs(diagonal) * scale);
    raise(largest, norm);
    raise(inverse, scale);
    // Maxima drop a NaN, but this sum keeps it, and turns an infinity into one.
    poison += norm * 0;
    return scale;
  }

  EHLCORE_INLINE void write(ResidualNorms& norms) const {
    norms.lopsidedness = lane_max(lopsidedness);
    norms.largest_row = lane_max(largest);
    norms.largest_row_inverse = lane_max(inverse);
    norms.finite = lane_sum(poison) == 0;
  }
};

/// Those that depend on the solution. A single value counts for every lane.
struct SolutionSums {
  Doubles residual{}, rhs{}, solution{}, terms{}, excess{}, swamping{}, votes{}, poison{};

  template <class V>
  EHLCORE_INLINE void add(V row_residual, V row_terms, V b, V x, V scale) {
    const V own_residual = abs(row_residual) * scale;
    const V own_rhs = abs(b) * scale, own_terms = row_terms * scale;
    raise(residual, own_residual);
    raise(rhs, own_rhs);
    raise(solution, abs(x));
    raise(terms, own_terms);
    raise(excess, excess_of(own_residual, own_terms + own_rhs));
    raise(swamping, own_rhs > 0 ? own_terms - worst_condition * own_rhs : V{});
    votes += swamping_vote(own_rhs, own_terms) * (1.0 * lane_count<V> / lane_count<Doubles>);
    poison += own_residual * 0;
  }

  EHLCORE_INLINE void operator+=(const SolutionSums& other) {
    raise(residual, other.residual);
    raise(rhs, other.rhs);
    raise(solution, other.solution);
    raise(terms, other.terms);
    raise(excess, other.excess);
    raise(swamping, other.swamping);
    votes += other.votes;
    poison += other.poison;
  }

  /// Completes what MatrixSums has written. `most` and `total` turn a vector into a number.
  template <class Most, class Total>
  EHLCORE_INLINE void write(ResidualNorms& norms, const Most& most, const Total& total) const {
    norms.residual = most(residual);
    norms.rhs = most(rhs);
    norms.solution = most(solution);
    norms.terms = most(terms);
    norms.excess = most(excess);
    norms.swamping = most(swamping);
    norms.swamped_lead = total(votes);
    norms.finite = norms.finite && total(poison) == 0;
  }
};

}  // namespace ehlcore::EHLCORE_ISA
