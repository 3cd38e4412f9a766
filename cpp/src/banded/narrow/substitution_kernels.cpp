// One right-hand side is swept where it lies. Several are brought into a tile, a run of rows with a
// side in each lane, so that no layout needs a transposed copy.

#include "banded/narrow/sweeps.hpp"
#include "banded/norm_sums.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

constexpr Index lanes = lane_count<Doubles>, run = steps_in_a_tile, cache_line = 8;
constexpr Index most_diagonals = 2 * widest_narrow_band + 1;
static_assert(sizeof(MatrixSums) <= sizeof(SidesSums::matrix));
static_assert(sizeof(SolutionSums) * SidesSums::most_sides == sizeof(SidesSums::solutions) * lanes);

// As pack() and unpack(), with whole vectors for the few rows that a run hands to the next.
void pack_any(Rows<const double> sides, Index rows, Doubles* to) {
  if (rows >= lanes) return pack<Doubles>(sides, rows, to);
  Doubles square[lanes];
#pragma GCC unroll 8
  for (Index k = 0; k < lanes; ++k) square[k] = load_first<Doubles>(sides[k], rows);
  transpose(square);
#pragma GCC unroll 8
  for (Index i = 0; i < lanes; ++i) {
    if (i < rows) to[i] = square[i];
  }
}

void unpack_any(const Doubles* from, Index rows, Rows<double> sides) {
  if (rows >= lanes) return unpack<Doubles>(from, rows, sides);
  for (Index k = 0; k < sides.count; ++k) {
    for (Index i = 0; i < rows; ++i) sides.first[k * sides.stride + i] = from[i][k];
  }
}

// The sides from `first_side` that fill a vector, or as many as are left.
class SideGroup {
 public:
  SideGroup(const Sides& sides, Index first_side)
      : row_stride_(sides.row_stride),
        side_stride_(sides.side_stride),
        offset_(first_side * sides.side_stride),
        count_(min(lanes, sides.count - first_side)) {}

  void read(const double* all, Index row, Index rows, Doubles* to) const {
    const double* from = all + offset_ + row * row_stride_;
    const Index stride = row_stride_, count = count_;
    if (side_stride_ != 1) return pack_any({from, side_stride_, count}, rows, to);
    for (Index i = 0; i < rows; ++i) to[i] = load_first<Doubles>(from + i * stride, count);
  }

  void write(const Doubles* from, Index row, Index rows, double* all) const {
    double* to = all + offset_ + row * row_stride_;
    const Index stride = row_stride_, count = count_;
    if (side_stride_ != 1) return unpack_any(from, rows, {to, side_stride_, count});
    for (Index i = 0; i < rows; ++i) store_first(to + i * stride, from[i], count);
  }

 private:
  Index row_stride_, side_stride_, offset_, count_;
};

// The matrix's number for the first in memory of a front's rows [begin, end).
EHLCORE_INLINE Index lowest_row(const Front& front, Index begin, Index end) {
  return front.along > 0 ? begin : front.n - end;
}

// Reads a word of each cache line that a run will need, in the order of memory. The tiles' own
// order would defeat the hardware's prefetching, and a busy processor drops so many requests for
// it.
void bring_in(const Front& front, const Sides& sides, const double* all, Index begin, Index end) {
  constexpr Index doubles_in_cache = Index{1} << 16;
  if (front.n * sides.count <= doubles_in_cache) return;
  const volatile double* first = all + lowest_row(front, begin, end) * sides.row_stride;
  const bool by_row = sides.side_stride == 1;
  const Index runs = by_row ? end - begin : sides.count,
              length = by_row ? sides.count : end - begin;
  const Index stride = by_row ? sides.row_stride : sides.side_stride;
  for (Index k = 0; k < runs; ++k) {
    for (Index i = 0; i < length; i += cache_line) {
      [[maybe_unused]] const double word = first[k * stride + i];
    }
  }
}

