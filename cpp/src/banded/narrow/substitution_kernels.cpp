// One right-hand side is swept where it lies. Several are brought into a tile, a run of rows with a
// side in each lane, so that no layout needs a transposed copy.

#include "banded/narrow/sweeps.hpp"
#include "banded/norm_sums.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

constexpr Index lanes = lane_count<Doubles>, run = 64, cache_line = 8;
constexpr Index most_diagonals = 2 * widest_narrow_band + 1;
static_assert(sizeof(MatrixSums) <= sizeof(SidesSums::matrix));
static_assert(sizeof(SolutionSums) * SidesSums::most_sides == sizeof(SidesSums::solutions) * lanes);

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
    if (side_stride_ != 1) return pack<Doubles>({from, side_stride_, count}, rows, to);
    for (Index i = 0; i < rows; ++i) to[i] = load_first<Doubles>(from + i * stride, count);
  }

  void write(const Doubles* from, Index row, Index rows, double* all) const {
    double* to = all + offset_ + row * row_stride_;
    const Index stride = row_stride_, count = count_;
    if (side_stride_ != 1) return unpack<Doubles>(from, rows, {to, side_stride_, count});
    for (Index i = 0; i < rows; ++i) store_first(to + i * stride, from[i], count);
  }

  // The hardware does not foresee these strides.
  void fetch(const double* all, Index row) const {
    const Index first = offset_ + row * row_stride_;
    if (side_stride_ == 1) {
      if (offset_ % cache_line != 0) return;
      for (Index i = 0; i < run; ++i) prefetch(all, first + i * row_stride_);
      return;
    }
    for (Index k = 0; k < count_; ++k) {
      for (Index i = 0; i < run; i += cache_line) prefetch(all, first + k * side_stride_ + i);
    }
  }

 private:
  Index row_stride_, side_stride_, offset_, count_;
};

// The matrix's number for the first in memory of a front's rows [begin, end).
EHLCORE_INLINE Index lowest_row(const Front& front, Index begin, Index end) {
  return front.along > 0 ? begin : front.n - end;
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
  void fetch(const double* all, Index begin) const {
    if (front_.n > 16 * run) group_.fetch(all, lowest_row(front_, begin, begin + run));
  }

 private:
  static constexpr Index size = run + most_diagonals;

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

  Index begin_, end_, lower_, diagonals_;
  double entries_[most_diagonals][run];
  double scales_[run];
};

FromEnd<double> only_side(const Front& front, const Sides& sides) {
  return {sides.x, front.along > 0 ? 0 : front.n - 1, front.along};
}

void forward(const Front& front, const Sides& sides, Index begin, Index end) {
  const auto first_new = [&](Index step) { return step > 0 ? step + front.held : 0; };
  if (sides.count == 1) {
    const Index from = first_new(begin), to = end + front.held, row = lowest_row(front, from, to);
    if (sides.x != sides.b) std::memcpy(sides.x + row, sides.b + row, (to - from) * sizeof(double));
    return sweep<true>(front, only_side(front, sides), begin, end);
  }
  do {
    const Index stop = min(begin + run, end);
    for (Index side = 0; side < sides.count; side += lanes) {
      SideTile tile(front, {sides, side}, begin);
      tile.read(sides.x, begin, first_new(begin));
      tile.read(sides.b, first_new(begin), stop + front.held);
      tile.fetch(sides.b, stop + front.held);
      tile.fetch(sides.x, stop + front.held);
      sweep<true>(front, tile.rows(), begin, stop);
      tile.write(sides.x, begin, stop + front.held);
    }
    begin = stop;
  } while (begin < end);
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

// Judges the rows that start in the columns [begin, end), after substituting for those. The first
// rows start before column 0, where there is nothing to substitute for.
void backward_run(const Front& front, const Sides& sides, Index begin, Index end, SidesSums& sums) {
  const Index lower = front.lower, reached = end + lower + front.upper;
  const MatrixRows rows(front, begin + lower, end + lower,
                        *reinterpret_cast<MatrixSums*>(sums.matrix));
  for (Index side = 0; side < sides.count; side += lanes) {
    SideTile x(front, {sides, side}, begin), b(front, {sides, side}, begin);
    for (Index i = begin; i < 0; ++i) x.rows()[i] = Doubles{};
    for (Index i = front.n; i < reached; ++i) x.rows()[i] = Doubles{};
    x.read(sides.x, max(begin, Index{0}), min(reached, front.n));
    b.read(sides.b, begin + lower, end + lower);
    if (begin >= 0) {
      x.fetch(sides.x, begin - run);
      sweep<false>(front, x.rows(), begin, end);
      x.write(sides.x, begin, end);
      b.fetch(sides.b, begin + lower - run);
    }
    rows.judge(b.rows(), x.rows(), reinterpret_cast<SolutionSums*>(sums.solutions)[side / lanes]);
  }
}

void backward(const Front& front, const Sides& sides, Index begin, Index end, SidesSums* sums) {
  if (sides.count == 1) return sweep<false>(front, only_side(front, sides), begin, end);
  for (; end > begin; end -= run) backward_run(front, sides, max(begin, end - run), end, *sums);
  if (begin == 0) backward_run(front, sides, -front.lower, front.held - front.lower, *sums);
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
  static constexpr SubstitutionKernels table{forward, middle, backward, norms};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
