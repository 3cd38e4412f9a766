#include "newton/v_cycle.hpp"

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// A piece of a line has an even number of nodes. One at an end may reach beyond the line for that.
Index first_of_piece(const Slabs& slabs) {
  if (slabs.chain.has_previous()) return slabs.own_begin() - 1;
  return slabs.chain.has_next() ? -(slabs.own_end() % 2) : 0;
}

// The more ranks, the longer their messages take beside their share of the work.
Index rows_of_last_level(const Chain& chain) {
  return chain.is_distributed() ? std::min(8 * chain.size(), 64) : 1;
}

Slabs::Rows rows_of(const MultigridLevel& level, float* field) {
  return {field, level.rows, level.stride};
}

std::array<float*, 6> matrix_of(const MultigridLevel& level) {
  const Outflows<float*>& to = level.outflows;
  return {to.west, to.east, to.south, to.north, level.leak, level.centre};
}

}  // namespace

VCycle::VCycle(Index rows, const Slabs& slabs, int threads)
    : slabs_(slabs), kernels_(EHLCORE_DISPATCH(multigrid_table())) {
  for (;; rows = ceil_div(rows, 2)) {
    levels_.push_back(make_level(rows, threads));
    if (rows <= rows_of_last_level(slabs.chain)) break;
  }
  if (slabs.chain.is_distributed() && !slabs.chain.has_previous())
    coarsest_ = std::make_unique<VCycle>(rows, Slabs::whole(slabs.total()), threads);
}

VCycle::Level VCycle::make_level(Index rows, int threads) const {
  const Index lanes = kernels_.lanes;
  constexpr Index field_count = 8, widest_vector = 16;
  Level level;
  const Index nx = slabs_.held(), line_start = first_of_piece(slabs_);
  const WzShape line{round_up(slabs_.own_end() - line_start, 2), 1};
  const Index stride = round_up(nx + 2, widest_vector);
  Index factor_size = 0;
  for (const Index parity : {even, odd}) {
    for (Index first = parity; first < rows; first += 2 * lanes) {
      level.groups.at(parity).push_back(
          {first, std::min(lanes, ceil_div(rows - first, 2)), factor_size});
      factor_size += line.factor_size() * lanes;
    }
  }
  level.threads = threads_for(threads, 8 * rows * nx);
  level.factors = Buffer<float>(factor_size);
  const Index field_size = (rows + 2) * stride;
  level.fields = Buffer<float>(field_count * field_size);
  parallel_for(field_count, level.threads, [&](Index k) {
    std::fill_n(level.fields.data() + k * field_size, field_size, 0.0F);
  });
  const auto field = [&](Index k) { return level.fields.data() + k * field_size + stride; };
  level.view = {rows,
                stride,
                nx,
                line,
                line_start,
                {field(0), field(1), field(2), field(3)},
                field(4),
                field(5),
                field(6),
                field(7),
                level.factors.data()};
  return level;
}

void VCycle::update() {
  for (auto level = levels_.begin(); level != levels_.end(); ++level) {
    check_interrupt();
    const bool is_last = level + 1 == levels_.end();
    if (is_last && slabs_.chain.is_distributed()) return update_on_first_rank();
    for (const Parity parity : {even, odd}) factor(*level, parity);
    if (is_last) break;
    const MultigridLevel& coarse = (level + 1)->view;
    parallel_for(coarse.rows, level->threads,
                 [&](Index j) { kernels_.coarsen(level->view, j, coarse); });
  }
}

void VCycle::update_on_first_rank() const {
  const MultigridLevel &own = levels_.back().view, &whole = coarsest_ ? coarsest_->finest() : own;
  const std::array from = matrix_of(own), to = matrix_of(whole);
  for (std::size_t k = 0; k < from.size(); ++k)
    slabs_.gather(rows_of(own, from.at(k)), rows_of(whole, to.at(k)));
  if (coarsest_) coarsest_->update();
}

