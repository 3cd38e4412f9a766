#pragma once

// An approximate inverse of a plane's energy equations: Gauss and Seidel's method on the columns,
// once against x for the oil that flows back and once along it. Both sweeps go outwards from the
// centre line, as the oil does. Each column waits for the one beside it, so here the lanes hold the
// layers, and threads share the tiles of a wavefront. Ranks form a pipeline: each hands a strip of
// rows on as soon as it has swept it, so the result is that of one rank.

#include "effects/heat/column_matrix.hpp"
#include "effects/heat/wall_memory.hpp"

namespace ehlcore::EHLCORE_ISA {

class PlaneSweeps {
 public:
  PlaneSweeps(const Lattice<Floats>& lattice, const Across<Floats>& across,
              const HeatProblem& problem)
      : lattice_(lattice),
        across_(across),
        problem_(problem),
        quads_(ceil_div(lattice.layers, 4)),
        centre_(problem.centre_row),
        strip_rows_(strip_rows(lattice.own.chain, max(centre_, lattice.rows - centre_))),
        inverses_(lattice.columns * lattice.rows * lattice.layers * quads_, Quad{}),
        carried_(2 * lattice.columns * lattice.rows * quads_, Quad{}),
        sums_(lattice.columns * lattice.rows * quads_, Quad{}),
        values_((lattice.columns + 4) * lattice.rows * quads_, Quad{}),
        memories_(2 * lattice.rows),
        walls_(2 * lattice.columns) {}

  void update(Tangent<Floats>& tangent, std::array<double, 2> speeds) {
    for (Index body = 0; body < 2; ++body)
      describe_wall(lattice_.grid, problem_, problem_.bodies[body], speeds[body], &walls_[body]);
    lattice_.for_bundles([&](Index bundle) {
      tangent.fetch_slots(bundle + 1, Whole::film, Part::conducted);
      set_bundle(tangent.of(bundle), bundle);
    });
  }

  /// Both are fields on the lattice.
  void solve(const float* residual, float* temperature) {
    sweep<-1>(residual, temperature);
    sweep<1>(residual, temperature);
    lattice_.share(temperature, 1);
  }

 private:
  static constexpr Index tile_columns = 24, tile_rows = 32, most_quads = (most_layers + 3) / 4;

  struct Tile {
    Index first_step, last_step;  // of the sweep
    Index first_row, rows;
    Index outwards;  // 1 or -1
  };

  // A pipeline stands idle for a strip for each rank, so it needs many.
  static Index strip_rows(const Chain& chain, Index rows) {
    constexpr Index strips_a_rank = 16, fewest_rows = 8;
    if (!chain.is_distributed()) return tile_rows;
    return min(max(rows / (strips_a_rank * (chain.size() - 1)), fewest_rows), tile_rows);
  }

  void set_bundle(Tangent<Floats>::View<Floats> t, Index bundle) {
    const Index count = across_.count, padded = 4 * quads_;
    const Place first = lattice_.place(bundle);
    Floats matrix[most_layers * most_layers];
    Profile<Floats> along, aside;
    column_matrix(across_, t, matrix);
    for (Index k = 0; k < count; ++k) {
      along[k] = t(Part::carried_x, k);
      aside[k] = t(Part::carried_y, k);
      matrix[k * count + k] += 1.5F * (abs(along[k]) + abs(aside[k]));
    }
    for (Index body = 0; body < 2; ++body) {
      const Index k = wall_of(body, count);
      const Floats answer = walls_[2 * first.i + body].own * t(Whole::heated);
      for (Index l = 0; l < count; ++l) matrix[k * count + l] *= answer;
      matrix[k * count + k] += 1;
      along[k] *= answer;
      aside[k] *= answer;
    }
    invert(matrix, count);
    for (Index lane = 0; lane < min(lane_count<Floats>, lattice_.rows - first.j); ++lane) {
      const Index j = first.j + lane, column = first.i * lattice_.rows + j;
      auto* inverse = reinterpret_cast<float*>(&inverses_[column * count * quads_]);
      auto* carried = reinterpret_cast<float*>(&carried_[2 * column * quads_]);
      for (Index k = 0; k < count; ++k) {
        for (Index l = 0; l < count; ++l) inverse[l * padded + k] = matrix[k * count + l][lane];
        carried[k] = along[k][lane];
        // What flows inwards comes from a column that the sweep has not reached.
        carried[padded + k] = max(j < centre_ ? -aside[k][lane] : aside[k][lane], 0.0F);
      }
    }
  }

