#include "banded/wide/two_ended_factors.hpp"

#include <atomic>
#include <vector>

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

using Fronts = std::span<const std::unique_ptr<WideFront>>;

const WideFrontKernels& kernels() { return EHLCORE_DISPATCH(wide_front_table()); }

// A longer block passes over the window less often, but multiplies more zeros.
Index block_for(Index lower, Index upper) {
  Index block = 8;
  for (const Index width : {96, 320, 640}) block *= lower * upper >= width * width ? 2 : 1;
  return block;
}

// In rough nanoseconds.
Index work_of_row(const WideShape& shape) {
  return 20 + shape.lower + shape.upper + shape.lower * shape.upper / (shape.definite ? 100 : 50);
}

// Each front on its own thread. They pause now and then, in case one has failed or is interrupted.
bool eliminate_apart(Fronts fronts, int threads) {
  constexpr Index work_between_pauses = 10'000'000;
  const WideShape& shape = fronts[0]->shape();
  const Index panels = ceil_div(work_between_pauses, shape.block * work_of_row(shape));
  std::atomic<bool> safe = true;
  while (safe && !std::ranges::all_of(fronts, &WideFront::is_finished)) {
    check_interrupt();
    parallel_for(std::ssize(fronts), threads, [&](Index f) {
      WideFront& front = *fronts[f];
      for (Index p = 0; p < panels && safe && !front.is_finished(); ++p) {
        if (front.factor_panel()) {
          front.update(0, front.trailing_columns());
        } else {
          safe = false;
        }
      }
    });
  }
  return safe;
}

// The fronts keep step, and all threads share their updates.
bool eliminate_together(Fronts fronts, int threads) {
  constexpr Index strip = 48;
  std::atomic<bool> safe = true;
  while (!std::ranges::all_of(fronts, &WideFront::is_finished)) {
    check_interrupt();
    for (const std::unique_ptr<WideFront>& front : fronts) front->fetch(threads);
    std::array<Index, 2> columns{};
    parallel_for(std::ssize(fronts), threads, [&](Index f) {
      if (fronts[f]->is_finished()) return;
      if (!fronts[f]->factor_panel()) safe = false;
      columns.at(f) = fronts[f]->trailing_columns();
    });
    if (!safe) return false;
    const Index first_strips = ceil_div(columns[0], strip);
    parallel_for(first_strips + ceil_div(columns[1], strip), threads, [&](Index task) {
      const Index f = task < first_strips ? 0 : 1, begin = (task - f * first_strips) * strip;
      fronts[f]->update(begin, std::min(begin + strip, columns.at(f)));
    });
  }
  return true;
}

// Either way every entry meets the same arithmetic.
bool eliminate(Fronts fronts, int allowed_threads) {
  const WideShape& shape = fronts[0]->shape();
  const Index count = std::ssize(fronts), work = count * work_of_row(shape);
  // Threads that are already awake repay far less work than threads_for() asks.
  const int sharing = threads_for(allowed_threads, 4 * shape.block * work);
  if (sharing > count) return eliminate_together(fronts, sharing);
  const int threads = threads_for(allowed_threads, shape.pivots * work);
  return eliminate_apart(fronts, std::min(threads, static_cast<int>(count)));
}

// The middle, and then the two ends if they are worth having. What they leave the middle is as wide
// as swaps can make it.
std::vector<WideShape> plan(const BandView& a, bool definite) {
  constexpr Index least_work_for_two = 80'000;
  const Index lower = round_up(a.lower, kernels().lanes),
              upper = round_up(a.upper, kernels().lanes);
  const Index block = block_for(lower, upper), between = std::max(lower + upper, block);
  const WideShape whole{0, 1, a.n, a.n, lower, upper, block, definite};
  if (a.n < 2 * (between + block) || a.n * work_of_row(whole) < least_work_for_two) return {whole};
  const Index blocks = (a.n - between) / block, bottom = blocks / 2 * block;
  const Index top = blocks * block - bottom, rest = a.n - top - bottom;
  const Index widest = definite ? lower : lower + upper;
  return {{top, 1, rest, rest, widest, widest, block, definite, true},
          {0, 1, top + between, top, lower, upper, block, definite},
          {a.n - 1, -1, bottom + between, bottom, upper, lower, block, definite}};
}

}  // namespace

