// The factorization of front.hpp, with the SIMD lanes along the rows.

#include <utility>

#include "banded/narrow/front.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

constexpr Index lanes = lane_count<Doubles>;
// The diagonal stays the pivot unless another entry is this many times larger. Most definite and
// dominant matrices then have no fill. Nor is a row of an indefinite one
// passed over for so long that it gathers many rounding errors.
constexpr double exchange_ratio = 2;

// All but the first lane of a, then the first of b.
template <int... I>
EHLCORE_INLINE Doubles slide(Doubles a, Doubles b, std::integer_sequence<int, I...> /*lanes*/) {
#ifdef __clang__
  return __builtin_shufflevector(a, b, (I + 1)...);
#else
  return __builtin_shuffle(a, b, decltype(a < b){(I + 1)...});
#endif
}

// Open rows of N vectors. Each step moves them up and to the left in registers, since a load that
// straddles two recent stores would wait for both.
template <int N>
class Elimination {
 public:
  explicit Elimination(OpenRows& open) : open_(open) {}

  EHLCORE_INLINE void take(Index r, const Doubles* incoming) {
#pragma GCC unroll 16
    for (int k = 0; k < N; ++k) {
      row(r)[k] = incoming[k];
      norms()[k] += abs(incoming[k]);
    }
  }

  // Brings the pivot to the top, and returns where it was.
  EHLCORE_INLINE std::uint8_t exchange(Index below) {
    double largest = 0;
    Index best = 0;
    for (Index r = 1; r <= below; ++r) largest = max(abs(lead(r)), largest);
    if (!(largest > exchange_ratio * abs(lead(0)))) return 0;
    open_.has_exchanges = true;
    for (Index r = 1; r <= below; ++r) best |= Index{abs(lead(r)) == largest} << r;
    best = __builtin_ctzl(best);
#pragma GCC unroll 16
    for (int k = 0; k < N; ++k) {
      const Doubles first = row(0)[k];
      row(0)[k] = row(best)[k];
      row(best)[k] = first;
    }
    return static_cast<std::uint8_t>(best);
  }

  // Row r has nothing beyond column r + upper. Returns whether the pivot was safe.
  EHLCORE_INLINE bool eliminate(Index below, Index upper, double* multipliers, double* pivot_row) {
    const bool is_safe = abs(lead(0)) > smallest_safe_pivot * open_.column_norms[0];
    const double reciprocal = 1 / lead(0);
    Doubles top[N];
#pragma GCC unroll 16
    for (int k = 0; k < N; ++k) store(pivot_row + k * lanes, top[k] = row(0)[k] * reciprocal);
    pivot_row[0] = reciprocal;
    update<(N > 2 ? N - 2 : N)>(1, below, upper, top, reciprocal, multipliers);
    drop_first<N>(norms(), norms());
    return is_safe;
  }

 private:
  EHLCORE_INLINE Doubles* row(Index r) { return reinterpret_cast<Doubles*>(open_.rows[r]); }
  EHLCORE_INLINE Doubles* norms() { return reinterpret_cast<Doubles*>(open_.column_norms); }
  EHLCORE_INLINE double lead(Index r) { return open_.rows[r][0]; }

  // The rows from r on, with only as many vectors as each needs.
  template <int Used>
  EHLCORE_INLINE void update(Index r, Index below, Index upper, const Doubles* top,
                             double reciprocal, double* multipliers) {
    for (const Index last = Used < N ? min(below, Used * lanes - 1 - upper) : below; r <= last;
         ++r) {
      const double first = lead(r);
      Doubles rest[Used];
#pragma GCC unroll 16
      for (int k = 0; k < Used; ++k) rest[k] = row(r)[k] - first * top[k];
      drop_first<Used>(rest, row(r - 1));
      multipliers[r - 1] = first * reciprocal;
    }
    if constexpr (Used < N) update<Used + 1>(r, below, upper, top, reciprocal, multipliers);
  }