  static void invert(Floats* matrix, Index count) {
    for (Index k = 0; k < count; ++k) {
      Floats* pivots = matrix + k * count;
      const Floats inverse = 1 / pivots[k];
      pivots[k] = broadcast<Floats>(1);
      for (Index l = 0; l < count; ++l) pivots[l] *= inverse;
      for (Floats* row = matrix; row < matrix + count * count; row += count) {
        if (row == pivots) continue;
        const Floats factor = row[k];
        row[k] = Floats{};
        for (Index l = 0; l < count; ++l) row[l] -= factor * pivots[l];
      }
    }
  }

  // Its rows on one side of the centre line. There may be none.
  [[nodiscard]] Tile strip(Index number, bool is_upper) const {
    const Index passed = number * strip_rows_;
    const Index left = (is_upper ? lattice_.rows - centre_ : centre_) - passed;
    return {0, 0, is_upper ? centre_ + passed : centre_ - 1 - passed, min(left, strip_rows_),
            is_upper ? 1 : -1};
  }

  template <int Way>
  void sweep(const float* residual, float* temperature) {
    const Chain& chain = lattice_.own.chain;
    const Index strips = ceil_div(max(centre_, lattice_.rows - centre_), strip_rows_);
    const Index together = chain.is_distributed() ? lattice_.threads : strips;
    for (Index k = 0; k < memories_.size(); ++k) memories_[k] = Quad{};
    for (Index first = 0; first < strips; first += together) {
      const Index last = min(first + together, strips);
      for (Index number = first; number < last; ++number) hand_over<Way>(number, false);
      sweep_strips<Way>(first, last - first, residual, temperature);
      for (Index number = first; number < last; ++number) hand_over<Way>(number, true);
    }
  }

  // Sends or receives what a strip takes along: two columns, and the walls' memories.
  template <int Way>
  void hand_over(Index number, bool sends) {
    const ColumnShares& own = lattice_.own;
    const bool is_next = (Way > 0) == sends;
    const int other = is_next ? own.chain.next() : own.chain.previous();
    if (other == Communicator::nobody) return;
    const Index column = (is_next ? own.end : own.begin) - (Way > 0 ? 2 : 0);
    Quad message[2 * tile_rows * (2 * most_quads + 2)];
    const auto for_runs = [&](const auto& task) {
      Index size = 0;
      for (const bool is_upper : {true, false}) {
        const Tile tile = strip(number, is_upper);
        if (tile.rows <= 0) continue;
        const Index j = is_upper ? tile.first_row : tile.first_row + 1 - tile.rows;
        for (Index i = column; i < column + 2; ++i, size += tile.rows * quads_)
          task(&values_[((i + 2) * lattice_.rows + j) * quads_], message + size,
               tile.rows * quads_);
        task(&memories_[2 * j], message + size, 2 * tile.rows);
        size += 2 * tile.rows;
      }
      return 4 * size;
    };
    auto* floats = reinterpret_cast<float*>(message);
    if (sends) {
      const auto pack = [](Quad* run, Quad* to, Index n) {
        std::memcpy(to, run, n * sizeof(Quad));
      };
      return own.chain.send(floats, for_runs(pack), other);
    }
    own.chain.receive(floats, for_runs([](Quad*, Quad*, Index) {}), other);
    for_runs([](Quad* run, Quad* from, Index n) { std::memcpy(run, from, n * sizeof(Quad)); });
  }

  template <int Way>
  void sweep_strips(Index first_strip, Index strips, const float* residual, float* temperature) {
    const Index columns = lattice_.own.end - lattice_.own.begin;
    const Index steps = ceil_div(columns, tile_columns), sides = centre_ > 0 ? 2 : 1;
    for (Index front = 0; front < steps + strips - 1; ++front) {
      const Index first = max(Index{}, front - steps + 1), count = min(front + 1, strips) - first;
      parallel_for(sides * count, lattice_.threads, [&](Index task) {
        const Index number = first + task % count;
        Tile tile = strip(first_strip + number, task < count);
        tile.first_step = (front - number) * tile_columns;
        tile.last_step = min(tile.first_step + tile_columns, columns);
        [[maybe_unused]] const FlushSubnormals flush;
        if (quads_ == 2) return sweep_tile<Way, 2>(tile, residual, temperature);
        if (quads_ == 3) return sweep_tile<Way, 3>(tile, residual, temperature);
        sweep_tile<Way, 0>(tile, residual, temperature);
      });
    }
  }

