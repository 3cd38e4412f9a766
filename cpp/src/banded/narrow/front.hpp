#pragma once

// LU with partial pivoting from both ends of a narrow band. Each end is a front, which eliminates
// columns until only lower + upper unknowns are left between the two. Those are the middle.

#include <cstdint>

#include "banded/banded_kernels.hpp"
#include "banded/sides.hpp"

namespace ehlcore {

constexpr Index widest_narrow_band = 12;

/// The rows that await elimination, each from the next pivot's column on.
struct alignas(64) OpenRows {
  static constexpr Index width = 32;
  double column_norms[width];
  double rows[2 * widest_narrow_band][width];
  bool has_exchanges;
};

/// One end, with the rows and the columns counted from it, and its factors.
struct Front {
  const double* corner;
  Index along;   ///< 1 from the top, -1 from the bottom
  Index across;  ///< from a diagonal to the one below
  Index n, lower, upper;
  Index steps;
  Index held;  ///< how many rows it leaves to the middle: `lower`, unless n < lower + upper

  double* multipliers;      ///< `lower` for each step
  Index kept_steps;         ///< a mask: all ones, unless later multipliers overwrite earlier ones
  double* pivot_rows;       ///< for each step the pivot's reciprocal, then its row times that
  std::uint8_t* exchanges;  ///< how far below the diagonal each pivot was found
  Index first_filled;       ///< from this step on, exchanges widen the pivot rows by `lower`

  [[nodiscard, gnu::always_inline]] const double* entry(Index i, Index j) const {
    return corner + j * along + (i - j) * across;
  }
  [[nodiscard, gnu::always_inline]] double* multipliers_of(Index step) const {
    return multipliers + (step & kept_steps) * lower;
  }
  [[nodiscard, gnu::always_inline]] double* pivot_row(Index step) const {
    return pivot_rows + step * (1 + upper) +
           (step > first_filled ? step - first_filled : 0) * lower;
  }
  [[nodiscard, gnu::always_inline]] bool is_tridiagonal() const { return lower == 1 && upper == 1; }
};

/// The factors of the dense middle, as a front's, with `order` values of each kind for a step.
struct Middle {
  Index first_row, order;
  double* multipliers;
  double* pivot_rows;
  std::uint8_t* exchanges;
};

/// Each returns whether its pivots were safe. They may write OpenRows::width values past the end of
/// the pivot rows.
struct EliminationKernels {
  /// Takes the steps [begin, end). Step 0 opens the rows.
  bool (*advance)(Front& front, OpenRows& open, Index begin, Index end);
  /// All the steps of two fronts, which hide each other's latency if they are tridiagonal.
  bool (*advance_both)(Front* fronts, OpenRows* open);
  /// Overwrites the first of the two fronts' open rows.
  bool (*meet)(const Front* fronts, OpenRows* open, const Middle& middle);
};

/// What has been seen so far of the residuals of up to `most_sides`. It starts as zeros.
struct alignas(64) SidesSums {
  static constexpr Index most_sides = 64;
  double matrix[32];
  double solutions[8 * most_sides];
};

constexpr Index steps_in_a_tile = 64;

/// The steps [begin, end) of a front. Several sides have a SIMD lane each, and take the same runs
/// of at most `steps_in_a_tile` both ways. For them `forward` leaves in x only the rows from `end`
/// that it has changed, since repeating it on the way back costs less than the memory traffic.
struct SubstitutionKernels {
  void (*forward)(const Front& front, const Sides& sides, Index begin, Index end);
  void (*middle)(const Middle& middle, const Sides& sides);
  /// For one side.
  void (*backward)(const Front& front, double* x, Index begin, Index end);
  /// For several, whose residuals are added to `sums` while they are in cache.
  void (*backward_and_judge)(const Front& front, const Sides& sides, Index begin, Index end,
                             SidesSums& sums);
  /// Clears the sums' excess. Returns a bit for each side that had one.
  std::uint64_t (*take_excess)(SidesSums& sums, Index count);
  /// Writes the norms of each side, from the two fronts' sums.
  void (*norms)(const SidesSums* sums, Index count, ResidualNorms* norms);
};

EHLCORE_FOR_EACH_ISA(const EliminationKernels& elimination_table())
EHLCORE_FOR_EACH_ISA(const SubstitutionKernels& substitution_table())

}  // namespace ehlcore
