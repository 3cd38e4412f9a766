// Crout's LU of one block in each SIMD lane, column by column, with the forward substitution.
// `Beta` is the half-bandwidth where it is known at compile time, else 0.

#include "banded/block_lu_kernels.hpp"

#include <cstdint>
#include <utility>

#include "banded/wz_shape.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// So many columns are packed at a time. A wide band takes more, to read its diagonals in runs.
constexpr Index narrow_chunk = 8, wide_chunk = 32;

// A packed column has its 2 beta + 1 entries from the top, then its right-hand side.
constexpr Index packed_size(Index beta) { return 2 * beta + 2; }
// A finished one keeps its beta entries of L, the pivot's reciprocal, and the forward solution.
constexpr Index finished_size(Index beta) { return beta + 2; }
// For the way back it leaves the forward solution, and beta entries of U from the diagonal up.
constexpr Index stored_size(Index beta) { return beta + 1; }

Index work_size(const Blocks& blocks) {
  const Index beta = half_bandwidth(blocks.first), n = blocks.first.n;
  return (blocks.count > 1 ? lane_count<Doubles> : 1) *
         ((beta + n) * stored_size(beta) + n + wide_chunk * packed_size(beta) +
          (beta + wide_chunk) * finished_size(beta));
}

// Returns how far the pivot falls short of a safe one.
template <int Beta, class V>
EHLCORE_INLINE V eliminate(Index beta, V* packed, V* __restrict finished, V* __restrict stored) {
  V registers[2 * Beta + 1];
  V* column = Beta > 0 ? registers : packed;
  V norm{}, rhs = packed[2 * beta + 1];
#pragma GCC unroll 5
  for (Index i = 0; i <= 2 * beta; ++i) {
    if constexpr (Beta > 0) column[i] = packed[i];
    norm += abs(column[i]);
  }
#pragma GCC unroll 2
  for (Index r = beta; r > 0; --r) {
    const V* __restrict earlier = finished - r * finished_size(beta);
    V* __restrict below = column + beta - r + 1;
    const V multiplier = below[-1] * earlier[beta];
    stored[r] = multiplier;
#pragma GCC unroll 4
    for (Index k = 0; k < beta; ++k) below[k] -= earlier[k] * multiplier;
    rhs -= earlier[r - 1] * earlier[beta + 1];
  }
  const V pivot = column[beta], reciprocal = 1 / pivot;
#pragma GCC unroll 4
  for (Index k = 0; k < beta; ++k) finished[k] = column[beta + 1 + k];
  finished[beta] = reciprocal;
  finished[beta + 1] = stored[0] = rhs * reciprocal;
  return smallest_safe_pivot * norm - abs(pivot);
}

template <class V, int Beta>
class BlockSolver {
  static constexpr Index lanes = lane_count<V>;

 public:
  explicit BlockSolver(const Blocks& blocks)
      : blocks_(blocks), n_(blocks.first.n), beta_(half_bandwidth(blocks.first)) {}

  bool solve(double* solutions, double* any_work) const {
    auto* work = reinterpret_cast<V*>(any_work);
    V* stored = work + beta() * stored_size(beta());
    V* x = stored + n_ * stored_size(beta());
    if constexpr (Beta > 0) {
      if (!forward_narrow(stored)) return false;
      backward_narrow(stored, x);
    } else {
      std::memset(work, 0, beta() * stored_size(beta()) * sizeof(V));
      if (!forward_wide(stored, x + n_)) return false;
      backward_wide(stored, x);
    }
    unpack<V>(x, n_, {solutions, n_, blocks_.count});
    return true;
  }

 private:
  [[nodiscard]] EHLCORE_INLINE Index beta() const { return Beta > 0 ? Beta : beta_; }

  // Where place k of the packed columns comes from, starting at column j.
  [[nodiscard]] EHLCORE_INLINE Rows<const double> source(Index k, Index j) const {
    if (k > 2 * beta()) return {blocks_.b + j, blocks_.b_stride, blocks_.count};
    return {blocks_.first.diagonal(k - beta()) + j, blocks_.matrix_stride, blocks_.count};
  }

  void pack_columns(Index begin, Index count, V* packed) const {
    const Index beta = this->beta(), size = packed_size(beta);
    for (Index k = 0; k < size; ++k) {
      if (k < beta - blocks_.first.upper || (k > beta + blocks_.first.lower && k <= 2 * beta)) {
        for (Index j = 0; j < count; ++j) packed[j * size + k] = V{};
        continue;
      }
      const Rows<const double> rows = source(k, begin);
      pack<V>(rows, count, packed + k, size);
      for (Index j = count; Beta == 0 && j < min(2 * count, n_ - begin); j += narrow_chunk) {
        for (Index lane = 0; lane < lanes; ++lane) prefetch(rows[lane], j);
      }
    }
    // What reaches outside the block may be anything, even an unused corner's NaN.
    for (Index j = begin; j < min(begin + count, beta); ++j) {
      for (Index k = 0; k < beta - j; ++k) packed[(j - begin) * size + k] = V{};
    }
    for (Index j = max(begin, n_ - beta); j < begin + count; ++j) {
      for (Index k = beta + n_ - j; k <= 2 * beta; ++k) packed[(j - begin) * size + k] = V{};
    }
  }

