#pragma once

#include "banded/norm_sums.hpp"
#include "banded/wide/diagonal_groups.hpp"
#include "banded/wide/diagonal_kernels.hpp"
#include "banded/wide/working_rows.hpp"
#include "runtime/buffer.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

/// Some rows of the residuals of several sides, a side to a lane, as a product of matrices.
class BatchResidual {
 public:
  BatchResidual(const BandPattern& pattern, const ResidualRows& rows)
      : pattern_(pattern),
        rows_(rows),
        is_sparse_(pattern.is_sparse()),
        length_(round_up(rows.end - rows.begin, lanes)),
        width_(round_up(rows.sides.count, lanes)),
        band_(pattern.band.lower + pattern.band.upper),
        slots_(is_sparse_ ? std::ssize(pattern.diagonals) : band_ + 2 * lanes),
        memory_(length_ * (slots_ + 1) + width_ * (4 * length_ + band_)),
        entries_(memory_.data()),
        scales_(entries_ + length_ * slots_),
        x_(scales_ + length_),
        b_(x_ + width_ * (length_ + band_)),
        rest_(b_ + width_ * length_),
        terms_(rest_ + width_ * length_) {
    pack_matrix();
    copy_rows(rows.sides.x, rows.begin - pattern.band.lower, length_ + band_, x_);
    copy_rows(rows.sides.b, rows.begin, length_, b_);
  }

  void measure(ResidualNorms* norms) {
    const Index count = rows_.end - rows_.begin;
    MatrixSums matrix;
    for_each_vector(0, count, [&]<class V>(Index i, V) {
      const V diagonal = load<V>(pattern_.band.diagonal(0) + rows_.begin + i);
      store(scales_ + i, matrix.add(load<V>(scales_ + i), diagonal));
    });
    ResidualNorms of_matrix;
    matrix.write(of_matrix);

    for_each_product([&]<Index Width>(RegisterTile<Width>& tile, Index i, Index j) {
      tile.add(vectors(b_).from(i, j));
      tile.write(vectors(rest_).from(i, j));
    });
    take_sizes(x_, width_ * (length_ + band_));
    if (!rows_.allows_bounds) {
      take_sizes(entries_, length_ * slots_);
      for_each_product([&]<Index Width>(RegisterTile<Width>& tile, Index i, Index j) {
        tile.write(vectors(terms_).from(i, j));
      });
    }
    for (Index k = 0; k < width_; k += lanes) {
      const SolutionSums sums = rows_.allows_bounds ? bounded_sums(k) : sums_of(k);
      for (Index side = k; side < min(k + lanes, rows_.sides.count); ++side) {
        const auto own = [lane = side - k](Doubles all) { return all[lane]; };
        sums.write(norms[side] = of_matrix, own, own);
      }
    }
  }

 private:
  [[nodiscard]] Vectors vectors(double* rows) const { return {rows, width_, lanes}; }

  static void take_sizes(double* values, Index count) {
    for (Index k = 0; k < count; k += lanes) store(values + k, abs(load<Doubles>(values + k)));
  }

  // Each vector of rows gets its diagonals one after another, with zeros round a full band.
  void pack_matrix() {
    std::memset(entries_, 0, length_ * (slots_ + 1) * sizeof(double));
    const Index begin = rows_.begin, first_shift = -pattern_.band.lower - lanes;
    const auto pack = [&]<std::size_t N>(const auto& group, Index i, const Doubles(&entries)[N]) {
      auto norm = load<Doubles>(scales_ + (i - begin));
#pragma GCC unroll 8
      for (Index d = 0; d < Index{N}; ++d) {
        const Index slot = is_sparse_ ? group.first + d : group.shifts[d] - first_shift;
        store(entries_ + (i - begin) * slots_ + slot * lanes, entries[d]);
        norm += abs(entries[d]);
      }
      store(scales_ + (i - begin), norm);
    };
    for_each_group(pattern_, begin, rows_.end, pack);
  }

