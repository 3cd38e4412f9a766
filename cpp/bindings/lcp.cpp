#include <pybind11/stl.h>

#include <cmath>
#include <optional>
#include <vector>

#include "ehlcore/paqif.hpp"
#include "lcp/lcp_kernels.hpp"
#include "plain_arguments.hpp"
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

// The values of a vector of n doubles that needs no conversion, or null.
const double* plain_vector(const py::handle& value, Index n) {
  if (!is_plain_array(value, 1)) return nullptr;
  const auto array = py::reinterpret_borrow<Array>(value);
  return array.shape(0) == n ? array.data() : nullptr;
}

// `number` comes in as the value for None, and keeps a bound that is one number.
Bound plain_bound(const py::handle& value, Index n, double& number) {
  if (PyFloat_Check(value.ptr())) {
    number = PyFloat_AS_DOUBLE(value.ptr());
  } else if (plain_count(value) >= 0) {
    number = static_cast<double>(plain_count(value));
  } else if (!value.is_none()) {
    return {plain_vector(value, n), 1};
  }
  return {&number, 0};
}

// A time step takes less time than Python needs to inspect its arguments. This takes the plainest
// ones as they come, and returns None for any others.
py::object solve_plain_lcp(const py::handle& l_and_u, const py::handle& ab, const py::handle& b,
                           const py::handle& lower, const py::handle& upper, const py::handle& x0,
                           const py::handle& threads) {
  const std::optional<PlainSystem> system = plain_system(l_and_u, ab, b, threads);
  if (!system) return py::none();
  const Index n = system->a.n;
  double lowest = -HUGE_VAL, highest = HUGE_VAL;
  const Lcp problem{system->a, system->b, plain_bound(lower, n, lowest),
                    plain_bound(upper, n, highest)};
  const double* start = plain_vector(x0, n);
  if (problem.lower.values == nullptr || problem.upper.values == nullptr ||
      (start == nullptr && !x0.is_none()))
    return py::none();
  auto x = new_vector<double>(n);
  auto active = new_vector<bool>(n);
  double* out = x.mutable_data();
  bool* marks = active.mutable_data();
  LcpReport report;
  {
    const Computation computation;
    report = paqif_solve(problem, start, out, LcpMethod::exact, {.threads = system->threads});
    lcp_kernels().mark_active(problem, out, marks);
  }
  return py::make_tuple(x, active, report.iterations, report.residual, report.converged,
                        report.ill_conditioned);
}

}  // namespace

void bind_lcp(py::module_& module) {
  module.def("paqif_solve", solve_lcp);
  module.def("paqif_solve_plain", solve_plain_lcp);
}

}  // namespace ehlcore::bindings