TwoEndedFactors::TwoEndedFactors(const BandPattern& pattern, bool definite, int allowed_threads) {
  std::vector<WideShape> shapes = plan(pattern.band, definite);
  // One block for all fronts: an allocator keeps that for the next call, but not several.
  std::array<FrontMemory, 4> starts;
  for (std::size_t f = 0; f < shapes.size(); ++f) {
    const FrontMemory own = kernels().memory(shapes[f]);
    starts.at(f + 1) = {starts.at(f).kept + own.kept, starts.at(f).working + own.working};
  }
  memory_ = FactorMemory(starts.at(shapes.size()).kept);
  Scratch working(in_huge_pages(starts.at(shapes.size()).working));
  const auto make = [&](std::size_t f) {
    return kernels().make(pattern, shapes[f], memory_.data() + starts.at(f).kept,
                          working.data() + starts.at(f).working);
  };
  if (shapes.size() > 1) {
    ends_ = {make(1), make(2)};
    if (!eliminate(ends_, allowed_threads)) return;
    shapes[0].upper = std::max(shapes[1].upper, ends_[0]->trailing_columns());
    shapes[0].lower = std::max(shapes[1].lower, ends_[1]->trailing_columns());
  }
  middle_ = make(0);
  middle_->fetch(threads_for(allowed_threads, shapes[0].lower * shapes[0].upper));
  for (const std::unique_ptr<WideFront>& end : ends()) middle_->take_over(*end);
  safe_ = eliminate({&middle_, 1}, allowed_threads);
}

bool TwoEndedFactors::has_swapped_rows() const {
  return middle_->has_swapped_rows() || std::ranges::any_of(ends(), &WideFront::has_swapped_rows);
}

void TwoEndedFactors::solve(const Sides& sides, int threads) const {
  const Index width = sides.count == 1 ? 1 : round_up(sides.count, kernels().lanes),
              fronts = std::ssize(ends());
  Index rows = middle_->shape().columns();
  for (const std::unique_ptr<WideFront>& end : ends()) rows += end->shape().columns();
  Scratch work(in_huge_pages(rows * width));
  const WorkingRows middle{sides, width, work.data()};
  const auto rows_of = [&](Index f) {
    const Index before = middle_->shape().columns() + f * ends_[0]->shape().columns();
    return WorkingRows{sides, width, middle.rows + before * width};
  };
  // Calls copy(its row, the middle's) for the first `shared` rows beyond the pivots of front f.
  const auto for_shared_rows = [&](Index f, Index shared, const auto& copy) {
    const WideShape& shape = ends_.at(f)->shape();
    double* own = rows_of(f).rows;
    for (Index i = shape.pivots; i < shape.pivots + shared; ++i)
      copy(own + i * width, middle.rows + (shape.in_matrix(i) - middle_->shape().first) * width);
  };

  threads = std::min(threads, 2);
  parallel_for(fronts, threads, [&](Index f) { ends_.at(f)->forward(rows_of(f), 0); });
  const Index present = fronts > 0 ? middle_->shape().columns() : 0;
  middle_->read(middle, 0, present);
  for (Index f = 0; f < fronts; ++f) {
    for_shared_rows(f, ends_.at(f)->shape().lower,
                    [&](const double* own, double* shared) { std::copy_n(own, width, shared); });
  }
  middle_->forward(middle, present);
  middle_->backward(middle);
  parallel_for(fronts, threads, [&](Index f) {
    for_shared_rows(f, ends_.at(f)->trailing_columns(),
                    [&](double* own, const double* shared) { std::copy_n(shared, width, own); });
    ends_.at(f)->backward(rows_of(f));
  });
}

}  // namespace ehlcore
