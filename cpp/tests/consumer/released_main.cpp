// Uses every serial name in the headers of release 0.1.0. It must go on compiling as it is.

#include <array>
#include <cmath>
#include <ehlcore/aqif.hpp>
#include <ehlcore/deformation.hpp>
#include <ehlcore/paqif.hpp>
#include <ehlcore/runtime.hpp>

namespace {

using namespace ehlcore;
using Triple = std::array<double, 3>;

constexpr std::array<double, 9> ab = {0, -1, -1, 2, 2, 2, -1, -1, 0};
const BandView a{ab.data(), 3, 1, 1, 3};

bool is_near(const Triple& x, const Triple& y) {
  return std::abs(x[0] - y[0]) + std::abs(x[1] - y[1]) + std::abs(x[2] - y[2]) < 1e-14;
}

bool solves_linear_systems() {
  const Triple b = {1, 0, 1}, zeros{};
  Triple x{}, y{};
  SolveReport report = aqif_solve(a, b.data(), x.data(), 1, {1, 1, ReducedSolver::lu, nullptr});
  report |= AqifFactors(a, {.reduced = ReducedSolver::cholesky}).solve(b.data(), y.data(), 1);
  if (report.refined || report.pivoted || report.ill_conditioned) return false;
  if (!is_near(x, {1, 1, 1}) || !is_near(y, x)) return false;
  try {
    aqif_solve({.data = zeros.data(), .n = 3, .lower = 0, .upper = 0, .stride = 3}, b.data(),
               x.data());
  } catch (const SingularMatrixError&) {
    return true;
  }
  return false;
}

bool solves_a_complementarity_problem() {
  const Triple b = {1, -3, 2};
  const double lower = 0, upper = HUGE_VAL;
  const Lcp problem{a, b.data(), Bound{&lower, 0}.from(1), {.values = &upper, .stride = 0}};
  Triple x{}, smoothed{};
  const LcpReport report = paqif_solve(problem, nullptr, x.data(), LcpMethod::exact, {});
  return report.converged && !report.ill_conditioned && report.residual < 1e-14 &&
         is_near(x, {0.5, 0, 1}) &&
         paqif_solve(problem, nullptr, smoothed.data(), LcpMethod::single_pass).iterations == 1;
}

bool deforms() {
  const Triple pressure = {0, 1, 0};
  Triple line{}, point{};
  Deformation::line(3, 0.1, 1).apply(pressure.data(), line.data());
  Deformation::point(1, 3, 0.1, 0.1, 1, Deformation::Symmetry::none)
      .apply(pressure.data(), point.data());
  return line[1] > line[0] && point[1] > point[0] && point[0] > 0;
}

bool describes_itself() {
  return a(1, 0) == -1 && a.diagonal(0)[1] == 2 && a.row_begin(2) == 1 && a.row_end(0) == 2 &&
         a.column_begin(2) == 1 && a.column_end(0) == 2 && !instruction_set().empty() &&
         !available_instruction_sets().empty() && (has_openmp() || default_threads() == 1);
}

}  // namespace

int main() {
  const InterruptScope scope([] {});
  const bool solves = solves_linear_systems() && solves_a_complementarity_problem();
  return solves && deforms() && describes_itself() ? 0 : 1;
}
