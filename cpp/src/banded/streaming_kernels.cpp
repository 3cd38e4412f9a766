// The steps of wz.hpp for a band so narrow that memory sets the pace. Packing, factoring and
// solving with W are one loop, which stores only what the substitution needs.

#include "banded/streaming_kernels.hpp"

#include <utility>

#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

using V = Doubles;
constexpr Index lanes = lane_count<V>, cache_line = 8;
// The steps that are packed at a time.
constexpr Index chunk = 8;

// Calls body(0) ... body(Count - 1) with constants, so that arrays can live in registers.
template <int Count, class Body>
EHLCORE_INLINE void unrolled(const Body& body) {
  [&]<int... I>(std::integer_sequence<int, I...>) __attribute__((always_inline)) {
    (body(std::integral_constant<int, I>{}), ...);
  }(std::make_integer_sequence<int, Count>{});
}

// What a front reaches for the first time in a step: a row, a column and their right-hand side.
// Each kind of value is a stream along one diagonal.
template <Index Beta>
class Edges {
 public:
  static constexpr Index per_front = 2 * Beta + 2, streams = 2 * per_front;
  static constexpr Index in_row(Index depth) { return depth; }
  static constexpr Index in_column(Index depth) { return 2 * Beta - depth; }
  static constexpr Index rhs = 2 * Beta + 1;

  Edges(const Tile& tile, const BandView& a, const double* b) {
    for (Index k = 0; k < lanes; ++k) offsets_[k] = min(k, tile.count - 1) * tile.shape.size;
    for (Index f = 0; f < 2; ++f) {
      const auto at = [&](Index depth) { return tile.first_row + tile.shape.pivot(depth, f); };
      const double** own = sources_ + f * per_front;
      for (Index k = 0; k <= Beta; ++k) {
        own[in_row(k)] = entry(a, at(Beta), at(k));
        own[in_column(k)] = entry(a, at(k), at(Beta));
      }
      own[rhs] = b + at(Beta);
    }
  }

  // Null outside the band.
  static const double* entry(const BandView& a, Index i, Index j) {
    return i - j > a.lower || j - i > a.upper ? nullptr : a.data + (a.upper + i - j) * a.stride + j;
  }

  EHLCORE_INLINE V gather(const double* first) const {
    V values{};
    for (Index k = 0; k < lanes && first != nullptr; ++k) values[k] = first[offsets_[k]];
    return values;
  }

  // Packs one stream for the chunk from `step`, in the order of memory.
  EHLCORE_INLINE void pack(Index stream, Index step, V* to) const {
    if (sources_[stream] == nullptr) {
      unrolled<chunk>([&](Index i) { to[i] = V{}; });
      return;
    }
    const double* from = sources_[stream] + (stream < per_front ? 1 - chunk - step : step);
#pragma GCC unroll 6
    for (Index i = 0; i < chunk; i += lanes) {
      V square[lanes];
#pragma GCC unroll 12
      for (Index k = 0; k < lanes; ++k) square[k] = load<V>(from + i + offsets_[k]);
      transpose(square);
#pragma GCC unroll 12
      for (Index k = 0; k < lanes; ++k) to[i + k] = square[k];
    }
  }

 private:
  const double* sources_[streams];
  Index offsets_[lanes];
};

// Fetches a later tile bit by bit. The hardware cannot follow a stream for each lane and front.
class Fetcher {
 public:
  Fetcher(const BandView& a, const double* b, const double* x, Index first_row)
      : data_(a.data),
        b_(b),
        x_(x),
        diagonals_(a.lower + a.upper + 1),
        stride_(a.stride),
        row_(first_row) {}

  // As many rows as a step takes.
  EHLCORE_INLINE void advance() {
    const auto fetch = [&](const double* values, Index start) __attribute__((always_inline)) {
      for (Index i = 0; i < 2 * lanes; i += cache_line) prefetch(values, start + row_ + i);
    };
    for (Index d = 0; d < diagonals_; ++d) fetch(data_, d * stride_);
    fetch(b_, 0);
    if (x_ != nullptr) fetch(x_, 0);
    row_ += 2 * lanes;
  }

 private:
  const double *data_, *b_, *x_;
  Index diagonals_, stride_, row_;
};

// The Schur complement between two steps. Index f * Beta + k is depth k on front f.
template <Index Beta>
class Complement {
  using In = Edges<Beta>;
  static constexpr Index order = 2 * Beta;

 public:
  // A step keeps P^-1 times its two rows within reach, and times its right-hand sides.
  static constexpr Index kept = 2 * order + 2;

