#pragma once

#include <new>

#include "banded/wide/front.hpp"
#include "banded/wide/tiles.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

/// The room that `count` objects take, in whole cache lines.
template <class T>
constexpr Index doubles_for(Index count) {
  return round_up(count * Index{sizeof(T)}, 64) / Index{sizeof(double)};
}

/// The rows that a front is working on, each stored in order, in a ring that stays in the cache.
/// They come in groups of `lanes`, which hold the same columns. A definite front has only the upper
/// triangle. Rows beyond the front's order are those of the identity, or of its negative.
class Window {
 public:
  /// Where a front's rows go.
  struct Layout {
    explicit Layout(const WideShape& shape)
        : held(min(shape.rows(),
                   shape.takes_over ? shape.rows() : shape.block + shape.lower + rows_fetched)),
          left(shape.definite ? 0 : shape.lower + shape.block - lanes) {
      const Index right = shape.block + shape.upper + (shape.definite ? 0 : shape.lower);
      // An odd number of cache lines, so that a column does not fall in one set of the cache.
      pitch = (ceil_div(min(left + right, shape.columns()) + 2 * margin, 8) | 1) * 8;
      while (groups * lanes < held) groups *= 2;
    }
    [[nodiscard]] Index size() const { return held * pitch + doubles_for<Group>(groups); }

    Index held;  // rows
    Index left;  // columns before a group's first row
    Index pitch;
    Index groups = 1;  // a power of two
  };

  Window(const BandPattern& pattern, const WideShape& shape, const Layout& layout, double* memory)
      : pattern_(&pattern),
        shape_(shape),
        rows_(shape.rows()),
        columns_(shape.columns()),
        held_(layout.held),
        left_(layout.left),
        pitch_(layout.pitch),
        last_group_(layout.groups - 1),
        values_(memory),
        groups_(new (memory + held_ * pitch_) Group[layout.groups]) {}

  [[nodiscard]] double* at(Index i, Index j) { return values_ + place(i, j); }
  [[nodiscard]] const double* at(Index i, Index j) const { return values_ + place(i, j); }
  /// The group from row i, from column j on.
  [[nodiscard]] Vectors vectors(Index i, Index j) { return {at(i, j), pitch_, lanes}; }

  /// Makes the rows [begin, end) present. Those before them may be dropped.
  void hold(Index begin, Index end, int threads) {
    if (end <= loaded_) return;
    const Index stop = min(begin + held_, rows_);
    const BandView& a = pattern_->band;
    const bool is_sparse = pattern_->is_sparse();
    for (Index i = loaded_; i < stop; i += lanes) place_group(i);
    const Index run = rows_fetched / min(threads, 4) / lanes * lanes;
    parallel_ranges(stop - loaded_, run, threads, [&](Index from, Index to) {
      for (Index i = loaded_ + from; i < loaded_ + to; i += lanes) clear_group(i, is_sparse);
      is_sparse ? scatter(loaded_ + from, loaded_ + to)
                : transpose_in(loaded_ + from, loaded_ + to);
    });
    for (Index i = max(loaded_, shape_.order); i < stop; ++i) *at(i, i) = a(0, 0) < 0 ? -1 : 1;
    loaded_ = stop;
  }

  /// Extends the rows [begin, end) with zeros, up to the column `reach`.
  void widen(Index begin, Index end, Index reach) {
    for (Index i = begin; i < end && group(i).end < reach; i += lanes) {
      clear(i, group(i).end, reach);
      group(i).end = reach;
    }
  }

 private:
  struct Group {
    Index origin;  // where column 0 of its first row would be
    Index end;     // the columns from here on are zero, but not yet in memory
  };
  // A transposed square may reach this far beyond a row's ends.
  static constexpr Index margin = 2 * lanes;
  static constexpr Index rows_fetched = 128;

  [[nodiscard]] Group& group(Index i) { return groups_[(i / lanes) & last_group_]; }
  [[nodiscard]] Index place(Index i, Index j) const {
    const auto row = static_cast<std::size_t>(i);
    return groups_[static_cast<Index>(row / lanes) & last_group_].origin +
           static_cast<Index>(row % lanes) * pitch_ + j;
  }

