#include "banded/wide/front.hpp"
#include "banded/wide/panel.hpp"
#include "banded/wide/substitution.hpp"
#include "banded/wide/working_rows.hpp"
#include "banded/wz_shape.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

using namespace wide;

// How many rows are fetched from the right-hand sides at a time.
constexpr Index rows_fetched = 128;
// A strip of U this wide stays in the nearest caches while L passes by.
constexpr Index strip_slices = 24;

// The sizes of a front's arrays, in doubles.
struct Sizes {
  explicit Sizes(const WideShape& shape)
      : window(shape),
        panel_rows(shape.block * (shape.block + (shape.definite ? shape.lower : 0))),
        column_sums(shape.definite ? 0 : doubles_for<double>(shape.columns())),
        panels(doubles_for<PanelFactors>(shape.padded_pivots() / shape.block)),
        swaps(shape.definite ? 0 : doubles_for<std::int32_t>(shape.padded_pivots())),
        pivots(shape.padded_pivots()) {
    const Index block = shape.block, rows = shape.rows(), columns = shape.columns();
    for (Index next = block; next <= pivots; next += block) {
      lower += block * (block + min(shape.lower, rows - next));
      if (!shape.definite) upper += block * min(shape.lower + shape.upper, columns - next);
    }
  }

  Window::Layout window;
  Index panel_rows, column_sums;
  // Only swaps fill all of U's room, and what is never written takes no memory.
  Index panels, swaps, pivots, lower = 0, upper = 0;
};

FrontMemory memory_of(const WideShape& shape) {
  const Sizes sizes(shape);
  return {sizes.panels + sizes.swaps + sizes.pivots + sizes.lower + sizes.upper,
          sizes.window.size() + sizes.panel_rows + sizes.column_sums};
}

class BlockedFront final : public WideFront {
 public:
  BlockedFront(const BandPattern& pattern, const WideShape& shape, const Sizes& sizes, double* kept,
               double* working)
      : a_(pattern.band),
        shape_(shape),
        block_(shape.block),
        panel_count_(sizes.pivots / block_),
        columns_(shape.columns()),
        rows_(shape.rows()),
        window_(pattern, shape, sizes.window, working),
        panel_rows_(working + sizes.window.size()),
        column_sums_(panel_rows_ + sizes.panel_rows),
        panels_(new (kept) PanelFactors[panel_count_]),
        swaps_(new (kept + sizes.panels) std::int32_t[shape.definite ? 0 : sizes.pivots]),
        inverse_pivots_(kept + sizes.panels + sizes.swaps),
        next_lower_(inverse_pivots_ + sizes.pivots),
        next_upper_(next_lower_ + sizes.lower) {
    std::memset(column_sums_, 0, sizes.column_sums * sizeof(double));
  }

  [[nodiscard]] const WideShape& shape() const override { return shape_; }
  [[nodiscard]] bool is_finished() const override { return done_ == panel_count_; }
  [[nodiscard]] bool has_swapped_rows() const override { return has_swapped_rows_; }
  [[nodiscard]] Index trailing_columns() const override { return reach_ - done_ * block_; }

  void fetch(int threads) override {
    window_.hold(done_ * block_, min((done_ + 1) * block_ + shape_.lower, rows_), threads);
  }

  bool factor_panel() override {
    [[maybe_unused]] const FlushSubnormals flush;
    const Index first = done_ * block_, next = first + block_;
    const Index bottom = min(next + shape_.lower, rows_);
    fetch(1);
    reach_ = max(reach_, min(next + shape_.upper, columns_));
    window_.widen(first, bottom, reach_);

    const Panel lower{next_lower_, block_};
    double* inverse_pivots = inverse_pivots_ + first;
    PanelFactoring factoring(window_, first, (bottom - first) / lanes, lower, {panel_rows_, block_},
                             inverse_pivots);
    PanelFactors& panel = panels_[done_++];
    panel = {lower,  lower.from(block_ / lanes), (bottom - next) / lanes, 0, inverse_pivots,
             nullptr};
    if (shape_.definite) {
      factoring.factor_definite();
    } else {
      has_multipliers_ = factoring.factor_with_swaps(&swaps_[first]);
      make_room_for_swaps(panel, first, bottom);
      panel.upper.data = next_upper_;
      next_upper_ += block_ * (reach_ - next);
    }
    panel.upper_slices = (reach_ - next) / lanes;
    next_lower_ += block_ * (bottom - first);
    // Where the next panel will go, unless that is more than the cache would keep.
    if (block_ <= 16) {
      prefetch_run(next_lower_, 0, block_ * (bottom - first));
      if (!shape_.definite) prefetch_run(next_upper_, 0, block_ * (reach_ - next));
    }
    return shape_.definite ? pivots_are_definite(first) : pivots_are_safe(first);
  }