  template <int Used>
  EHLCORE_INLINE static void drop_first(const Doubles* from, Doubles* to) {
#pragma GCC unroll 16
    for (int k = 0; k < Used; ++k) {
      to[k] = slide(from[k], k + 1 < Used ? from[k + 1] : Doubles{},
                    std::make_integer_sequence<int, lanes>{});
    }
  }

  OpenRows& open_;
};

EHLCORE_INLINE void clear_row(double* row) {
#pragma GCC unroll 16
  for (Index c = 0; c < OpenRows::width; c += lanes) store(row + c, Doubles{});
}

void open_rows(const Front& front, OpenRows& open) {
  open.has_exchanges = false;
  clear_row(open.column_norms);
  for (Index i = 0; i < front.held; ++i) {
    clear_row(open.rows[i]);
    const double* entry = front.entry(i, 0);
    for (Index j = 0; j < min(front.n, i + front.upper + 1); ++j) {
      const double value = open.rows[i][j] = entry[j * (front.along - front.across)];
      open.column_norms[j] += abs(value);
    }
  }
}

template <int N>
bool advance_rows(Front& shared, OpenRows& open, Index begin, Index end) {
  // Rows are gathered so many at a time, which reads each diagonal in runs.
  constexpr Index run = 16;
  Doubles incoming[run][N];
  for (auto& row : incoming) row[N - 1] = Doubles{};
  Front front = shared;
  Elimination<N> rows(open);
  for (; begin < end; begin += run) {
    const Index count = min(run, end - begin);
    for (Index c = 0; c <= front.lower + front.upper; ++c) {
      const double* from = front.entry(begin + front.lower, begin + c);
      double* to = reinterpret_cast<double*>(incoming) + c;
      prefetch(from, 3 * run * front.along);
      prefetch(from, (3 * run + 8) * front.along);
#pragma GCC unroll 4
      for (Index k = 0; k < count; ++k) to[k * N * lanes] = from[k * front.along];
    }
    for (Index j = begin; j < begin + count; ++j) {
      rows.take(front.lower, incoming[j - begin]);
      front.exchanges[j] = rows.exchange(front.lower);
      if (front.exchanges[j] != 0) front.first_filled = min(front.first_filled, j);
      const Index upper = front.upper + (j < front.first_filled ? 0 : front.lower);
      if (!rows.eliminate(front.lower, upper, front.multipliers_of(j), front.pivot_row(j)))
        return false;
    }
  }
  shared.first_filled = front.first_filled;
  return true;
}

// Calls body(N) with the number of vectors that hold `width` values, as a constant.
template <int N = 1, class Body>
EHLCORE_INLINE bool with_vectors_for(Index width, const Body& body) {
  if constexpr (N * lanes <= 2 * widest_narrow_band) {
    if (width > N * lanes) return with_vectors_for<N + 1>(width, body);
  }
  return body(std::integral_constant<int, N>{});
}

using Pair = double __attribute__((vector_size(16)));

// Stores lane k of a tridiagonal step: its multiplier, then its pivot row.
template <class Mask>
EHLCORE_INLINE void keep(const Front& front, Index j, int k, const Pair* values, Mask exchanges) {
  *front.multipliers_of(j) = values[0][k];
  for (int c = 0; c < 3; ++c) front.pivot_rows[3 * j + c] = values[c + 1][k];
  front.exchanges[j] = exchanges[k] & 1;
}

EHLCORE_INLINE void fetch_ahead(const Front& front, Index j) {
  for (Index c = 0; c < 3; ++c) {
    prefetch(front.entry(j + 1, j + c), 128 * front.along);
    prefetch(front.pivot_rows, 3 * (j + 64) + 8 * c);
  }
}

