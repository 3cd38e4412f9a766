#pragma once

// The WZ factorization of one block in each SIMD lane. WzShape describes the steps and the storage.
// `Beta` is the half-bandwidth where it is known at compile time, else 0.

#include "banded/wz_shape.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

template <int Beta>
EHLCORE_INLINE WzShape specialized(WzShape shape) {
  return {shape.size, Beta > 0 ? Beta : shape.beta};
}

/// The part of the Schur complement that a step touches: on each front the pivot (depth 0) and its
/// reach (depths 1 to beta).
template <class V>
struct Window {
  V* values;
  Index beta;

  [[nodiscard]] EHLCORE_INLINE V& operator()(Index row_front, Index row_depth, Index column_front,
                                             Index column_depth) const {
    const Index side = beta + 1;
    return values[((row_front * side + row_depth) * 2 + column_front) * side + column_depth];
  }
};

/// A block stored by columns: the 2 beta + 1 entries of each, from the top.
template <class V>
struct PackedBlock {
  const V* values;
  Index beta;

  [[nodiscard]] EHLCORE_INLINE V operator()(Index i, Index j) const {
    return values[j * (2 * beta + 1) + beta + i - j];
  }
  [[nodiscard]] EHLCORE_INLINE V column_norm(Index j) const {
    V norm = abs((*this)(j - beta, j));
    for (Index i = 1 - beta; i <= beta; ++i) norm += abs((*this)(j + i, j));
    return norm;
  }
};

// The window before the first step, all but its outermost rows and columns.
template <class V>
EHLCORE_INLINE void open_window(WzShape shape, PackedBlock<V> a, Window<V> window) {
  const Index beta = shape.beta;
  for (Index i = 0; i < shape.window_size(); ++i) window.values[i] = V{};
  for (Index f = 0; f < 2; ++f) {
    for (Index g = 0; g < 2; ++g) {
      for (Index k = 0; k < beta; ++k) {
        for (Index q = 0; q < (f == g ? beta : beta - k); ++q) {
          window(f, k, g, q) = a(shape.pivot(k, f), shape.pivot(q, g));
        }
      }
    }
  }
}

// Brings in the row and the column that each front reaches for the first time.
template <class V>
EHLCORE_INLINE void extend_window(WzShape shape, Index step, PackedBlock<V> a, Window<V> window) {
  const Index beta = shape.beta;
#pragma GCC unroll 2
  for (Index f = 0; f < 2; ++f) {
    const Index edge = shape.pivot(step + beta, f);
#pragma GCC unroll 4
    for (Index k = 0; k <= beta; ++k) {
      window(f, beta, f, k) = a(edge, shape.pivot(step + k, f));
      window(f, k, f, beta) = a(shape.pivot(step + k, f), edge);
    }
  }
}

// The update of a wide band's window, with the lanes along its rows. Returns how many columns of
// each front it has done.
EHLCORE_INLINE Index update_wide_window(WzShape shape, Window<double> window, const double* out) {
  constexpr Index width = lane_count<Doubles>, run = 2;
  const Index beta = shape.beta;
  Index q = 0;
  for (; q + run * width <= beta; q += run * width) {
    Doubles z[2][2][run];
    for (Index i = 0; i < 4 * run; ++i) {
      const Index row = i / (2 * run), g = i / run % 2, v = i % run;
      z[row][g][v] = load<Doubles>(out + shape.row(row, g * beta) + q + v * width);
    }
    for (Index f = 0; f < 2; ++f) {
      for (Index k = 0; k < beta; ++k) {
        const double c0 = out[shape.column(0, f * beta + k)],
                     c1 = out[shape.column(1, f * beta + k)];
#pragma GCC unroll 4
        for (Index i = 0; i < 2 * run; ++i) {
          const Index g = i / run, v = i % run;
          const auto from = load<Doubles>(&window(f, k + 1, g, q + v * width + 1));
          store(&window(f, k, g, q + v * width), from - c0 * z[0][g][v] - c1 * z[1][g][v]);
        }
      }
    }
  }
  return q;
}

