#include <pybind11/stl.h>

#include <optional>
#include <vector>

#include "ehlcore/paqif.hpp"
#include "stacks.hpp"

namespace ehlcore::bindings {
namespace {

// A bound is one value, or one for each entry of b.
Bound bound_of(const Array& bound, const Array& b) {
  require(bound.size() == 1 || bound.size() == b.size(), "a bound does not match b");
  return {bound.data(), bound.size() == 1 ? 0 : 1};
}

py::tuple solve_lcp(Index lower, Index upper, const Array& ab, const Array& b, const Array& low,
                    const Array& high, const std::optional<Array>& start, bool single_pass,
                    Index partitions, int threads, bool cholesky, Communicator* comm) {
  const BandStack stack = stack_of(lower, upper, ab);
  const Index n = stack.first.n;
  require_sides(b, stack.count, n);
  require(!start || start->size() == b.size(), "x0 does not match b");
  const Bound lows = bound_of(low, b), highs = bound_of(high, b);
  const Index sides = b.shape(1);
  Array x = empty_like(b);
  const double* in = b.data();
  const double* guess = start ? start->data() : nullptr;
  double* out = x.mutable_data();
  std::vector<LcpReport> reports(stack.count * sides);
  {
    const Computation computation(comm);
    constexpr Index typical_solves = 8;
    for_each_system(
        stack, typical_solves * sides, options_of(partitions, threads, cholesky, comm),
        [&](Index s, const AqifOptions& own) {
          for (Index k = s * sides; k < (s + 1) * sides; ++k) {
            const Lcp problem{stack[s], in + k * n, lows.from(k * n), highs.from(k * n)};
            reports[k] =
                paqif_solve(problem, guess != nullptr ? guess + k * n : nullptr, out + k * n,
                            single_pass ? LcpMethod::single_pass : LcpMethod::exact, own);
          }
        });
  }
  LcpReport worst{.converged = true};
  for (const LcpReport& report : reports) {
    worst = {std::max(worst.iterations, report.iterations),
             std::max(worst.residual, report.residual), worst.converged && report.converged,
             worst.ill_conditioned || report.ill_conditioned};
  }
  return py::make_tuple(x, worst.iterations, worst.residual, worst.converged,
                        worst.ill_conditioned);
}

}  // namespace

void bind_lcp(py::module_& module) { module.def("paqif_solve", solve_lcp); }

}  // namespace ehlcore::bindings