// A tridiagonal front in each of two lanes, which may be the same one. Both outcomes of a step are
// computed, so that neither a branch nor the comparison delays the next.
template <bool AreTwo>
bool advance_pair(const Front one, const Front other, OpenRows& one_open, OpenRows& other_open,
                  Index begin, Index end) {
  const auto size = [](Pair value) { return max(value, -value); };
  const auto entries = [&](Index i, Index j) {
    return Pair{*one.entry(i, j), *(AreTwo ? other : one).entry(i, j)};
  };
  Pair first = {one_open.rows[0][0], other_open.rows[0][0]};
  Pair second = {one_open.rows[0][1], other_open.rows[0][1]};
  Pair norm = {one_open.column_norms[0], other_open.column_norms[0]};
  Pair next_norm = {one_open.column_norms[1], other_open.column_norms[1]};
  auto has_exchanges = Pair{} != 0;
  auto is_safe = Pair{} == 0;
  for (Index j = begin; j < end; ++j) {
    const Pair left = entries(j + 1, j), centre = entries(j + 1, j + 1),
               right = entries(j + 1, j + 2);
    if (!AreTwo && j % 8 == 0) fetch_ahead(one, j);
    const auto exchanges = size(left) > exchange_ratio * size(first);
    has_exchanges |= exchanges;
    const Pair pivot = exchanges ? left : first, reciprocal = 1 / pivot;
    const Pair kept = left / first, exchanged = first / left;
    const Pair values[4] = {exchanges ? exchanged : kept, reciprocal,
                            (exchanges ? centre : second) * reciprocal,
                            exchanges ? right * reciprocal : Pair{}};
    is_safe &= size(pivot) > smallest_safe_pivot * (norm + size(left));
    first = exchanges ? second - exchanged * centre : centre - kept * second;
    second = exchanges ? -exchanged * right : right;
    norm = next_norm + size(centre);
    next_norm = size(right);
    keep(one, j, 0, values, exchanges);
    if constexpr (AreTwo) keep(other, j, 1, values, exchanges);
  }
  for (int k = 0; k < 2; ++k) {
    OpenRows& open = k == 0 ? one_open : other_open;
    open.has_exchanges = open.has_exchanges || has_exchanges[k] != 0;
    open.rows[0][0] = first[k];
    open.rows[0][1] = second[k];
    open.column_norms[0] = norm[k];
    open.column_norms[1] = next_norm[k];
  }
  return is_safe[0] != 0 && is_safe[1] != 0;
}

bool advance(Front& front, OpenRows& open, Index begin, Index end) {
  if (begin == 0) {
    open_rows(front, open);
    front.first_filled = front.is_tridiagonal() ? 0 : front.steps;
  }
  if (begin == end) return true;
  if (front.is_tridiagonal()) return advance_pair<false>(front, front, open, open, begin, end);
  return with_vectors_for(front.lower + front.upper + 1, [&](auto vectors) {
    return advance_rows<vectors()>(front, open, begin, end);
  });
}

bool advance_both(Front* fronts, OpenRows* open) {
  Front &top = fronts[0], &bottom = fronts[1];
  if (!top.is_tridiagonal())
    return advance(top, open[0], 0, top.steps) && advance(bottom, open[1], 0, bottom.steps);
  advance(top, open[0], 0, 0);
  advance(bottom, open[1], 0, 0);
  return advance_pair<true>(top, bottom, open[0], open[1], 0, bottom.steps) &&
         advance(top, open[0], bottom.steps, top.steps);
}

bool meet(const Front* fronts, OpenRows* open, const Middle& middle) {
  const Index order = middle.order;
  for (Index r = 0; r < fronts[1].held; ++r) {
    double* row = open[0].rows[order - 1 - r];
    clear_row(row);
    for (Index c = 0; c < order; ++c) row[c] = open[1].rows[r][order - 1 - c];
  }
  for (Index c = 0; c < order; ++c) open[0].column_norms[c] += open[1].column_norms[order - 1 - c];
  return with_vectors_for(order, [&](auto vectors) {
    Elimination<vectors()> rows(open[0]);
    for (Index j = 0; j < order; ++j) {
      middle.exchanges[j] = rows.exchange(order - 1 - j);
      if (!rows.eliminate(order - 1 - j, order, middle.multipliers + j * order,
                          middle.pivot_rows + j * order))
        return false;
    }
    return true;
  });
}

}  // namespace

const EliminationKernels& elimination_table() {
  static constexpr EliminationKernels table{advance, advance_both, meet};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
