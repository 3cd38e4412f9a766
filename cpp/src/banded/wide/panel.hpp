#pragma once

// Factors one block of columns. The square at the top of the panel ends up holding two triangles
// with ones on their diagonals: L below, and above it U with each row divided by its pivot.

#include "banded/wide/window.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

class PanelFactoring {
 public:
  /// The panel starts at row and column `first` of the window, and is `slices` vectors high.
  /// `rows` receives the rows of U: all of them if it is definite, else their first `block`
  /// entries.
  PanelFactoring(Window& window, Index first, Index slices, Panel columns, Panel rows,
                 double* inverse_pivots)
      : window_(window),
        first_(first),
        slices_(slices),
        block_(columns.block),
        columns_(columns),
        rows_(rows),
        inverse_pivots_(inverse_pivots) {}

  void factor_definite() {
    for (Index top = 0; top < block_ / lanes; ++top) {
      const Index k = top * lanes;
      const Vectors group = window_.vectors(first_ + k, first_);
      const Numbers multipliers = columns_.numbers(top);
      RegisterTile<1> square;
      square.subtract_product(multipliers, rows_.vectors(top), k);
      square.add(group.from(0, top));
      factor_symmetric_square(square, top);
      in_runs<widest_tile>(top + 1, slices_, [&]<Index Width>(Index s, Constant<Width>) {
        RegisterTile<Width> tile;
        tile.subtract_product(multipliers, rows_.vectors(s), k);
        tile.add(group.from(0, s));
        tile.template solve<true>(multipliers.from(0, k));
        tile.write(rows_.vectors(s).from(k, 0));
        tile.scale_rows(inverse_pivots_ + k);
        tile.write(columns_.vectors(s).from(k, 0));
      });
    }
    store_upper_triangle();
  }

  /// Row k is swapped with row swaps[k]. Returns whether any multiplier is other than zero.
  bool factor_with_swaps(std::int32_t* swaps) {
    for (Index s = 0; s < slices_; ++s) {
      const Vectors group = window_.vectors(first_ + s * lanes, first_);
      for (Index k = 0; k < block_; k += lanes) {
        copy_transposed(reinterpret_cast<const Doubles*>(group.data + k), group.row_step / lanes,
                        reinterpret_cast<Doubles*>(columns_.at(s, k)), 1);
      }
    }
    bool has_multipliers = false;
    for (Index top = 0; top < block_ / lanes; ++top) {
      const Index start = top * lanes;
      in_runs<widest_tile>(top, top > 0 ? slices_ : 0, [&]<Index Width>(Index s, Constant<Width>) {
        const Vectors columns = columns_.vectors(s);
        update_tile<Width>(columns.from(start, 0), rows_.numbers(top), columns, start);
      });
#pragma GCC unroll 8
      for (Index c = 0; c < lanes; ++c) {
        const double largest = bring_up_to_date(top, c);
        has_multipliers = has_multipliers || largest != 0;
        // A swap widens U, so the diagonal is kept while it is nearly as good.
        const bool keeps_diagonal = !(largest > 2 * abs(columns_.at(top, start + c)[c]));
        swaps[start + c] =
            static_cast<std::int32_t>(keeps_diagonal ? start + c : swap_in(largest, top, c));
        divide(top, c);
        find_row_of_u(top, c);
      }
    }
    store_upper_triangle();
    return has_multipliers;
  }

 private:
  // Only the upper triangle of `square` counts.
  EHLCORE_INLINE void factor_symmetric_square(RegisterTile<1>& square, Index top) {
#pragma GCC unroll 8
    for (Index c = 0; c < lanes; ++c) {
      const Index k = top * lanes + c;
      const Doubles row = square.at[c][0];
      const double inverse = inverse_pivots_[k] = 1 / row[c];
      const Doubles multipliers = only_between(row, c + 1, lanes) * inverse;
      store(rows_.at(top, k), row);
      store(columns_.at(top, k), multipliers);
#pragma GCC unroll 8
      for (Index i = c + 1; i < lanes; ++i) square.at[i][0] -= row[i] * multipliers;
    }
  }