// Room for a run of a front's rows from `first` on, and for those that they reach.
class SideTile {
 public:
  SideTile(const Front& front, const SideGroup& group, Index first)
      : front_(front),
        group_(group),
        rows_{values_, front.along > 0 ? -first : size - 1 + first, front.along} {}

  [[nodiscard]] FromEnd<Doubles> rows() const { return rows_; }

  void read(const double* all, Index begin, Index end) {
    if (begin < end) group_.read(all, lowest_row(front_, begin, end), end - begin, at(begin, end));
  }
  void write(double* all, Index begin, Index end) {
    if (begin < end) group_.write(at(begin, end), lowest_row(front_, begin, end), end - begin, all);
  }

 private:
  static constexpr Index size = run + 3 * widest_narrow_band;

  Doubles* at(Index begin, Index end) { return &rows_[front_.along > 0 ? begin : end - 1]; }

  Doubles values_[size];
  const Front& front_;
  SideGroup group_;
  FromEnd<Doubles> rows_;
};

// A run of a front's rows of the matrix, to judge solutions by.
class MatrixRows {
 public:
  MatrixRows(const Front& front, Index begin, Index end, MatrixSums& sums)
      : begin_(begin), end_(end), lower_(front.lower), diagonals_(front.lower + front.upper + 1) {
    const Index count = end - begin;
    for (Index k = 0; k < count; ++k) scales_[k] = 0;
    for (Index c = 0; c < diagonals_; ++c) {
      const Index column = begin - lower_ + c;
      const Index first = min(max(-column, Index{0}), count);
      const Index last = max(min(front.n - column, count), first);
      for (Index k = 0; k < first; ++k) entries_[c][k] = 0;
      for (Index k = first; k < last; ++k) entries_[c][k] = *front.entry(begin + k, column + k);
      for (Index k = last; k < count; ++k) entries_[c][k] = 0;
      for (Index k = 0; k < count; ++k) scales_[k] += abs(entries_[c][k]);
    }
    for_each_vector(0, count, [&]<class V>(Index k, V) {
      store(scales_ + k, sums.add(load<V>(scales_ + k), load<V>(entries_[lower_] + k)));
    });
  }

  void judge(FromEnd<Doubles> b, FromEnd<Doubles> x, SolutionSums& shared) const {
    SolutionSums sums = shared;
    Index i = begin_;
    for (; i + 4 <= end_; i += 4) add<4>(i, b, x, sums);
    for (; i < end_; ++i) add<1>(i, b, x, sums);
    shared = sums;
  }

 private:
  // Several rows at once hide the latency of their sums.
  template <int Count>
  EHLCORE_INLINE void add(Index i, FromEnd<Doubles> b, FromEnd<Doubles> x,
                          SolutionSums& sums) const {
    Doubles residual[Count], terms[Count] = {};
#pragma GCC unroll 4
    for (Index k = 0; k < Count; ++k) residual[k] = b[i + k];
    for (Index c = 0; c < diagonals_; ++c) {
#pragma GCC unroll 4
      for (Index k = 0; k < Count; ++k) {
        const Doubles term = entries_[c][i - begin_ + k] * x[i + k - lower_ + c];
        residual[k] -= term;
        terms[k] += abs(term);
      }
    }
#pragma GCC unroll 4
    for (Index k = 0; k < Count; ++k) {
      sums.add(residual[k], terms[k], b[i + k], x[i + k],
               broadcast<Doubles>(scales_[i - begin_ + k]));
    }
  }

  static constexpr Index most_rows = run + 2 * cache_line;
  static_assert(most_rows >= run + widest_narrow_band);

  Index begin_, end_, lower_, diagonals_;
  double entries_[most_diagonals][most_rows];
  double scales_[most_rows];
};

FromEnd<double> only_side(const Front& front, double* x) {
  return {x, front.along > 0 ? 0 : front.n - 1, front.along};
}

// The first row that no step before this one has changed.
EHLCORE_INLINE Index first_new(const Front& front, Index step) {
  return step > 0 ? step + front.held : 0;
}

