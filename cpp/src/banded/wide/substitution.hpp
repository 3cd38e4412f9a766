#pragma once

// One panel's share of a solve. A single right-hand side has its rows in the lanes; several have a
// lane each, which makes the work a product of matrices.

#include "banded/wide/tiles.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

/// How far ahead a solve asks for the factors, which memory is slow to start delivering.
constexpr Index lookahead = 768;

/// What the elimination of one block leaves. The sizes count vectors beyond the block itself.
struct PanelFactors {
  Panel lower;  ///< the square with both triangles, then the rest of L
  Panel upper;  ///< the rest of U; for L D L' that is the rest of L again
  Index lower_slices;
  Index upper_slices;
  const double* inverse_pivots;
  const std::int32_t* swaps;  ///< null if there were none
};

/// Solves with the panel's own triangle of L. Group s of the rows comes from source(s).
template <Index Width, class Source, class Solved>
EHLCORE_INLINE void solve_lower(Panel lower, const Source& source, Vectors to,
                                const Solved& solved) {
  for (Index s = 0; s < lower.block / lanes; ++s) {
    RegisterTile<Width> tile;
    tile.subtract_product(lower.numbers(s), to, s * lanes);
    tile.add(source(s));
    tile.template solve<true>(lower.numbers(s).from(0, s * lanes));
    tile.write(to.from(s * lanes, 0));
    solved(tile);
  }
}

inline void forward_many(const PanelFactors& panel, double* y, Index width) {
  const Index block = panel.lower.block, own = block / lanes;
  for (Index k = 0; panel.swaps != nullptr && k < block; ++k)
    swap_vectors(y + k * width, y + panel.swaps[k] * width, width);
  in_runs<widest_tile>(0, width / lanes, [&]<Index Width>(Index j, Constant<Width>) {
    const Vectors rows{y + j * lanes, width, lanes};
    const auto group = [&](Index s) { return rows.from(s * lanes, 0); };
    solve_lower<Width>(panel.lower, group, rows, [](RegisterTile<Width>&) {});
    for (Index s = own; s < own + panel.lower_slices; ++s)
      update_tile<Width>(group(s), panel.lower.numbers(s), rows, block);
  });
}

inline void backward_many(const PanelFactors& panel, bool definite, double* y, Index width) {
  const Index block = panel.lower.block;
  in_runs<widest_tile>(0, width / lanes, [&]<Index Width>(Index j, Constant<Width>) {
    const Vectors rows{y + j * lanes, width, lanes};
    for (Index k = block - lanes; k >= 0; k -= lanes) {
      RegisterTile<Width> tile;
      tile.add(rows.from(k, 0));
      if (definite) tile.scale_rows(panel.inverse_pivots + k);
      for (Index s = 0; s < panel.upper_slices; ++s) {
        tile.subtract_product({panel.upper.at(s, k), lanes, 1}, rows.from(block + s * lanes, 0),
                              lanes);
      }
      if (!definite) tile.scale_rows(panel.inverse_pivots + k);
      const Numbers square = panel.lower.numbers(k / lanes).from(0, k);
      tile.subtract_product(square.from(0, lanes), rows.from(k + lanes, 0), block - k - lanes);
      tile.template solve<false>(square);
      tile.write(rows.from(k, 0));
    }
  });
}

// The columns [begin, end) of a slice, times those of y. Both are whole vectors.
EHLCORE_INLINE Doubles slice_times(const double* slice, const double* y, Index begin, Index end) {
  Doubles even{}, odd{};
  for (Index k = begin; k < end; k += lanes) {
#pragma GCC unroll 4
    for (Index c = 0; c < lanes; c += 2) {
      even += load<Doubles>(slice + (k + c) * lanes) * y[k + c];
      odd += load<Doubles>(slice + (k + c + 1) * lanes) * y[k + c + 1];
    }
  }
  return even + odd;
}

template <bool Lower>
EHLCORE_INLINE Doubles solve_in_lanes(const double* square, Doubles y) {
#pragma GCC unroll 8
  for (Index turn = 0; turn + 1 < lanes; ++turn) {
    const Index k = Lower ? turn : lanes - 1 - turn;
    const auto column = load<Doubles>(square + k * lanes);
    y -= (Lower ? only_between(column, k + 1, lanes) : only_between(column, 0, k)) * y[k];
  }
  return y;
}

inline void forward_one(const PanelFactors& panel, double* y) {
  const Panel lower = panel.lower;
  const Index own = lower.block / lanes;
  for (Index k = 0; panel.swaps != nullptr && k < lower.block; ++k)
    std::swap(y[k], y[panel.swaps[k]]);
  for (Index s = 0, end = own + panel.lower_slices; s < end; ++s) {
    prefetch_run(lower.at(s, 0), lookahead, lower.block * lanes);
    const Doubles rest =
        load<Doubles>(y + s * lanes) - slice_times(lower.at(s, 0), y, 0, min(s, own) * lanes);
    store(y + s * lanes, s < own ? solve_in_lanes<true>(lower.at(s, s * lanes), rest) : rest);
  }
}

inline void backward_one(const PanelFactors& panel, bool definite, double* y) {
  const Panel lower = panel.lower, upper = panel.upper;
  const Index block = lower.block;
  // The panels before this one have much the same size, and the same places are needed of each.
  const Index lower_size = block * (block + panel.lower_slices * lanes);
  const Index upper_size = definite ? lower_size : block * panel.upper_slices * lanes;
  const Index panels_ahead = 1 + lookahead / lower_size;
  for (Index k = block - lanes; k >= 0; k -= lanes) {
    prefetch_run(lower.at(k / lanes, k), -panels_ahead * lower_size, (block - k) * lanes);
    Doubles sums[lanes] = {};
    // Downwards, as the panels are taken, and so that the newest unknowns are needed last.
    for (Index s = panel.upper_slices - 1; s >= 0; --s) {
      prefetch_run(upper.at(s, k), -panels_ahead * upper_size, lanes * lanes);
      const auto known = load<Doubles>(y + block + s * lanes);
#pragma GCC unroll 8
      for (Index r = lanes - 1; r >= 0; --r) sums[r] += load<Doubles>(upper.at(s, k + r)) * known;
    }
    transpose(sums);
#pragma GCC unroll 8
    for (Index r = 1; r < lanes; ++r) sums[0] += sums[r];
    const auto own = load<Doubles>(y + k), inverses = load<Doubles>(panel.inverse_pivots + k);
    const Doubles rest = (definite ? own * inverses - sums[0] : (own - sums[0]) * inverses) -
                         slice_times(lower.at(k / lanes, 0), y, k + lanes, block);
    store(y + k, solve_in_lanes<false>(lower.at(k / lanes, k), rest));
  }
}

}  // namespace ehlcore::EHLCORE_ISA::wide