  // In what follows, the column's pivot is in lane c of the slice `top`.

  // Applies the c columns before it, and returns the size of its largest entry below the pivot.
  EHLCORE_INLINE double bring_up_to_date(Index top, Index c) {
    const Index start = top * lanes;
    const Panel columns = columns_;
    Doubles above[lanes];
#pragma GCC unroll 8
    for (Index k = 0; k < c; ++k) above[k] = broadcast<Doubles>(rows_.at(top, start + k)[c]);
    const auto updated = [&](Index s) __attribute__((always_inline)) {
      auto sum = load<Doubles>(columns.at(s, start + c));
#pragma GCC unroll 8
      for (Index k = 0; k < c; ++k) sum -= load<Doubles>(columns.at(s, start + k)) * above[k];
      store(columns.at(s, start + c), sum);
      return abs(sum);
    };
    Doubles largest = only_between(updated(top), c + 1, lanes);
    for (Index s = top + 1, end = slices_; s < end; ++s) largest = max(largest, updated(s));
    return greatest_lane(largest);
  }

  // Swaps in the row whose entry has this size, and returns it. No processor could predict a
  // branch.
  [[gnu::noinline]] Index swap_in(double size, Index top, Index c) {
    const Index k = top * lanes + c;
    Doubles rows = lane_numbers() + static_cast<double>(top * lanes);
    auto found = broadcast<Doubles>(static_cast<double>(k));
    for (Index s = top; s < slices_; ++s, rows += static_cast<double>(lanes))
      found = max(found, abs(load<Doubles>(columns_.at(s, k))) == size ? rows : 0);
    const auto row = static_cast<Index>(greatest_lane(found));
    double *one = columns_.at(top, 0) + c, *other = columns_.at(row / lanes, 0) + row % lanes;
    for (Index j = 0, end = block_ * lanes; j < end; j += lanes) std::swap(one[j], other[j]);
    swap_vectors(window_.at(first_ + k, first_), window_.at(first_ + row, first_), block_);
    return row;
  }

  EHLCORE_INLINE void divide(Index top, Index c) {
    const Index k = top * lanes + c;
    const Panel columns = columns_;
    const double inverse = inverse_pivots_[k] = 1 / columns.at(top, k)[c];
    store(columns.at(top, k),
          only_between(load<Doubles>(columns.at(top, k)), c + 1, lanes) * inverse);
    for (Index s = top + 1, end = slices_; s < end; ++s)
      store(columns.at(s, k), load<Doubles>(columns.at(s, k)) * inverse);
  }

  EHLCORE_INLINE void find_row_of_u(Index top, Index c) {
    const Index k = top * lanes + c;
    const double *row = window_.at(first_ + k, first_), *multipliers = columns_.at(top, 0) + c;
    const Panel rows = rows_;
    for (Index s = top, end = block_ / lanes; s < end; ++s) {
      auto sum = load<Doubles>(row + s * lanes);
      for (Index j = 0; j < k; ++j) sum -= multipliers[j * lanes] * load<Doubles>(rows.at(s, j));
      store(rows.at(s, k), sum);
    }
  }

  void store_upper_triangle() {
    for (Index top = 0; top < block_ / lanes; ++top) {
      const auto inverses = load<Doubles>(inverse_pivots_ + top * lanes);
      for (Index s = top; s < block_ / lanes; ++s) {
        Doubles square[lanes];
        copy_transposed(reinterpret_cast<const Doubles*>(rows_.at(s, top * lanes)), 1, square, 1);
#pragma GCC unroll 8
        for (Index c = 0; c < lanes; ++c) {
          double* to = columns_.at(top, s * lanes + c);
          const Doubles column = square[c] * inverses;
          store(to, s > top ? column : load<Doubles>(to) + only_between(column, 0, c));
        }
      }
    }
  }

  Window& window_;
  Index first_, slices_, block_;
  Panel columns_, rows_;
  double* inverse_pivots_;
};

}  // namespace ehlcore::EHLCORE_ISA::wide