void VCycle::solve_on_first_rank() const {
  const MultigridLevel &own = levels_.back().view, &whole = coarsest_ ? coarsest_->finest() : own;
  slabs_.gather(rows_of(own, own.rhs), rows_of(whole, whole.rhs));
  if (coarsest_) coarsest_->solve();
  slabs_.scatter(rows_of(whole, whole.solution), rows_of(own, own.solution));
}

void VCycle::factor(Level& level, Parity parity) const {
  const std::vector<LineGroup>& groups = level.groups.at(parity);
  const Index lanes = kernels_.lanes, lines = std::ssize(groups) * lanes;
  std::vector<float> corners(4 * lines);
  parallel_for(std::ssize(groups), level.threads, [&](Index g) {
    Scratch memory((4 + level.view.line.matrix_size()) * lanes / 2);
    auto* corner = reinterpret_cast<float*>(memory.data());
    kernels_.factor(level.view, groups[g], corner, corner + 4 * lanes);
    for (Index k = 0; k < 4; ++k)
      std::copy_n(corner + k * lanes, lanes, corners.data() + k * lines + g * lanes);
  });
  if (lines > 0) level.ends.at(parity) = LineEnds(std::move(corners), slabs_.chain);
}

void VCycle::relax(const Level& level, Parity parity, bool from_zero) const {
  if (slabs_.chain.is_distributed()) return relax_across_ranks(level, parity, from_zero);
  const std::vector<LineGroup>& groups = level.groups.at(parity);
  const Index lanes = kernels_.lanes, size = level.view.line.size * lanes;
  // Both ends of every line are zero, so a group can be finished while it is in cache.
  parallel_for(std::ssize(groups), level.threads, [&](Index g) {
    Scratch memory(size / 2);
    auto* packed = reinterpret_cast<float*>(memory.data());
    kernels_.forward(level.view, groups[g], from_zero, packed);
    for (float* end : {packed, packed + size - lanes}) std::fill_n(end, lanes, 0.0F);
    kernels_.backward(level.view, groups[g], packed);
  });
}

void VCycle::relax_across_ranks(const Level& level, Parity parity, bool from_zero) const {
  const std::vector<LineGroup>& groups = level.groups.at(parity);
  const Index lanes = kernels_.lanes, size = level.view.line.size * lanes,
              lines = std::ssize(groups) * lanes;
  Scratch memory(std::ssize(groups) * size / 2 + lines);
  auto* packed = reinterpret_cast<float*>(memory.data());
  float* ends = packed + std::ssize(groups) * size;
  parallel_for(std::ssize(groups), level.threads, [&](Index g) {
    kernels_.forward(level.view, groups[g], from_zero, packed + g * size);
    std::copy_n(packed + g * size, lanes, ends + g * lanes);
    std::copy_n(packed + (g + 1) * size - lanes, lanes, ends + lines + g * lanes);
  });
  level.ends.at(parity).solve(ends);
  parallel_for(std::ssize(groups), level.threads, [&](Index countdown) {
    const Index g = std::ssize(groups) - 1 - countdown;  // the last are still in cache
    std::copy_n(ends + g * lanes, lanes, packed + g * size);
    std::copy_n(ends + lines + g * lanes, lanes, packed + (g + 1) * size - lanes);
    kernels_.backward(level.view, groups[g], packed + g * size);
  });
}

void VCycle::cycle(std::size_t depth) const {
  const Level& level = levels_[depth];
  if (depth + 1 == levels_.size())
    return slabs_.chain.is_distributed() ? solve_on_first_rank() : relax(level, even, true);
  const MultigridLevel& fine = level.view;
  const MultigridLevel& coarse = levels_[depth + 1].view;
  relax(level, odd, true);
  parallel_for(coarse.rows, level.threads,
               [&](Index j) { kernels_.restrict_residual(fine, j, coarse); });
  cycle(depth + 1);
  parallel_for(coarse.rows, level.threads, [&](Index j) {
    std::copy_n(coarse.solution + j * fine.stride, fine.stride,
                fine.solution + 2 * j * fine.stride);
  });
  relax(level, odd, false);
  relax(level, even, false);
}

}  // namespace ehlcore