  EHLCORE_INLINE Complement(const Tile& tile, const BandView& a, const double* b, const In& edges) {
    const auto at = [&](Index r) { return tile.first_row + tile.shape.pivot(r % Beta, r / Beta); };
    V all[order * order + order];
    for (Index r = 0; r < order; ++r) {
      for (Index c = 0; c < order; ++c)
        all[r * order + c] = edges.gather(In::entry(a, at(r), at(c)));
      all[order * order + r] = edges.gather(b + at(r));
    }
#pragma GCC unroll 12
    for (Index c = 0; c < order; ++c) {
      rhs_[c] = all[order * order + c];
      norms_[c] = V{};
#pragma GCC unroll 12
      for (Index r = 0; r < order; ++r) norms_[c] += abs(values_[r][c] = all[r * order + c]);
    }
  }

  // `edges` points to each front's first stream, and the streams are a chunk apart.
  template <bool Keeps>
  EHLCORE_INLINE void step(const V* const* edges, V* out) {
    const auto edge = [&](Index f, Index stream) { return edges[f][stream * chunk]; };
    const V p00 = values_[0][0], p01 = values_[0][Beta];
    const V p10 = values_[Beta][0], p11 = values_[Beta][Beta];
    const V determinant = p00 * p11 - p01 * p10, scale = 1 / determinant;
    if constexpr (!Keeps) judge(determinant, edge);
    // The products are formed while the division is under way.
    V z[2][order + 1];
    const auto solve = [&](Index c, V upper, V lower) {
      z[0][c] = (p11 * upper - p01 * lower) * scale;
      z[1][c] = (p00 * lower - p10 * upper) * scale;
    };
#pragma GCC unroll 12
    for (Index c = 0; c < order; ++c) {
      if (!is_edge(c)) solve(c, values_[0][c + 1], values_[Beta][c + 1]);
    }
    const V above = edge(0, In::in_column(0)), below = edge(1, In::in_column(0));
    z[0][Beta - 1] = p11 * above * scale;
    z[1][Beta - 1] = -(p10 * above) * scale;
    z[0][order - 1] = -(p01 * below) * scale;
    z[1][order - 1] = p00 * below * scale;
    solve(order, rhs_[0], rhs_[Beta]);
    if constexpr (Keeps) unrolled<kept>([&](Index i) { out[i] = z[i % 2][i / 2]; });
    unrolled<order>([&](auto r) __attribute__((always_inline)) { update_row<r()>(z, edge); });
  }

  [[nodiscard]] EHLCORE_INLINE bool was_safe() const { return lane_max(shortfall_) < 0; }

  EHLCORE_INLINE void write_corner(WzShape shape, V* corner, V* y) const {
    const auto from_top = [](Index c) { return c < Beta ? Beta - 1 - c : c; };
#pragma GCC unroll 12
    for (Index i = 0; i < order; ++i) {
      y[shape.corner(i)] = rhs_[from_top(i)];
#pragma GCC unroll 12
      for (Index j = 0; j < order; ++j) corner[i * order + j] = values_[from_top(i)][from_top(j)];
    }
  }

 private:
  // Whether this index, after a step, is one that the step has brought in.
  static constexpr bool is_edge(Index r) { return r % Beta == Beta - 1; }

  template <class Edge>
  EHLCORE_INLINE void judge(V determinant, const Edge& edge) {
    V pivots[2];
#pragma GCC unroll 2
    for (Index f = 0; f < 2; ++f) {
      V* norms = norms_ + f * Beta;
      pivots[f] = norms[0] + abs(edge(f, In::in_row(0)));
      V last = abs(edge(f, In::in_column(0)));
#pragma GCC unroll 6
      for (Index k = 1; k <= Beta; ++k) {
        if (k < Beta) norms[k - 1] = norms[k] + abs(edge(f, In::in_row(k)));
        last += abs(edge(f, In::in_column(k)));
      }
      norms[Beta - 1] = last;
    }
    shortfall_ = max(shortfall_, smallest_safe_pivot * pivots[0] * pivots[1] - abs(determinant));
  }

  // An edge has no entries on the other front.
  template <int R, class Edge>
  EHLCORE_INLINE void update_row(const V (*z)[order + 1], const Edge& edge) {
    constexpr Index f = R / Beta;
    if constexpr (is_edge(R)) {
      const V factor = edge(f, In::in_row(0));
#pragma GCC unroll 12
      for (Index c = 0; c < order; ++c) {
        values_[R][c] = c / Beta == f ? edge(f, In::in_row(c % Beta + 1)) - factor * z[f][c]
                                      : -factor * z[f][c];
      }
      rhs_[R] = edge(f, In::rhs) - factor * z[f][order];
    } else {
      const V first = values_[R + 1][0], second = values_[R + 1][Beta];
#pragma GCC unroll 12
      for (Index c = 0; c < order; ++c) {
        const V old = !is_edge(c)     ? values_[R + 1][c + 1]
                      : c / Beta == f ? edge(f, In::in_column(R % Beta + 1))
                                      : V{};
        values_[R][c] = old - first * z[0][c] - second * z[1][c];
      }
      rhs_[R] = rhs_[R + 1] - first * z[0][order] - second * z[1][order];
    }
  }

