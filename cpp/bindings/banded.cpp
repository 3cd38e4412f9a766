// Every array here is a stack. `ab` is (systems, l + u + 1, n), `b` is (systems, sides, n).

#include <pybind11/stl.h>

#include <atomic>
#include <optional>
#include <vector>

#include "banded/stack.hpp"
#include "common.hpp"
#include "ehlcore/paqif.hpp"

namespace ehlcore::bindings {
namespace {

BandStack stack_of(Index lower, Index upper, const Array& ab) {
  require(ab.ndim() == 3 && lower >= 0 && upper >= 0 && ab.shape(1) == lower + upper + 1,
          "ab does not match (l, u)");
  return {{ab.data(), ab.shape(2), lower, upper, ab.shape(2)}, ab.shape(0)};
}

AqifOptions options_of(Index partitions, int threads, bool cholesky, Communicator* comm) {
  return {partitions, threads, cholesky ? ReducedSolver::cholesky : ReducedSolver::lu, comm};
}

void require_sides(const Array& b, Index systems, Index n) {
  require(b.ndim() == 3 && b.shape(0) == systems && b.shape(2) == n, "b does not match ab");
}

// Returns x, and whether any system was ill-conditioned.
template <class Solve>
py::tuple solve_each(const BandStack& stack, const Array& b, const AqifOptions& options,
                     const Solve& solve) {
  require_sides(b, stack.count, stack.first.n);
  Array x = empty_like(b);
  const Index sides = b.shape(1), size = sides * stack.first.n;
  const double* in = b.data();
  double* out = x.mutable_data();
  std::atomic<bool> ill_conditioned = false;
  {
    const Computation computation(options.comm);
    for_each_system(stack, sides, options, [&](Index s, const AqifOptions& own) {
      if (solve(s, in + s * size, out + s * size, sides, own).ill_conditioned)
        ill_conditioned = true;
    });
  }
  return py::make_tuple(x, ill_conditioned.load());
}

py::tuple solve(Index lower, Index upper, const Array& ab, const Array& b, Index partitions,
                int threads, bool cholesky, Communicator* comm) {
  const BandStack stack = stack_of(lower, upper, ab);
  return solve_each(
      stack, b, options_of(partitions, threads, cholesky, comm),
      [&](Index s, const double* in, double* out, Index sides, const AqifOptions& own) {
        return aqif_solve(stack[s], in, out, sides, own);
      });
}

class FactorStack {
 public:
  FactorStack(Index lower, Index upper, const Array& ab, Index partitions, int threads,
              bool cholesky, Communicator* comm)
      : stack_(stack_of(lower, upper, ab)),
        options_(options_of(partitions, threads, cholesky, comm)),
        factors_(stack_.count) {
    const Computation computation(comm);
    for_each_system(stack_, 1, options_,
                    [&](Index s, const AqifOptions& own) { factors_[s].emplace(stack_[s], own); });
    stack_.first.data = nullptr;
  }

  [[nodiscard]] py::tuple solve(const Array& b) const {
    return solve_each(stack_, b, options_,
                      [&](Index s, const double* in, double* out, Index sides, const AqifOptions&) {
                        return factors_[s].value().solve(in, out, sides);
                      });
  }

 private:
  BandStack stack_;
  AqifOptions options_;
  std::vector<std::optional<AqifFactors>> factors_;
};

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

void bind_banded(py::module_& module) {
  module.def("aqif_solve", solve);
  module.def("paqif_solve", solve_lcp);
  py::class_<FactorStack>(module, "FactorStack")
      .def(py::init<Index, Index, const Array&, Index, int, bool, Communicator*>(),
           py::keep_alive<1, 8>())
      .def("solve", &FactorStack::solve);
}

}  // namespace ehlcore::bindings
