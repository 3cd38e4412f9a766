// One V-cycle on the local Jacobian, coarsening in y alone. Solving the odd rows leaves a residual
// on the even rows only, which is the coarse right-hand side; solving them again, once the even
// rows are corrected, interpolates. So the cycle needs no transfer operators.

#include <array>
#include <cmath>
#include <optional>
#include <vector>

#include "krylov/vector_kernels.hpp"
#include "newton/line_ends.hpp"
#include "newton/lumping.hpp"
#include "newton/multigrid_kernels.hpp"
#include "newton/preconditioner.hpp"
#include "newton/solid_lumps.hpp"

namespace ehlcore {
namespace {

enum Parity : std::uint8_t { even, odd };

struct Level {
  MultigridLevel view{};
  std::array<std::vector<LineGroup>, 2> groups;
  std::array<LineEnds, 2> ends;
  Buffer<float> fields;
  Buffer<float> factors;
  int threads = 1;
};

Level make_level(Index rows, const Slabs& slabs, Index lanes, int threads) {
  constexpr Index field_count = 8, widest_vector = 16;
  Level level;
  // A piece has an even number of nodes. One at an end of the line may reach beyond it for that.
  const Index nx = slabs.held(), line_start = slabs.chain.has_previous() ? slabs.own_begin() - 1
                                              : slabs.chain.has_next()   ? -(slabs.own_end() % 2)
                                                                         : 0;
  const WzShape line{round_up(slabs.own_end() - line_start, 2), 1};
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

class Multigrid final : public Preconditioner<float> {
 public:
  explicit Multigrid(const Reynolds& reynolds)
      : reynolds_(reynolds), grid_(reynolds.grid()), kernels_(EHLCORE_DISPATCH(multigrid_table())) {
    for (Index rows = grid_.ny - 1;; rows = ceil_div(rows, 2)) {
      levels_.push_back(make_level(rows, reynolds.slabs(), kernels_.lanes, reynolds.threads()));
      if (rows == 1) break;
    }
  }

  void update(const SolidContact* solid) override {
    if (solid != nullptr && !lumps_) lumps_.emplace(reynolds_);
    scale_ = reynolds_.axes().is_stretched() ? balancing_scale() : 1;
    reynolds_.for_rows([&](Index j) { assemble_row(j, solid); });
    for (auto level = levels_.begin(); level != levels_.end(); ++level) {
      check_interrupt();
      for (const Parity parity : {even, odd}) factor(*level, parity);
      if (level + 1 == levels_.end()) break;
      const MultigridLevel& coarse = (level + 1)->view;
      parallel_for(coarse.rows, level->threads,
                   [&](Index j) { kernels_.coarsen(level->view, j, coarse); });
    }
  }

  void solve(RowFields<float> residual, RowFields<float> change) override {
    if (lumps_) lumps_->eliminate(residual);
    const MultigridLevel& top = levels_.front().view;
    // The axis row owns half a cell, so its equation counts half.
    reynolds_.for_rows([&](Index j) {
      vector_kernels<float>().combine(j == 0 ? scale_ / 2 : scale_, residual.oil + j * grid_.nx, 0,
                                      top.rhs + j * top.stride, grid_.nx);
    });
    cycle(0);
    parallel_for(grid_.ny, reynolds_.threads(), [&](Index j) {
      std::copy_n(top.solution + j * top.stride, grid_.nx, change.oil + j * grid_.nx);
    });
    reynolds_.slabs().clear_ghosts(change.oil, grid_.ny);
    if (!lumps_) return;
    lumps_->substitute(residual.solid, change);
    reynolds_.slabs().clear_ghosts(change.solid, grid_.ny);
  }

 private:
  // The flows in the far corners can be 1e30 times those in the contact, and a pivot is the product
  // of two. This centres their range on 1, so that both fit in single precision.
  [[nodiscard]] double balancing_scale() const {
    const ReynoldsFields& f = reynolds_.fields();
    const Index corner = (grid_.ny - 1) * grid_.nx;
    const Chain& chain = reynolds_.slabs().chain;
    const double own =
        std::pow(f.root_fluidity[corner], 2) * std::pow(f.film[corner], 3) / (grid_.hx * grid_.hy);
    const double flow = chain.sum(chain.has_previous() ? 0 : own);
    return std::isnormal(flow) ? std::ldexp(1.0, -std::ilogb(flow) / 2) : 1;
  }

  void assemble_row(Index j, const SolidContact* solid) {
    const Index nx = grid_.nx;
    Scratch memory(5 * nx);
    double* m = memory.data();
    const LocalRow row{{m, m + nx, m + 2 * nx, m + 3 * nx}, m + 4 * nx};
    const double compliance = reynolds_.compliance() * std::sqrt(grid_.y.width[j]);
    LocalWedge wedge{1, lumping * spread_ * compliance};
    if (lumps_ && solid != nullptr)
      wedge.compliances = lumps_->update_row(*solid, j, wedge.compliance);
    reynolds_.local_jacobian(j, wedge, row);
    kernels_.assemble(grid_, reynolds_.balanced(), row, scale_, j, levels_.front().view);
  }

  void factor(Level& level, Parity parity) const {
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
    if (lines > 0) level.ends.at(parity) = LineEnds(std::move(corners), reynolds_.slabs().chain);
  }

  void relax(const Level& level, Parity parity, bool from_zero) const {
    if (reynolds_.slabs().chain.is_distributed())
      return relax_across_ranks(level, parity, from_zero);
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

  void relax_across_ranks(const Level& level, Parity parity, bool from_zero) const {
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

  void cycle(std::size_t depth) const {
    const Level& level = levels_[depth];
    if (depth + 1 == levels_.size()) return relax(level, even, true);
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

  const Reynolds& reynolds_;
  Grid grid_;
  const MultigridKernels& kernels_;
  std::vector<Level> levels_;
  double spread_ = relative_spread(reynolds_);
  double scale_ = 1;
  std::optional<SolidLumps> lumps_;
};

}  // namespace

std::unique_ptr<Preconditioner<float>> multigrid_preconditioner(const Reynolds& reynolds) {
  return std::make_unique<Multigrid>(reynolds);
}

}  // namespace ehlcore