  void update(Index begin, Index end) override {
    [[maybe_unused]] const FlushSubnormals flush;
    const Index last = end / lanes;
    for (Index s = begin / lanes, stop = 0; s < last; s = stop) {
      stop = last - s < strip_slices * 3 / 2 ? last : s + strip_slices;
      if (!shape_.definite) find_rows_of_u(s, stop);
      if (has_multipliers_) update_strip(s, stop);
    }
  }

  void take_over(const WideFront& finished) override {
    const auto& other = static_cast<const BlockedFront&>(finished);
    const Index start = other.shape_.pivots, step = other.shape_.step;
    const auto own = [&](Index i) { return other.shape_.in_matrix(i) - shape_.first; };
    for (Index i = start; i < other.rows_; ++i) {
      const double* row = other.window_.at(i, 0);
      if (shape_.definite && step < 0) {
        for (Index j = i; j < other.reach_; ++j) *window_.at(own(j), own(i)) = row[j];
      } else {
        double* to = window_.at(own(i), own(i));
        for (Index j = shape_.definite ? i : start; j < other.reach_; ++j)
          to[step * (j - i)] = row[j];
      }
    }
    for (Index j = start; !shape_.definite && j < other.reach_; ++j)
      column_sums_[own(j)] += other.column_sums_[j];
  }

  void read(const WorkingRows& work, Index begin, Index end) const override {
    const Index stop = max(begin, min(end, shape_.order));
    move_rows<Direction::from_b>(shape_, work, begin, stop);
    for (Index k = stop * work.width; k < end * work.width; ++k) work.rows[k] = 0;
  }

  void forward(const WorkingRows& work, Index present) const override {
    [[maybe_unused]] const FlushSubnormals flush;
    for (Index p = 0; p < panel_count_; ++p) {
      const Index needed = min((p + 1) * block_ + shape_.lower, rows_);
      if (present < needed) {
        const Index end = min(needed + rows_fetched, rows_);
        read(work, std::exchange(present, end), end);
      }
      double* y = work.rows + p * block_ * work.width;
      work.width == 1 ? forward_one(panels_[p], y) : forward_many(panels_[p], y, work.width);
    }
  }

  void backward(const WorkingRows& work) const override {
    [[maybe_unused]] const FlushSubnormals flush;
    Index unwritten = shape_.pivots;
    for (Index p = panel_count_ - 1; p >= 0; --p) {
      const Index first = p * block_;
      double* y = work.rows + first * work.width;
      work.width == 1 ? backward_one(panels_[p], shape_.definite, y)
                      : backward_many(panels_[p], shape_.definite, y, work.width);
      if (p == 0 || unwritten - first >= rows_fetched)
        move_rows<Direction::to_x>(shape_, work, first, std::exchange(unwritten, first));
    }
  }

 private:
  // A row that is swapped up brings its entries further right with it.
  void make_room_for_swaps(PanelFactors& panel, Index first, Index bottom) {
    Index lowest = -1;
    for (Index k = 0; k < block_; ++k) {
      if (swaps_[first + k] != k) lowest = max<Index>(lowest, swaps_[first + k]);
    }
    if (lowest < 0) return;
    panel.swaps = &swaps_[first];
    has_swapped_rows_ = true;
    reach_ = max(reach_, min(round_up(first + lowest + 1, lanes) + shape_.upper, columns_));
    window_.widen(first, bottom, reach_);
  }

