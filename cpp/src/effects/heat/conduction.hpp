#pragma once

// The temperature of a moving body's surface under a heat flux that is even on each column's cell.
// It goes to the modes along y by a product with their matrix, and along x by recurrences, so the
// cells may have any sizes. Each rank runs those over its own columns from nothing, and then adds
// the fading trail of what the ranks before it have passed on.

#include "effects/heat/body_modes.hpp"
#include "effects/heat/lattice.hpp"
#include "grid/fluid_laws.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The distinct sizes of the columns' cells, and which each has.
struct CellSizes {
  explicit CellSizes(const Grid& grid) : of_column(grid.nx - 1), sizes(grid.nx) {
    sizes[0] = grid.hx;
    for (Index i = 0; i + 1 < grid.nx; ++i) {
      of_column[i] = abs(grid.x.closeness[i] - 1) < 1e-9 ? 0 : count++;
      sizes[of_column[i]] = grid.hx / grid.x.closeness[i];
    }
  }

  Buffer<Index> of_column;
  Buffer<double> sizes;
  Index count = 1;
};

/// 1 - exp(-x), also for a small x.
template <class V>
EHLCORE_INLINE V decayed(V x) {
  return -lanewise(-x, [](auto value) { return xsimd::expm1(value); });
}

/// `HasRows` says whether there are modes along y. Then the lanes hold those, and otherwise the
/// terms of the one mode.
template <class V, bool HasRows>
class Conduction {
 public:
  using T = Scalar<V>;

  Conduction(const Grid& grid, const ColumnShares& own, const HeatProblem& problem, int threads)
      : problem_(problem),
        own_(own),
        cells_(grid),
        columns_(grid.nx - 1),
        rows_(grid.ny),
        modes_(static_cast<Index>(problem.modes.squares.size())),
        padded_rows_(HasRows ? round_up(rows_, tile) : 1),
        padded_modes_(HasRows ? round_up(modes_, tile) : 1),
        threads_(threads),
        in_modes_(columns_ * padded_modes_),
        out_modes_(columns_ * padded_modes_, T{}),
        values_(columns_ * padded_rows_) {
    if constexpr (HasRows) {
      to_modes_ = packed(problem.modes.to_modes.data(), rows_, modes_);
      to_rows_ = packed(problem.modes.to_rows.data(), modes_, rows_);
    }
    for (Body& body : bodies_) body.groups.resize(HasRows ? ceil_div(modes_, lanes) : 1);
  }

  /// Where the caller puts a column's fluxes, and then finds its temperatures.
  [[nodiscard]] T* column(Index i) { return values_.data() + i * padded_rows_; }

  void set_speed(Index body, double speed) {
    Body& own = bodies_[body];
    if (speed == own.speed) return;
    own.speed = speed;
    parallel_for(static_cast<Index>(own.groups.size()), threads_, [&](Index group) {
      own.groups[group] = make_group(problem_.bodies[body], speed, group);
    });
  }

  void apply(Index body) {
    const auto& groups = bodies_[body].groups;
    if constexpr (HasRows) {
      multiply(values_.data(), padded_rows_, rows_, to_modes_, in_modes_.data(), padded_modes_);
      follow_modes(groups);
      multiply(out_modes_.data(), padded_modes_, modes_, to_rows_, values_.data(), padded_rows_);
    } else {
      std::memcpy(in_modes_.data(), values_.data(), columns_ * sizeof(T));
      for (Index way = 0; way < 2; ++way) {
        V states[most_terms]{};
        follow<true>(groups[0], way, states, in_modes_.data(), values_.data());
      }
    }
  }

 private:
  static constexpr Index lanes = lane_count<V>, tile = 2 * lanes, most_terms = 48;

  struct Group {
    Index terms = 0;
    Buffer<T> local;
    Buffer<T> weights[2];
    Buffer<T> gains[2];   // over half a cell, for each size and term
    Buffer<T> fading[2];  // over the own columns, for each term
  };
  struct Body {
    double speed = std::numeric_limits<double>::infinity();
    std::vector<Group> groups;
  };

