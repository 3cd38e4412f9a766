#pragma once

// Where the columns lie in memory. Those of a bundle are worked on together, one in each lane:
// neighbours along y in a plane, so that a sweep along x is vectorised, and along x in a line.

#include "effects/heat/column_shares.hpp"
#include "effects/heat/heat.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

/// A value for each layer.
template <class V>
using Profile = V[most_layers];

/// Like a Newton step, the derivatives are in single precision for a plane and double for a line.
template <class Wide>
constexpr bool is_plane = std::is_same_v<Wide, Floats>;

/// The kernels read many short runs of memory, which the processor does not foresee.
template <class T>
EHLCORE_INLINE void fetch(const T* from, Index offset, Index count = 1) {
  for (Index k = 0; k < count; k += 64 / Index{sizeof(T)}) prefetch(from, offset + k);
}

/// The layer at a body's surface.
constexpr Index wall_of(Index body, Index layers) { return body == 0 ? layers - 1 : 0; }

struct Place {
  Index i;
  Index j;
};

template <class Wide>
class Lattice {
 public:
  using T = Scalar<Wide>;
  static constexpr Index lanes = lane_count<Wide>, ghosts = 2;

  Lattice(const Grid& own_grid, const Slabs& slabs, const HeatProblem& problem, int allowed_threads)
      : grid(own_grid),
        own(slabs, problem.reach),
        margin(own.chain.is_distributed() ? max(own.farthest_reach, ghosts) : ghosts),
        columns(grid.nx - 1),
        rows(grid.ny),
        layers(static_cast<Index>(problem.layers.height.size())),
        bundles_across(is_plane<Wide> ? ceil_div(rows, lanes) : 1),
        bundles(is_plane<Wide> ? columns * bundles_across : ceil_div(columns, lanes)),
        to_layer(round_up(is_plane<Wide> ? rows : columns, lanes) + 2 * ghosts),
        to_column(is_plane<Wide> ? layers * to_layer : 1),
        threads(threads_for(allowed_threads, 10 * layers * grid.size())) {}

  /// Of a field with a value for each layer, and ghosts around it.
  [[nodiscard]] Index size() const {
    return layers * to_layer * (is_plane<Wide> ? columns + 2 * margin : 1);
  }
  [[nodiscard]] Index unknowns() const { return columns * layers * rows; }
  [[nodiscard]] Index index(Place at) const {
    return (at.i + margin) * to_column + (is_plane<Wide> ? at.j + ghosts : 0);
  }
  [[nodiscard]] Place place(Index bundle, Index lane = 0) const {
    if (!is_plane<Wide>) return {bundle * lanes + lane, 0};
    return {bundle / bundles_across, bundle % bundles_across * lanes + lane};
  }
  /// A lane beyond the last column or row repeats that.
  [[nodiscard]] Place within(Place first, Index lane) const {
    if (!is_plane<Wide>) return {min(first.i + lane, columns - 1), 0};
    return {first.i, min(first.j + lane, rows - 1)};
  }

  template <class V, class Value>
  [[nodiscard]] EHLCORE_INLINE V gather(Place first, const Value& value) const {
    Scalar<V> values[lane_count<V>];
    for (Index k = 0; k < lane_count<V>; ++k)
      values[k] = static_cast<Scalar<V>>(value(within(first, k)));
    return load<V>(values);
  }

  /// Into a field on the grid, at the node before each column.
  template <class V>
  EHLCORE_INLINE void scatter(Place first, V values, Scalar<V>* field) const {
    const Index left = is_plane<Wide> ? rows - first.j : columns - first.i;
    const auto count = min(lane_count<V>, left);
    Scalar<V>* to = field + node(first);
    for (Index k = 0; k < count; ++k) to[k * (is_plane<Wide> ? grid.nx : 1)] = values[k];
  }

  /// Asks for the layers of the bundle that is so many columns further along x.
  template <class... S>
  EHLCORE_INLINE void fetch_ahead(Place first, Index columns_on, const S*... fields) const {
    const Index start = index(first) + columns_on * to_column;
    for (Index k = 0; is_plane<Wide> && k < layers; ++k) (fetch(fields, start + k * to_layer), ...);
  }

  [[nodiscard]] Index node(Place at) const { return at.j * grid.nx + at.i; }