  V values_[order][order], rhs_[order], norms_[order];
  V shortfall_ = broadcast<V>(-1);
};

// Each step waits for the division of the one before, and packs some of the next chunk meanwhile.
// It is the first chunk that is cut short, so that none reaches outside its block.
template <Index Beta, bool Keeps>
EHLCORE_INLINE void eliminate(Index steps, const Edges<Beta>& edges, Fetcher fetcher,
                              Complement<Beta>& complement, V* out) {
  constexpr Index streams = Edges<Beta>::streams;
  V chunks[2][streams * chunk];
  V *packed = chunks[0], *next = chunks[1];
  const Index first = -(-steps & (chunk - 1));
  for (Index s = 0; s < streams; ++s) edges.pack(s, first, packed + s * chunk);
  for (Index s = 0; s < Beta; ++s) fetcher.advance();
  for (Index begin = first; begin < steps; begin += chunk) {
    for (Index i = 0; i < chunk; ++i) {
      if (begin + i >= 0) {
        const V* const fronts[2] = {packed + chunk - 1 - i, packed + streams / 2 * chunk + i};
        complement.template step<Keeps>(fronts, out);
        if constexpr (Keeps) out += Complement<Beta>::kept;
        fetcher.advance();
      }
      for (Index s = i; s < streams && begin + chunk < steps; s += chunk)
        edges.pack(s, begin + chunk, next + s * chunk);
    }
    std::swap(packed, next);
  }
}

template <Index Beta>
bool condense(const Tile& tile, const BandView& a, const double* b, Index ahead, double* corners,
              double* y) {
  [[maybe_unused]] const FlushSubnormals flush;
  const Edges<Beta> edges(tile, a, b);
  Complement<Beta> complement(tile, a, b, edges);
  eliminate<Beta, false>(tile.shape.steps(), edges, {a, b, nullptr, tile.first_row + ahead},
                         complement, nullptr);
  complement.write_corner(tile.shape, reinterpret_cast<V*>(corners), reinterpret_cast<V*>(y));
  return complement.was_safe();
}

template <Index Beta>
void solve_inwards(WzShape shape, const V* __restrict kept, V* __restrict x) {
  V reach[2][Beta];
  for (Index r = 0; r < 2 * Beta; ++r)
    reach[r / Beta][r % Beta] = x[shape.reach(shape.steps() - 1, r)];
  for (Index step = shape.steps() - 1; step >= 0; --step) {
    const V* z = kept + step * Complement<Beta>::kept;
    V found[2] = {z[4 * Beta], z[4 * Beta + 1]};
#pragma GCC unroll 6
    for (Index k = Beta - 1; k >= 0; --k) {
#pragma GCC unroll 2
      for (Index f = 0; f < 2; ++f)
        found[f] = found[f] - z[2 * k + f] * reach[0][k] - z[2 * (Beta + k) + f] * reach[1][k];
    }
#pragma GCC unroll 2
    for (Index f = 0; f < 2; ++f) {
#pragma GCC unroll 6
      for (Index k = Beta - 1; k > 0; --k) reach[f][k] = reach[f][k - 1];
      x[shape.pivot(step, f)] = reach[f][0] = found[f];
    }
  }
}

template <Index Beta>
void substitute(const Tile& tile, const BandView& a, const double* b, Index ahead, double* y,
                double* work, double* x) {
  [[maybe_unused]] const FlushSubnormals flush;
  const WzShape shape{tile.shape.size, Beta};
  V *kept = reinterpret_cast<V*>(work), *packed = reinterpret_cast<V*>(y);
  const Edges<Beta> edges(tile, a, b);
  Complement<Beta> complement(tile, a, b, edges);
  eliminate<Beta, true>(shape.steps(), edges, {a, b, x, tile.first_row + ahead}, complement, kept);
  solve_inwards<Beta>(shape, kept, packed);
  unpack<V>(packed + Beta, shape.size - 2 * Beta,
            {x + tile.first_row + Beta, shape.size, tile.count});
}

template <Index Beta>
constexpr StreamingKernels kernels_for{condense<Beta>, substitute<Beta>};

}  // namespace

const StreamingKernels* streaming_table(WzShape shape) {
  static constexpr StreamingKernels tables[] = {kernels_for<1>, kernels_for<2>, kernels_for<3>,
                                                kernels_for<4>, kernels_for<5>, kernels_for<6>};
  return shape.beta <= 6 && shape.size >= 2 * chunk ? tables + shape.beta - 1 : nullptr;
}

}  // namespace ehlcore::EHLCORE_ISA