  [[nodiscard]] Group make_group(const HeatedBody& body, double speed, Index index) const {
    const auto response = [&](Index lane) {
      const double square = problem_.modes.squares[min(index * lanes + lane, modes_ - 1)];
      return BodyResponse(square, body.peclet * speed, cells_.sizes[0], problem_.heated_length);
    };
    // The modes are sorted, and the first reaches farthest.
    const Index enough = min(response(0).enough(), most_terms);
    Group group;
    group.terms = HasRows ? enough : ceil_div(enough, lanes);
    group.local = Buffer<T>(lanes);
    const Index size = group.terms * lanes, count = HasRows ? enough : size;
    Buffer<double> rates(2 * size);
    for (Index way = 0; way < 2; ++way) {
      group.weights[way] = Buffer<T>(size);
      group.gains[way] = Buffer<T>(cells_.count * size);
      group.fading[way] = Buffer<T>(size);
    }
    for (Index lane = 0; lane < (HasRows ? lanes : 1); ++lane) {
      const BodyResponse own = response(lane);
      group.local[lane] = static_cast<T>(body.resistance * (own.local(count) + body.layer));
      Index at = lane;
      for (const Depth& depth : own.depths(count)) {
        for (Index way = 0; way < 2; ++way) {
          const Trail trail = own.trail(depth, way == 0 ? 1 : -1);
          rates[way * size + at] = trail.rate;
          group.weights[way][at] = static_cast<T>(body.resistance * trail.weight);
        }
        at += HasRows ? lanes : 1;
      }
    }
    for (Index way = 0; way < 2; ++way) {
      for (Index cell = 0; cell < cells_.count; ++cell) {
        for (Index k = 0; k < size; k += lane_count<Doubles>) {
          store_as(&group.gains[way][cell * size + k],
                   decayed(0.5 * cells_.sizes[cell] * load<Doubles>(&rates[way * size + k])));
        }
      }
    }
    if (own_.chain.is_distributed()) set_fading(rates, group);
    return group;
  }

  void set_fading(const Buffer<double>& rates, Group& group) const {
    double length = 0;
    for (Index i = own_.begin; i < own_.end; ++i) length += cells_.sizes[cells_.of_column[i]];
    const Index size = group.terms * lanes;
    for (Index k = 0; k < 2 * size; ++k)
      group.fading[k / size][k % size] = static_cast<T>(__builtin_exp(-length * rates[k]));
  }

  void follow_modes(const std::vector<Group>& groups) {
    const auto count = static_cast<Index>(groups.size());
    Buffer<Index> starts(count + 1, 0);
    for (Index g = 0; g < count; ++g) starts[g + 1] = starts[g] + groups[g].terms;
    const Index size = starts[count];
    Buffer<V> leaving(2 * size, V{}), entering(2 * size, V{});
    const auto run = [&]<bool HasFlux>(Index g, Index way, Buffer<V>& states) {
      follow<HasFlux>(groups[g], way, &states[way * size + starts[g]], &in_modes_[g * lanes],
                      &out_modes_[g * lanes]);
    };
    parallel_for(count, threads_, [&](Index g) {
      for (Index way = 0; way < 2; ++way) run.template operator()<true>(g, way, leaving);
    });
    const Chain& chain = own_.chain;
    if (!chain.is_distributed()) return;
    const int upstream[2]{chain.previous(), chain.next()};
    for (Index way = 0; way < 2; ++way) {
      V *in = &entering[way * size], *out = &leaving[way * size];
      chain.receive(reinterpret_cast<T*>(in), size * lanes, upstream[way]);
      for (Index g = 0; g < count; ++g) {
        for (Index m = 0; m < groups[g].terms; ++m)
          out[starts[g] + m] += load<V>(&groups[g].fading[way][m * lanes]) * in[starts[g] + m];
      }
      chain.send(reinterpret_cast<const T*>(out), size * lanes, upstream[1 - way]);
    }
    parallel_for(count, threads_, [&](Index g) {
      for (Index way = 0; way < 2; ++way) {
        if (upstream[way] != Communicator::nobody) run.template operator()<false>(g, way, entering);
      }
    });
  }