  // The least and the greatest j - i of the entries to load.
  [[nodiscard]] Index first_shift() const {
    if (shape_.definite) return 0;
    return shape_.step > 0 ? -pattern_->band.lower : -pattern_->band.upper;
  }
  [[nodiscard]] Index last_shift() const {
    return shape_.step > 0 ? pattern_->band.upper : pattern_->band.lower;
  }

  void clear(Index i, Index begin, Index end) {
    const Vectors rows = vectors(i, 0);
    for (Index j = begin; j < end; j += lanes) {
#pragma GCC unroll 8
      for (Index r = 0; r < lanes; ++r) store(rows.at(r, 0) + j, Doubles{});
    }
  }

  void place_group(Index i) {
    group(i) = {next_slot_ * pitch_ + margin - max(i - left_, Index{0}),
                min(i + lanes + shape_.upper, columns_)};
    next_slot_ = next_slot_ + lanes < held_ ? next_slot_ + lanes : 0;
  }

  // Clears what loading may not write.
  void clear_group(Index i, bool is_sparse) {
    const Index begin = max(i - left_, Index{0}), end = group(i).end;
    if (is_sparse || i >= shape_.order) return clear(i, begin, end);
    clear(i, begin, min(i + lanes + first_shift(), end));
    clear(i, min(i + last_shift(), shape_.order) / lanes * lanes, end);
  }

  void scatter(Index begin, Index end) {
    for (const DiagonalByRow& diagonal : pattern_->diagonals) {
      const Index shift = diagonal.shift * shape_.step;
      if (shift < first_shift()) continue;
      const Index stop = min(end, shape_.order - max(shift, Index{0}));
      for (Index i = max(begin, -shift); i < stop; ++i)
        *at(i, i + shift) = diagonal.by_row[shape_.in_matrix(i)];
    }
  }

  // A few diagonals at a time, so that each is read in a long run.
  void transpose_in(Index begin, Index end) {
    const Index last = last_shift();
    for (Index shift = first_shift(); shift <= last; shift += lanes) {
      const Index stop = min(end, shape_.order - max(shift, Index{0}));
      for (Index i = begin; i < stop; i += lanes) {
        if (i + shift + margin > 1) transpose_square(i, shift, min(lanes, last + 1 - shift));
      }
    }
  }

  // The entries (i + r, i + r + shift + k), for all lanes r and k < `diagonals`.
  EHLCORE_INLINE void transpose_square(Index i, Index shift, Index diagonals) {
    const BandView& a = pattern_->band;
    const bool is_mirrored = shape_.step < 0;
    const Index next = shape_.step * (1 - a.stride);
    const double* from =
        a.diagonal(0) + shape_.in_matrix(is_mirrored ? i + lanes - 1 : i) + shift * next;
    Doubles square[lanes];
    if (i + shift >= 0 && i + max(shift + lanes, Index{1}) + lanes - 1 <= shape_.order) {
#pragma GCC unroll 8
      for (Index k = 0; k < lanes; ++k) {
        square[k] = k < diagonals ? load<Doubles>(from + k * next) : Doubles{};
        prefetch<2>(from, (k + lanes) * next);
      }
    } else {
#pragma GCC unroll 8
      for (Index k = 0; k < lanes; ++k) {
        const Index begin = -(i + shift + k), end = shape_.order - i - max(shift + k, Index{0});
        square[k] = k >= diagonals ? Doubles{}
                    : is_mirrored  ? load_between(from + k * next, lanes - end, lanes - begin)
                                   : load_between(from + k * next, begin, end);
      }
    }
    transpose(square);
    const Index down = shape_.step * (pitch_ + 1);
    double* to = at(i, i + shift) + (is_mirrored ? (lanes - 1) * (pitch_ + 1) : 0);
#pragma GCC unroll 8
    for (Index r = 0; r < lanes; ++r) {
      store(to + r * down, square[r]);
      prefetch(to, r * down + 2 * lanes);
    }
  }

  const BandPattern* pattern_;
  WideShape shape_;
  Index rows_, columns_, held_, left_, pitch_, last_group_;
  Index loaded_ = 0, next_slot_ = 0;
  double* values_;
  Group* groups_;
};

}  // namespace ehlcore::EHLCORE_ISA::wide