  // `Quads` is 0 if it is not known.
  template <int Way, Index Quads>
  void sweep_tile(const Tile& tile, const float* residual, float* temperature) {
    const Index quads = Quads > 0 ? Quads : quads_;
    for (Index step = tile.first_step; step < tile.last_step; ++step) {
      const Index i = Way > 0 ? lattice_.own.begin + step : lattice_.own.end - 1 - step;
      const auto at = [&](Index n) { return Place{i, tile.first_row + n * tile.outwards}; };
      float unheated[tile_rows][2];
      for (Index n = 0; n < tile.rows; ++n) begin_column<Way>(at(n), quads, residual, unheated[n]);
      for (Index n = 0; n < tile.rows; ++n) {
        if (n % 8 == 0) lattice_.fetch_ahead(at(n), Way, Way < 0 ? residual : temperature);
        solve_column<Way, Quads>(at(n), tile.outwards);
      }
      for (Index n = 0; n < tile.rows; ++n) end_column<Way>(at(n), quads, unheated[n], temperature);
    }
  }

  // Adds the warmth that each wall brings to its right-hand side, which is `unheated`.
  template <int Way>
  EHLCORE_INLINE void begin_column(Place at, Index quads, const float* residual, float* unheated) {
    const Index count = across_.count;
    auto* sum = reinterpret_cast<float*>(&sums_[(at.i * lattice_.rows + at.j) * quads]);
    const float* own = residual + lattice_.index(at);
    for (Index k = 0; Way < 0 && k < count; ++k) sum[k] = own[k * lattice_.to_layer];
    for (Index body = 0; body < 2; ++body) {
      const Quad brought =
          walls_[2 * at.i + body].weight[Way > 0 ? 0 : 1] * memories_[2 * at.j + body];
      sum[wall_of(body, count)] += (brought[0] + brought[1]) + (brought[2] + brought[3]);
      unheated[body] = sum[wall_of(body, count)];
    }
  }

  template <int Way, Index Quads>
  EHLCORE_INLINE void solve_column(Place at, Index outwards) {
    constexpr Index room = Quads > 0 ? Quads : most_quads;
    const Index quads = Quads > 0 ? Quads : quads_, count = across_.count, rows = lattice_.rows;
    const Index behind = -Way * rows * quads, inwards = -outwards * quads;
    const Index column = at.i * rows + at.j,
                passed = outwards > 0 ? at.j - centre_ : centre_ - 1 - at.j;
    const Index farther = passed > 1 ? 2 * inwards : inwards;
    const Quad *carried = &carried_[2 * column * quads],
               *inverse = &inverses_[column * count * quads];
    Quad *sum = &sums_[column * quads], *value = &values_[(column + 2 * rows) * quads];
    fetch(inverse, -behind * count, count * quads);
    fetch(carried, -2 * behind, 2 * quads);
    fetch(sum, -behind);
    fetch(value, -behind);
    Quad rhs[room], even[room], odd[room];
    for (Index q = 0; q < quads; ++q) {
      const Quad along = max(float{Way} * carried[q], Quad{});
      rhs[q] = sum[q] + along * (2 * value[q + behind] - 0.5F * value[q + 2 * behind]);
      // The sweep along x takes over what flows back, and finds the flow along y again.
      if (Way < 0) sum[q] = rhs[q];
      if (passed > 0)
        rhs[q] += carried[quads + q] * (2 * value[q + inwards] - 0.5F * value[q + farther]);
      even[q] = odd[q] = Quad{};
    }
    const auto* entries = reinterpret_cast<const float*>(rhs);
    for (Index l = 0; l < count; l += 2, inverse += 2 * quads) {
      for (Index q = 0; q < quads; ++q) even[q] += inverse[q] * entries[l];
      if (l + 1 == count) break;
      for (Index q = 0; q < quads; ++q) odd[q] += inverse[quads + q] * entries[l + 1];
    }
    for (Index q = 0; q < quads; ++q) value[q] = even[q] + odd[q];
  }

  // The walls remember the heat that they took.
  template <int Way>
  EHLCORE_INLINE void end_column(Place at, Index quads, const float* unheated, float* temperature) {
    const Index count = across_.count;
    const auto* value =
        reinterpret_cast<const float*>(&values_[((at.i + 2) * lattice_.rows + at.j) * quads]);
    float* own = temperature + lattice_.index(at);
    for (Index k = 0; Way > 0 && k < count; ++k) own[k * lattice_.to_layer] = value[k];
    for (Index body = 0; body < 2; ++body) {
      const WallMemory& wall = walls_[2 * at.i + body];
      const float flux = (value[wall_of(body, count)] - unheated[body]) / wall.own;
      Quad& memory = memories_[2 * at.j + body];
      memory += wall.renewed[Way > 0 ? 0 : 1] * (flux - memory);
    }
  }

  const Lattice<Floats>& lattice_;
  const Across<Floats>& across_;
  const HeatProblem& problem_;
  Index quads_, centre_, strip_rows_;
  // For each column. `values_` has two more of zeros at each end of x.
  Buffer<Quad> inverses_, carried_, sums_, values_;
  Buffer<Quad> memories_;
  Buffer<WallMemory> walls_;
};

}  // namespace ehlcore::EHLCORE_ISA