  // Takes `ends` from one end of the own columns to the other. The first way with a flux sets
  // `out`, and the others add to it.
  template <bool HasFlux>
  void follow(const Group& group, Index way, V* ends, const T* in, T* out) const {
    [[maybe_unused]] const FlushSubnormals flush;
    const Index terms = group.terms, first = own_.begin, last = own_.end - 1;
    const bool is_first = HasFlux && way == 0;
    V states[most_terms];
    std::memcpy(states, ends, terms * sizeof(V));
    for (Index step = 0; step <= last - first; ++step) {
      const Index i = way == 0 ? first + step : last - step, at = i * padded_modes_;
      const T* gains = group.gains[way].data() + cells_.of_column[i] * terms * lanes;
      V flux{}, sum{};
      if constexpr (HasFlux) flux = HasRows ? load<V>(in + at) : broadcast<V>(in[at]);
      for (Index m = 0; m < terms; ++m) {
        const V gain = load<V>(gains + m * lanes), centre = states[m] + gain * (flux - states[m]);
        sum += load<V>(group.weights[way].data() + m * lanes) * centre;
        states[m] = centre + gain * (flux - centre);
      }
      if constexpr (HasRows) {
        store(out + at, sum + (is_first ? load<V>(group.local.data()) * flux : load<V>(out + at)));
      } else {
        out[at] = lane_sum(sum) + (is_first ? group.local[0] * in[at] : out[at]);
      }
    }
    std::memcpy(ends, states, terms * sizeof(V));
  }

  // In strips that are a tile wide.
  static Buffer<T> packed(const double* matrix, Index height, Index width) {
    Buffer<T> strips(height * round_up(width, tile), T{});
    for (Index r = 0; r < height; ++r) {
      for (Index c = 0; c < width; ++c) {
        const double value = matrix[r * width + c];
        strips[(c / tile * height + r) * tile + c % tile] =
            static_cast<T>(abs(value) < 1e-20 ? 0 : value);
      }
    }
    return strips;
  }

  void multiply(const T* in, Index in_stride, Index depth, const Buffer<T>& strips, T* out,
                Index out_stride) const {
    constexpr Index together = 6;
    parallel_ranges(columns_, 4 * together, threads_, [&](Index begin, Index end) {
      [[maybe_unused]] const FlushSubnormals flush;
      for (Index c = 0; c < out_stride; c += tile) {
        for (Index i = begin; i < end; i += together) {
          const T* from[together];
          V sums[together][2]{};
          for (Index r = 0; r < together; ++r) from[r] = in + min(i + r, end - 1) * in_stride;
          const T* strip = strips.data() + c * depth;
          for (Index k = 0; k < depth; ++k, strip += tile) {
            const V left = load<V>(strip), right = load<V>(strip + lanes);
#pragma GCC unroll 6
            for (Index r = 0; r < together; ++r) {
              sums[r][0] += from[r][k] * left;
              sums[r][1] += from[r][k] * right;
            }
          }
#pragma GCC unroll 6
          for (Index r = 0; r < together; ++r) {
            T* to = out + min(i + r, end - 1) * out_stride + c;
            store(to, sums[r][0]);
            store(to + lanes, sums[r][1]);
          }
        }
      }
    });
  }

  const HeatProblem& problem_;
  const ColumnShares& own_;
  CellSizes cells_;
  Index columns_, rows_, modes_, padded_rows_, padded_modes_;
  int threads_;
  Buffer<T> to_modes_, to_rows_, in_modes_, out_modes_, values_;
  Body bodies_[2];
};

}  // namespace ehlcore::EHLCORE_ISA