  template <class Task>
  void for_bundles(const Task& task) const {
    parallel_ranges(bundles, is_plane<Wide> ? 16 * bundles_across : 64, threads,
                    [&](Index begin, Index end) {
                      [[maybe_unused]] const FlushSubnormals flush;
                      for (Index bundle = begin; bundle < end; ++bundle) task(bundle);
                    });
  }

  /// Calls task(index in a field, index among the unknowns) for the start of each row of unknowns.
  template <class Task>
  void for_unknowns(const Task& task) const {
    parallel_ranges(columns, is_plane<Wide> ? 16 : 4096, threads, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        for (Index k = 0; k < layers; ++k)
          task(index({i, 0}) + k * to_layer, (i * layers + k) * rows);
      }
    });
  }

  /// Copies unknowns into a field. The ghosts along x are left as they are.
  template <class From, class To>
  void unpack(const From* unknowns, To factor, To* field) const {
    for_unknowns([&](Index to, Index from) {
      for (Index j = 0; j < rows; ++j) field[to + j] = factor * unknowns[from + j];
      if (is_plane<Wide>) fill_row_ghosts(field + to, To{1});
    });
  }

  /// Collective. Copies so many columns of a field on either side from the ranks that own them.
  template <class S>
  void share(S* field, Index depth) const {
    own.share(field + margin * to_column, to_column, depth);
  }

  /// `parity` is -1 for a field that changes its sign in the mirror.
  template <class S>
  EHLCORE_INLINE void fill_row_ghosts(S* row, S parity) const {
    for (Index j = 1; j <= ghosts; ++j) row[-j] = grid.mirrored ? parity * row[j] : row[0];
    for (Index j = rows; j < to_layer - ghosts; ++j) row[j] = row[rows - 1];
  }

  Grid grid;
  ColumnShares own;
  Index margin;  ///< the columns of a field beyond each end
  Index columns, rows, layers;
  Index bundles_across, bundles;
  Index to_layer, to_column;
  int threads;
};

/// The layers in the precision of V.
template <class V>
class Across {
 public:
  using T = Scalar<V>;

  explicit Across(const Layers& layers) : count(static_cast<Index>(layers.height.size())) {
    for (Index k = 0; k < count; ++k) {
      height[k] = static_cast<T>(layers.height[k]);
      weight[k] = static_cast<T>(layers.weight[k]);
      for (Index l = 0; l < count; ++l) {
        derivative[k][l] = static_cast<T>(layers.derivative[k * count + l]);
        transposed[l][k] = derivative[k][l];
        damping[k][l] = static_cast<T>(layers.damping[k * count + l]);
        integral[k][l] = static_cast<T>(layers.integral[k * count + l]);
        integral_transposed[l][k] = integral[k][l];
      }
    }
  }

  using Matrix = T[most_layers][most_layers];

  /// Three rows at a time, which keeps more of the processor busy than one.
  EHLCORE_INLINE void multiply(const Matrix& matrix, const V* in, V* out) const {
    for (Index next = 0; next < count; next += 3) {
      const Index k = min(next, count - 3);
      V a{}, b{}, c{};
      for (Index l = 0; l < count; ++l) {
        a += matrix[k][l] * in[l];
        b += matrix[k + 1][l] * in[l];
        c += matrix[k + 2][l] * in[l];
      }
      out[k] = a;
      out[k + 1] = b;
      out[k + 2] = c;
    }
  }

  Index count;
  T height[most_layers]{}, weight[most_layers]{};
  Matrix derivative{}, transposed{}, integral{}, integral_transposed{}, damping{};
};

/// The second-order difference at `field` from the side that `flow` comes from, for a unit step.
template <class V>
EHLCORE_INLINE V upwind(const Scalar<V>* field, Index step, V flow) {
  using T = Scalar<V>;
  const auto is_forward = flow >= 0;
  const V near = is_forward ? load<V>(field - step) : load<V>(field + step);
  const V far = is_forward ? load<V>(field - 2 * step) : load<V>(field + 2 * step);
  const V difference = T{1.5} * load<V>(field) - 2 * near + T{0.5} * far;
  return is_forward ? difference : -difference;
}

}  // namespace ehlcore::EHLCORE_ISA
