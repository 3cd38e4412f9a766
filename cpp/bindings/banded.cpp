#include <pybind11/stl.h>

#include <atomic>
#include <optional>
#include <vector>

#include "banded/factored_matrix.hpp"
#include "stacks.hpp"

namespace ehlcore::bindings {
namespace {

// Returns x, and whether any system was ill-conditioned.
template <class Solve>
py::tuple solve_each(const BandStack& stack, const Array& b, const AqifOptions& options,
                     bool is_unfactored, const Solve& solve) {
  require_sides(b, stack.count, stack.first.n);
  Array x = empty_like(b);
  const Index sides = b.shape(1), size = sides * stack.first.n;
  const double* in = b.data();
  double* out = x.mutable_data();
  std::atomic<bool> ill_conditioned = false;
  {
    const Computation computation(options.comm);
    const std::vector<char> solved = is_unfactored && sides == 1
                                         ? solve_across_systems(stack, in, out, options)
                                         : std::vector<char>();
    for_each_system(stack, sides, options, [&](Index s, const AqifOptions& own) {
      if (!solved.empty() && solved[s] != 0) return;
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
      stack, b, options_of(partitions, threads, cholesky, comm), true,
      [&](Index s, const double* in, double* out, Index sides, const AqifOptions& own) {
        return aqif_solve(stack[s], in, out, sides, own);
      });
}

// A small solve takes less time than Python needs to inspect its arguments. This takes the plainest
// ones as they come, and returns None for any others.
py::object solve_plain(const py::handle& l_and_u, const py::handle& any_ab, const py::handle& any_b,
                       const py::handle& threads) {
  const auto count = [](const py::handle& value) -> Index {
    int overflow = 0;
    return PyLong_CheckExact(value.ptr()) ? PyLong_AsLongAndOverflow(value.ptr(), &overflow) : -1;
  };
  const auto is_plain = [](const py::handle& value, Index ndim) {
    const auto array = py::reinterpret_borrow<py::array>(value);
    return Py_IS_TYPE(value.ptr(), py::detail::npy_api::get().PyArray_Type_) &&
           Array::check_(value) && array.ndim() == ndim &&
           reinterpret_cast<std::uintptr_t>(array.data()) % alignof(double) == 0;
  };
  if (!PyTuple_CheckExact(l_and_u.ptr()) || py::len(l_and_u) != 2 || !is_plain(any_ab, 2) ||
      !is_plain(any_b, 1))
    return py::none();
  const auto ab = py::reinterpret_borrow<Array>(any_ab), b = py::reinterpret_borrow<Array>(any_b);
  const Index lower = count(PyTuple_GET_ITEM(l_and_u.ptr(), 0)),
              upper = count(PyTuple_GET_ITEM(l_and_u.ptr(), 1));
  const Index n = b.size(), allowed = threads.is_none() ? 0 : count(threads);
  constexpr Index usual_threads = 256;
  if (lower < 0 || upper < 0 || ab.shape(0) - 1 - lower != upper || ab.shape(1) != n ||
      allowed < (threads.is_none() ? 0 : 1) || allowed > usual_threads)
    return py::none();
  Array x(n);
  double* out = x.mutable_data();
  SolveReport report;
  {
    const Computation computation;
    report = aqif_solve({ab.data(), n, lower, upper, n}, b.data(), out, 1,
                        {.threads = static_cast<int>(allowed)});
  }
  return py::make_tuple(x, report.ill_conditioned);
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
    return solve_each(stack_, b, options_, false,
                      [&](Index s, const double* in, double* out, Index sides, const AqifOptions&) {
                        return factor(s).solve(in, out, sides);
                      });
  }

  [[nodiscard]] Array matrices() const {
    require(options_.comm == nullptr, "each rank has only a part of the matrices");
    const BandView& shape = stack_.first;
    Array ab({stack_.count, shape.lower + shape.upper + 1, shape.n});
    std::fill_n(ab.mutable_data(), ab.size(), 0.0);
    for (Index s = 0; s < stack_.count && shape.n > 0; ++s) {
      const BandView& a = factor(s).matrix();
      std::copy_n(a.data, (a.lower + a.upper + 1) * a.n, ab.mutable_data(s, shape.upper - a.upper));
    }
    return ab;
  }

 private:
  [[nodiscard]] const FactoredMatrix& factor(Index s) const {
    const std::optional<FactoredMatrix>& one = factors_[s];
    if (!one) throw std::logic_error("a system was not factored");
    return *one;
  }

  BandStack stack_;
  AqifOptions options_;
  std::vector<std::optional<FactoredMatrix>> factors_;
};

}  // namespace

void bind_banded(py::module_& module) {
  module.def("aqif_solve", solve);
  module.def("aqif_solve_plain", solve_plain);
  py::class_<FactorStack>(module, "FactorStack")
      .def(py::init<Index, Index, const Array&, Index, int, bool, Communicator*>(),
           py::keep_alive<1, 8>())
      .def("solve", &FactorStack::solve)
      .def("matrices", &FactorStack::matrices);
}

}  // namespace ehlcore::bindings
