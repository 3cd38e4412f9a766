#include <pybind11/stl.h>

#include <cmath>
#include <optional>
#include <vector>

#include "ehlcore/paqif.hpp"
#include "lcp/lcp_kernels.hpp"
#include "plain_call.hpp"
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

// A bound that is None, one number, or a plain vector. For anything else it has no values.
class PlainBound {
 public:
  PlainBound(PyObject* value, Index n, double for_none) : array_(value, false), number_(for_none) {
    if (PyFloat_Check(value)) {
      number_ = PyFloat_AS_DOUBLE(value);
    } else if (plain_count(value) >= 0) {
      number_ = static_cast<double>(plain_count(value));
    } else if (value != Py_None) {
      bound_ = {array_.ndim() == 1 && array_.rows() == n ? array_.data() : nullptr, 1};
    }
  }
  PlainBound(const PlainBound&) = delete;
  PlainBound& operator=(const PlainBound&) = delete;

  [[nodiscard]] const Bound& get() const { return bound_; }

 private:
  PlainArray array_;
  double number_;
  Bound bound_{&number_, 0};
};

py::array new_mask(Py_intptr_t n) {
  const auto& numpy = py::detail::npy_api::get();
  PyObject* made =
      numpy.PyArray_NewFromDescr_(numpy.PyArray_Type_, py::dtype::of<bool>().release().ptr(), 1, &n,
                                  nullptr, nullptr, 0, nullptr);
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::array>(made);
}

// A time step takes less time than Python needs to inspect its arguments. This takes (l, u), ab, b,
// lower, upper, x0 and threads as they come if they are plain, and returns None for any others.
py::object solve_plain_lcp(PyObject* const* arguments) {
  const PlainBand band(arguments[0], arguments[1], arguments[6]);
  if (!band.is_plain()) return py::none();
  const Index n = band.view().n;
  const PlainArray b(arguments[2], false), x0(arguments[5], false);
  const PlainBound lower(arguments[3], n, -HUGE_VAL), upper(arguments[4], n, HUGE_VAL);
  const auto fits = [n](const PlainArray& array) { return array.ndim() == 1 && array.rows() == n; };
  if (!fits(b) || (!fits(x0) && arguments[5] != Py_None) || lower.get().values == nullptr ||
      upper.get().values == nullptr)
    return py::none();
  const Lcp problem{band.view(), b.data(), lower.get(), upper.get()};
  const double* start = fits(x0) ? x0.data() : nullptr;
  py::array x = b.empty_like(), active = new_mask(n);
  auto* out = static_cast<double*>(x.mutable_data());
  auto* marks = static_cast<bool*>(active.mutable_data());
  LcpReport report;
  {
    const Computation computation;
    report = paqif_solve(problem, start, out, LcpMethod::exact, band.options());
    lcp_kernels().mark_active(problem, out, marks);
  }
  return py::make_tuple(x, active, report.iterations, report.residual, report.converged,
                        report.ill_conditioned);
}

}  // namespace

void bind_lcp(py::module_& module) {
  module.def("paqif_solve", solve_lcp);
  define_raw<solve_plain_lcp, 7>(module, "paqif_solve_plain");
}

}  // namespace ehlcore::bindings