// Stores one step's factors in `out` and moves the window outwards. Returns the determinant.
template <class V>
EHLCORE_INLINE V eliminate_pivot(WzShape shape, Window<V> window, V* __restrict out) {
  const Index beta = shape.beta;
  const V p00 = window(0, 0, 0, 0), p01 = window(0, 0, 1, 0);
  const V p10 = window(1, 0, 0, 0), p11 = window(1, 0, 1, 0);
  const V determinant = p00 * p11 - p01 * p10;
  const V scale = Scalar<V>{1} / determinant;
  const V inverse[4] = {p11 * scale, -p01 * scale, -p10 * scale, p00 * scale};
  for (Index i = 0; i < 4; ++i) out[i] = inverse[i];
#pragma GCC unroll 2
  for (Index f = 0; f < 2; ++f) {
#pragma GCC unroll 4
    for (Index k = 0; k < beta; ++k) {
      const V upper = window(0, 0, f, k + 1), lower = window(1, 0, f, k + 1);
      out[shape.row(0, f * beta + k)] = inverse[0] * upper + inverse[1] * lower;
      out[shape.row(1, f * beta + k)] = inverse[2] * upper + inverse[3] * lower;
      out[shape.column(0, f * beta + k)] = window(f, k + 1, 0, 0);
      out[shape.column(1, f * beta + k)] = window(f, k + 1, 1, 0);
    }
  }
  Index done = 0;
  if constexpr (std::is_same_v<V, double>) done = update_wide_window(shape, window, out);
  if (done == beta) return determinant;
#pragma GCC unroll 2
  for (Index f = 0; f < 2; ++f) {
#pragma GCC unroll 4
    for (Index k = 0; k < beta; ++k) {
      const V c0 = out[shape.column(0, f * beta + k)], c1 = out[shape.column(1, f * beta + k)];
#pragma GCC unroll 2
      for (Index g = 0; g < 2; ++g) {
        V* __restrict to = &window(f, k, g, 0);
        const V* __restrict from = &window(f, k + 1, g, 1);
        const V* __restrict z0 = out + shape.row(0, g * beta);
        const V* __restrict z1 = out + shape.row(1, g * beta);
        for (Index q = done; q < beta; ++q) to[q] = from[q] - c0 * z0[q] - c1 * z1[q];
      }
    }
  }
  return determinant;
}

/// Factors the blocks in `matrix` from the centre to the corner, whose Schur complement goes to
/// `corner` (2 beta by 2 beta, row by row) unless that is null. `work` holds window_size() vectors
/// where Beta is 0. Returns whether every pivot was safe.
template <class V, int Beta>
bool wz_factor(WzShape any_shape, const V* __restrict matrix, V* __restrict factors, V* corner,
               V* work) {
  const WzShape shape = specialized<Beta>(any_shape);
  const Index beta = shape.beta;
  V registers[WzShape{0, Beta}.window_size()];
  const Window<V> window{Beta > 0 ? registers : work, beta};
  const PackedBlock<V> a{matrix, beta};
  open_window(shape, a, window);
  V shortfall = broadcast<V>(-1);
  for (Index step = 0; step < shape.steps(); ++step) {
    extend_window(shape, step, a, window);
    const V determinant = eliminate_pivot(shape, window, factors + step * shape.step_size());
    const V norms = a.column_norm(shape.pivot(step, 0)) * a.column_norm(shape.pivot(step, 1));
    shortfall = max(shortfall, Scalar<V>(smallest_safe_pivot) * norms - abs(determinant));
  }
  if (corner != nullptr) {
#pragma GCC unroll 4
    for (Index i = 0; i < 2 * beta; ++i) {
#pragma GCC unroll 4
      for (Index j = 0; j < 2 * beta; ++j) {
        corner[i * 2 * beta + j] = window(i / beta, i < beta ? beta - 1 - i : i - beta, j / beta,
                                          j < beta ? beta - 1 - j : j - beta);
      }
    }
  }
  return lane_max(shortfall) < 0;
}

/// Solves with W, outwards, and with the pivots. Leaves the corner's right-hand side at its ends.
template <class V, int Beta>
void wz_forward(WzShape any_shape, const V* __restrict factors, V* __restrict y) {
  const WzShape shape = specialized<Beta>(any_shape);
  for (Index step = 0; step < shape.steps(); ++step) {
    const V* in = factors + step * shape.step_size();
    const V y0 = y[shape.pivot(step, 0)], y1 = y[shape.pivot(step, 1)];
    const V g0 = in[0] * y0 + in[1] * y1;
    const V g1 = in[2] * y0 + in[3] * y1;
    y[shape.pivot(step, 0)] = g0;
    y[shape.pivot(step, 1)] = g1;
    V* above = y + shape.reach(step, 0);
    V* below = y + shape.reach(step, shape.beta);
    for (Index k = 0; k < shape.beta; ++k) {
      const Index r = shape.beta + k;
      above[-k] = above[-k] - in[shape.column(0, k)] * g0 - in[shape.column(1, k)] * g1;
      below[k] = below[k] - in[shape.column(0, r)] * g0 - in[shape.column(1, r)] * g1;
    }
  }
}

/// Solves with Z, inwards, from what wz_forward() left and the corner's solution at the ends.
template <class V, int Beta>
void wz_backward(WzShape any_shape, const V* __restrict factors, V* __restrict x) {
  const WzShape shape = specialized<Beta>(any_shape);
  for (Index step = shape.steps() - 1; step >= 0; --step) {
    const V* in = factors + step * shape.step_size();
    V x0 = x[shape.pivot(step, 0)], x1 = x[shape.pivot(step, 1)];
    const V* above = x + shape.reach(step, 0);
    const V* below = x + shape.reach(step, shape.beta);
    // The nearest unknowns come last, since they are the last to be ready.
    for (Index k = shape.beta - 1; k >= 0; --k) {
      const Index r = shape.beta + k;
      x0 = x0 - in[shape.row(0, k)] * above[-k] - in[shape.row(0, r)] * below[k];
      x1 = x1 - in[shape.row(1, k)] * above[-k] - in[shape.row(1, r)] * below[k];
    }
    x[shape.pivot(step, 0)] = x0;
    x[shape.pivot(step, 1)] = x1;
  }
}

}  // namespace ehlcore::EHLCORE_ISA