void forward(const Front& front, const Sides& sides, Index begin, Index end) {
  const Index from = first_new(front, begin), to = end + front.held;
  if (sides.count == 1) {
    const Index row = lowest_row(front, from, to);
    if (sides.x != sides.b) std::memcpy(sides.x + row, sides.b + row, (to - from) * sizeof(double));
    return sweep<true>(front, only_side(front, sides.x), begin, end);
  }
  bring_in(front, sides, sides.b, from, to);
  for (Index side = 0; side < sides.count; side += lanes) {
    SideTile tile(front, {sides, side}, begin);
    tile.read(sides.x, begin, from);
    tile.read(sides.b, from, to);
    sweep<true>(front, tile.rows(), begin, end);
    tile.write(sides.x, end, to);
  }
}

void middle(const Middle& middle, const Sides& sides) {
  if (sides.count == 1) return solve_middle(middle, sides.x + middle.first_row);
  Doubles tile[most_diagonals];
  for (Index side = 0; side < sides.count; side += lanes) {
    const SideGroup group(sides, side);
    group.read(sides.x, middle.first_row, middle.order, tile);
    solve_middle(middle, tile);
    group.write(tile, middle.first_row, middle.order, sides.x);
  }
}

void backward(const Front& front, double* x, Index begin, Index end) {
  sweep<false>(front, only_side(front, x), begin, end);
}

void backward_and_judge(const Front& front, const Sides& sides, Index begin, Index end,
                        SidesSums& sums) {
  const Index from = first_new(front, begin), to = end + front.held, reached = to + front.upper;
  const MatrixRows rows(front, from, to, *reinterpret_cast<MatrixSums*>(sums.matrix));
  bring_in(front, sides, sides.b, from, to);
  bring_in(front, sides, sides.x, begin, end);
  for (Index side = 0; side < sides.count; side += lanes) {
    SideTile x(front, {sides, side}, from - front.lower), b(front, {sides, side}, from);
    b.read(sides.b, from, to);
    if (begin < end) {
      x.read(sides.x, begin, from);
      for (Index i = from; i < to; ++i) x.rows()[i] = b.rows()[i];
      sweep<true>(front, x.rows(), begin, end);
    }
    x.read(sides.x, end, min(reached, front.n));
    sweep<false>(front, x.rows(), begin, end);
    x.write(sides.x, begin, end);
    for (Index i = from - front.lower; i < 0; ++i) x.rows()[i] = Doubles{};
    for (Index i = front.n; i < reached; ++i) x.rows()[i] = Doubles{};
    rows.judge(b.rows(), x.rows(), reinterpret_cast<SolutionSums*>(sums.solutions)[side / lanes]);
  }
}

std::uint64_t take_excess(SidesSums& sums, Index count) {
  std::uint64_t found = 0;
  for (Index side = 0; side < count; side += lanes) {
    Doubles& excess = reinterpret_cast<SolutionSums*>(sums.solutions)[side / lanes].excess;
    for (Index k = 0; k < min(lanes, count - side); ++k)
      found |= std::uint64_t{excess[k] > 0} << (side + k);
    excess = Doubles{};
  }
  return found;
}

void norms(const SidesSums* sums, Index count, ResidualNorms* norms) {
  ResidualNorms matrix, other;
  reinterpret_cast<const MatrixSums*>(sums[0].matrix)->write(matrix);
  reinterpret_cast<const MatrixSums*>(sums[1].matrix)->write(other);
  matrix += other;
  for (Index side = 0; side < count; side += lanes) {
    SolutionSums both = reinterpret_cast<const SolutionSums*>(sums[0].solutions)[side / lanes];
    both += reinterpret_cast<const SolutionSums*>(sums[1].solutions)[side / lanes];
    for (Index k = 0; k < min(lanes, count - side); ++k) {
      const auto own = [k](const Doubles& all) { return all[k]; };
      both.write(norms[side + k] = matrix, own, own);
    }
  }
}

}  // namespace

const SubstitutionKernels& substitution_table() {
  static constexpr SubstitutionKernels table{forward,     middle, backward, backward_and_judge,
                                             take_excess, norms};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
