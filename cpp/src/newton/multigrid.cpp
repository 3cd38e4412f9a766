// A plane's preconditioner: one V-cycle on the local Jacobian.

#include <cmath>
#include <optional>

#include "krylov/vector_kernels.hpp"
#include "newton/lumping.hpp"
#include "newton/preconditioner.hpp"
#include "newton/solid_lumps.hpp"
#include "newton/v_cycle.hpp"

namespace ehlcore {
namespace {

class Multigrid final : public Preconditioner<float> {
 public:
  explicit Multigrid(const Reynolds& reynolds)
      : reynolds_(reynolds),
        grid_(reynolds.grid()),
        kernels_(EHLCORE_DISPATCH(multigrid_table())),
        cycle_(grid_.ny - 1, reynolds.slabs(), reynolds.threads()) {}

  void update(const SolidContact* solid) override {
    if (solid != nullptr && !lumps_) lumps_.emplace(reynolds_);
    scale_ = reynolds_.axes().is_stretched() ? balancing_scale() : 1;
    reynolds_.for_rows([&](Index j) { assemble_row(j, solid); });
    cycle_.update();
  }

  void solve(RowFields<float> residual, RowFields<float> change) override {
    if (lumps_) lumps_->eliminate(residual);
    const MultigridLevel& top = cycle_.finest();
    // The axis row owns half a cell, so its equation counts half.
    reynolds_.for_rows([&](Index j) {
      vector_kernels<float>().combine(j == 0 ? scale_ / 2 : scale_, residual.oil + j * grid_.nx, 0,
                                      top.rhs + j * top.stride, grid_.nx);
    });
    cycle_.solve();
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
    kernels_.assemble(grid_, reynolds_.balanced(), row, scale_, j, cycle_.finest());
  }

  const Reynolds& reynolds_;
  Grid grid_;
  const MultigridKernels& kernels_;
  VCycle cycle_;
  double spread_ = relative_spread(reynolds_);
  double scale_ = 1;
  std::optional<SolidLumps> lumps_;
};

}  // namespace

std::unique_ptr<Preconditioner<float>> multigrid_preconditioner(const Reynolds& reynolds) {
  return std::make_unique<Multigrid>(reynolds);
}

}  // namespace ehlcore