  // The finished columns stay in registers. Each step waits for the division of the one before,
  // and packs a diagonal of the next chunk meanwhile.
  bool forward_narrow(V* __restrict stored) const {
    constexpr Index size = packed_size(Beta), kept = Beta * finished_size(Beta);
    V chunks[2][narrow_chunk * size], finished[kept + finished_size(Beta)] = {};
    V *packed = chunks[0], *next = chunks[1], shortfall = broadcast<V>(-1);
    const auto step = [&](Index j) __attribute__((always_inline)) {
      shortfall = max(shortfall, eliminate<Beta>(Beta, packed + j * size, finished + kept, stored));
      stored += stored_size(Beta);
#pragma GCC unroll 8
      for (Index k = 0; k < kept; ++k) finished[k] = finished[finished_size(Beta) + k];
    };
    const auto slow_chunk = [&](Index begin, Index count) __attribute__((always_inline)) {
      pack_columns(begin, count, packed);
      for (Index j = 0; j < count; ++j) step(j);
    };
    // From the start of a cache line on, each load takes one line and not two.
    const auto place = reinterpret_cast<std::uintptr_t>(blocks_.first.data) / sizeof(double);
    Index begin = min(static_cast<Index>(-place % narrow_chunk), n_);
    slow_chunk(0, begin);
    pack_columns(begin, min(narrow_chunk, n_ - begin), packed);
    for (; begin + 2 * narrow_chunk + Beta <= n_; begin += narrow_chunk) {
#pragma GCC unroll 8
      for (Index j = 0; j < narrow_chunk; ++j) {
        step(j);
        if (j >= size) continue;
        const Rows<const double> rows = source(j, begin + narrow_chunk);
#pragma GCC unroll 8
        for (Index i = 0; i < narrow_chunk; i += lanes)
          pack_square<V>(rows, i, next + i * size + j, size);
        fetch_ahead(j, begin);
      }
      std::swap(packed, next);
    }
    for (; begin < n_; begin += narrow_chunk) slow_chunk(begin, min(narrow_chunk, n_ - begin));
    return lane_max(shortfall) < 0;
  }

  // The hardware cannot follow a stream for each lane and diagonal, so this fetches the next blocks
  // in the order of memory. Those of one matrix are a stream for each diagonal, and those of a
  // stack are a single one.
  EHLCORE_INLINE void fetch_ahead(Index k, Index begin) const {
    if (lanes == 1) return;
    const bool is_along_a_row = blocks_.b_stride < n_ || k > 2 * beta();
    const Rows<const double> rows = source(is_along_a_row ? k : 0, 0);
    const Index done = is_along_a_row ? begin : begin * (2 * beta() + 1) + k * narrow_chunk;
#pragma GCC unroll 8
    for (Index i = 0; i < lanes; ++i)
      prefetch(rows.first, lanes * (rows.stride + done) + i * narrow_chunk);
  }

  void backward_narrow(const V* __restrict stored, V* __restrict x) const {
    V owed[Beta + 1] = {};
    for (Index j = n_ - 1; j >= 0; --j) {
      const V* column = stored + j * stored_size(Beta);
      const V known = x[j] = column[0] + owed[0];
#pragma GCC unroll 2
      for (Index r = 1; r <= Beta; ++r) owed[r - 1] = owed[r] - column[r] * known;
    }
  }

  bool forward_wide(V* stored, V* packed) const {
    const Index beta = beta_, kept = beta * finished_size(beta);
    V* finished = packed + wide_chunk * packed_size(beta);
    for (Index k = 0; k < kept; ++k) finished[k] = V{};
    V shortfall = broadcast<V>(-1);
    for (Index begin = 0; begin < n_; begin += wide_chunk) {
      const Index count = min(wide_chunk, n_ - begin);
      pack_columns(begin, count, packed);
      for (Index j = 0; j < count; ++j) {
        shortfall = max(shortfall, eliminate<0>(beta, packed + j * packed_size(beta),
                                                finished + kept + j * finished_size(beta),
                                                stored + (begin + j) * stored_size(beta)));
      }
      for (Index k = 0; k < kept; ++k) finished[k] = finished[count * finished_size(beta) + k];
    }
    return lane_max(shortfall) < 0;
  }

  void backward_wide(V* __restrict stored, V* __restrict x) const {
    const Index beta = beta_, size = stored_size(beta);
    for (Index j = n_ - 1; j >= 0; --j) {
      V* column = stored + j * size;
      const V known = x[j] = column[0];
      for (Index r = 1; r <= beta; ++r) column[-r * size] -= column[r] * known;
    }
  }

  Blocks blocks_;
  Index n_, beta_;
};

template <class V>
bool solve_lanes(const Blocks& blocks, double* solutions, double* work) {
  const Index beta = blocks.first.lower == blocks.first.upper ? blocks.first.lower : 0;
  if (beta == 1) return BlockSolver<V, 1>(blocks).solve(solutions, work);
  if (beta == 2) return BlockSolver<V, 2>(blocks).solve(solutions, work);
  return BlockSolver<V, 0>(blocks).solve(solutions, work);
}

bool solve(const Blocks& blocks, double* solutions, double* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  if (blocks.count == 1) return solve_lanes<double>(blocks, solutions, work);
  for (Index k = 0; k < blocks.count; k += lane_count<Doubles>) {
    Blocks some = blocks;
    some.first.data += k * blocks.matrix_stride;
    some.b += k * blocks.b_stride;
    some.count = min(lane_count<Doubles>, blocks.count - k);
    if (!solve_lanes<Doubles>(some, solutions + k * blocks.first.n, work)) return false;
  }
  return true;
}

}  // namespace

const BlockLuKernels& block_lu_table() {
  static constexpr BlockLuKernels table{work_size, solve};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