  // Each has the sign of its entry in the matrix, and is not what rounding left of that.
  [[nodiscard]] bool pivots_are_definite(Index first) const {
    bool safe = true;
    for (Index i = first; i < min(first + block_, shape_.order); ++i) {
      const double ratio = a_.diagonal(0)[shape_.in_matrix(i)] * inverse_pivots_[i];
      safe = safe && ratio > 0 && ratio < 1 / smallest_safe_pivot;
    }
    return safe;
  }

  // The multipliers are small, so a pivot's rounding error goes with the entries of U above it.
  [[nodiscard]] bool pivots_are_safe(Index first) {
    const Panel rows{panel_rows_, block_};
    Doubles unsafe{};
    for (Index s = 0; s < block_ / lanes; ++s) {
      auto sums = load<Doubles>(&column_sums_[first + s * lanes]);
      for (Index k = 0; k < (s + 1) * lanes; ++k)
        sums += only_between(abs(load<Doubles>(rows.at(s, k))), k - s * lanes, lanes);
      const Doubles ratios = sums * abs(load<Doubles>(&inverse_pivots_[first + s * lanes]));
      unsafe = ratios < 1 / smallest_safe_pivot ? unsafe : 1;
    }
    return greatest_lane(unsafe) == 0;
  }

  void find_rows_of_u(Index begin, Index end) {
    const PanelFactors& panel = panels_[done_ - 1];
    const Index next = done_ * block_, first = next - block_, left = next + begin * lanes;
    for (Index k = 0; panel.swaps != nullptr && k < block_; ++k) {
      swap_vectors(window_.at(first + k, left), window_.at(first + panel.swaps[k], left),
                   (end - begin) * lanes);
    }
    in_runs<widest_tile>(begin, end, [&]<Index Width>(Index s, Constant<Width>) {
      const Index column = next + s * lanes;
      auto* sums = reinterpret_cast<Doubles*>(&column_sums_[column]);
      solve_lower<Width>(
          panel.lower, [&](Index group) { return window_.vectors(first + group * lanes, column); },
          panel.upper.vectors(s),
          [&](RegisterTile<Width>& tile) __attribute__((always_inline)) {
            tile.for_each([&](Doubles& value, Index, Index j) { sums[j] += abs(value); });
          });
    });
  }

  void update_strip(Index begin, Index end) {
    const PanelFactors& panel = panels_[done_ - 1];
    const Index block = block_, next = done_ * block;
    const Panel lower = panel.lower.from(block / lanes);
    const Panel upper =
        shape_.definite ? Panel{panel_rows_, block}.from(block / lanes) : panel.upper;
    const Index groups = shape_.definite ? min(end, panel.lower_slices) : panel.lower_slices;
    for (Index g = 0; g < groups; ++g) {
      const Vectors rows = window_.vectors(next + g * lanes, next);
      const auto update_run = [&]<Index Width>(Index s,
                                               Constant<Width>) __attribute__((always_inline)) {
        // Only a wide window has left the nearest caches.
        if (block > 16) prefetch_tile<Width>(rows.from(0, s));
        update_tile<Width>(rows.from(0, s), lower.numbers(g), upper.vectors(s), block);
      };
      in_runs<widest_tile>(shape_.definite ? max(begin, g) : begin, end, update_run);
    }
  }

  BandView a_;
  WideShape shape_;
  Index block_, panel_count_, columns_, rows_;
  Window window_;
  double* panel_rows_;   // see PanelFactoring
  double* column_sums_;  // of the sizes of U's entries
  PanelFactors* panels_;
  std::int32_t* swaps_;
  double* inverse_pivots_;
  double* next_lower_;
  double* next_upper_;
  Index done_ = 0;   // panels
  Index reach_ = 0;  // the end of the columns that they change
  bool has_multipliers_ = true, has_swapped_rows_ = false;
};

std::unique_ptr<WideFront> make_front(const BandPattern& pattern, const WideShape& shape,
                                      double* kept, double* working) {
  return std::make_unique<BlockedFront>(pattern, shape, Sizes(shape), kept, working);
}

}  // namespace

const WideFrontKernels& wide_front_table() {
  static constexpr WideFrontKernels table{lanes, memory_of, make_front};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