  // With zeros beyond the ends of the matrix.
  void copy_rows(const double* from, Index first, Index count, double* to) const {
    const Index begin = max(-first, Index{0}), end = min(count, pattern_.band.n - first);
    Sides sides = rows_.sides;
    sides.b = from;
    std::memset(to, 0, begin * width_ * sizeof(double));
    move_rows<Direction::from_b>({.first = first}, {sides, width_, to}, begin, end);
    std::memset(to + end * width_, 0, (count - end) * width_ * sizeof(double));
  }

  // Calls take(tile, i, j) with each tile of minus the matrix times x.
  template <class Take>
  void for_each_product(const Take& take) {
    const Index lower = pattern_.band.lower, n = pattern_.band.n;
    in_runs<widest_tile>(0, width_ / lanes, [&]<Index Width>(Index j, Constant<Width>) {
      for (Index i = 0; i < length_; i += lanes) {
        const double* entries = entries_ + i * slots_;
        const Vectors x = vectors(x_).from(i, j);
        RegisterTile<Width> tile;
        for (Index d = 0; is_sparse_ && d < slots_; ++d) {
          const Vectors known = x.from(lower + pattern_.diagonals[d].shift, 0);
          tile.for_each([&](Doubles& sum, Index r, Index v) {
            sum -= entries[d * lanes + r] * load<Doubles>(known.at(r, v));
          });
        }
        if (!is_sparse_) {
          const Index column = rows_.begin + i - lower, skipped = max(-column, Index{0});
          // One row down, the same column is on the diagonal before.
          const Numbers sheared{entries + lanes * lanes, 1 - lanes, lanes};
          tile.subtract_product(sheared.from(0, skipped), x.from(skipped, 0),
                                min(band_ + lanes, n - column) - skipped);
        }
        take(tile, i, j);
      }
    });
  }

  // Calls add(rest, b, size of x, scale, place) for each row of the sides from k.
  template <class Add>
  EHLCORE_INLINE void for_each_row(Index k, const Add& add) const {
    const double* x = x_ + pattern_.band.lower * width_;
    for (Index i = 0, at = k; i < rows_.end - rows_.begin; ++i, at += width_) {
      add(load<Doubles>(rest_ + at), load<Doubles>(b_ + at), load<Doubles>(x + at),
          broadcast<Doubles>(scales_[i]), at);
    }
  }

  [[nodiscard]] SolutionSums sums_of(Index k) const {
    SolutionSums sums;
    for_each_row(k, [&](Doubles rest, Doubles b, Doubles x, Doubles scale, Index at) {
      sums.add(rest, -load<Doubles>(terms_ + at), b, x, scale);
    });
    return sums;
  }

  // A row's terms are between zero and its norm times the largest unknown that it has.
  [[nodiscard]] SolutionSums bounded_sums(Index k) const {
    Doubles bound{}, swamped{};
    for (Index i = 0; i < length_ + band_; ++i) raise(bound, load<Doubles>(x_ + i * width_ + k));
    SolutionSums sums;
    for_each_row(k, [&](Doubles rest, Doubles b, Doubles x, Doubles scale, Index) {
      sums.add(rest, Doubles{}, b, x, scale);
      const Doubles rhs = abs(b) * scale, swamping = rhs > 0 ? bound - worst_condition * rhs : 0;
      raise(sums.swamping, swamping);
      swamped += swamping > 0 ? Doubles{} + 1 : 0;
    });
    sums.terms = bound;
    sums.votes += 2 * swamped;  // they had voted against
    return sums;
  }

  const BandPattern& pattern_;
  ResidualRows rows_;
  bool is_sparse_;
  Index length_, width_, band_, slots_;
  Scratch memory_;
  double* entries_;
  double* scales_;  // the rows' norms, and then their reciprocals
  double* x_;       // from `lower` rows before the first; after the residual, only its sizes
  double* b_;
  double* rest_;
  double* terms_;  // negated
};

}  // namespace ehlcore::EHLCORE_ISA::wide
