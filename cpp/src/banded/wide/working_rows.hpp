#pragma once

// Moves rows between the caller's vectors and a front's working copy of them.

#include "banded/wide/front.hpp"
#include "banded/wide/tiles.hpp"

namespace ehlcore::EHLCORE_ISA::wide {

enum class Direction : std::uint8_t { from_b, to_x };

template <Direction Way>
void move_singly(const WideShape& shape, const WorkingRows& work, Index begin, Index end) {
  const Sides sides = work.sides;
  const Index width = work.width, step = shape.step * sides.row_stride;
  for (Index k = 0; k < (Way == Direction::from_b ? width : sides.count); ++k) {
    const Index first = sides.place(shape.first, min(k, sides.count - 1));
    for (Index i = begin; i < end; ++i) {
      if constexpr (Way == Direction::from_b) {
        work.rows[i * width + k] = sides.b[first + i * step];
      } else {
        sides.x[first + i * step] = work.rows[i * width + k];
      }
    }
  }
}

// The caller's rows are stored in order too.
template <Direction Way>
void move_whole_rows(const WideShape& shape, const WorkingRows& work, Index begin, Index end) {
  constexpr Index rows_ahead = 8;
  const Sides sides = work.sides;
  const Index width = work.width;
  for (Index i = begin; i < end; ++i) {
    const Index row = sides.place(shape.in_matrix(i), 0);
    const double* from = Way == Direction::from_b ? sides.b : sides.x;
    prefetch_run(from, sides.place(shape.in_matrix(i + rows_ahead), 0), width);
    for (Index k = 0; k < width; k += lanes) {
      double* own = work.rows + i * width + k;
      if constexpr (Way == Direction::from_b) {
        store(own, load_first<Doubles>(sides.b + row + k, sides.count - k));
      } else {
        store_first(sides.x + row + k, load<Doubles>(own), sides.count - k);
      }
    }
  }
}

// The caller's sides are stored in order, and the rows are whole vectors.
template <Direction Way>
void move_squares(const WideShape& shape, const WorkingRows& work, Index begin, Index end) {
  const Sides sides = work.sides;
  const Index step = shape.step * work.width / lanes;
  for (Index k = 0; k < work.width; k += lanes) {
    const Index count = min(lanes, sides.count - k);
    for (Index i = begin; i < end; i += lanes) {
      const Index lowest = shape.step > 0 ? i : i + lanes - 1;
      const Index corner = sides.place(shape.in_matrix(lowest), k);
      auto* own = reinterpret_cast<Doubles*>(work.rows + lowest * work.width + k);
      if constexpr (Way == Direction::from_b) {
        pack_square<Doubles>({sides.b + corner, sides.side_stride, count}, 0, own, step);
      } else {
        Doubles square[lanes];
        copy_transposed(own, step, square, 1);
        for (Index s = 0; s < count; ++s) store(sides.x + corner + sides.place(0, s), square[s]);
      }
    }
  }
}

template <Direction Way>
void move_rows(const WideShape& shape, const WorkingRows& work, Index begin, Index end) {
  if (work.width == 1) return move_singly<Way>(shape, work, begin, end);
  if (work.sides.side_stride == 1) return move_whole_rows<Way>(shape, work, begin, end);
  const Index rest = end - (end - begin) % lanes;
  move_squares<Way>(shape, work, begin, rest);
  move_singly<Way>(shape, work, rest, end);
}

}  // namespace ehlcore::EHLCORE_ISA::wide
