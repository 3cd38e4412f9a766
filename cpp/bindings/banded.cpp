#include <pybind11/stl.h>

#include <atomic>
#include <optional>
#include <vector>

#include "banded/factored_matrix.hpp"
#include "plain_call.hpp"
#include "quick_entry.hpp"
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

  // Returns None unless this is one matrix in one process, and `any_b` is plain.
  [[nodiscard]] py::object solve_plain(const py::handle& any_b) const {
    const PlainArray b(any_b, true);
    if (stack_.count != 1 || options_.comm != nullptr || !b.has_rows(stack_.first.n))
      return py::none();
    const FactoredMatrix& factors = factor(0);
    if (factors.narrow() == nullptr && factors.wide() == nullptr && !b.has_consecutive_sides())
      return py::none();
    return solve_plainly(factors.matrix(), b, [&](const Sides& sides) {
      if (factors.wide() != nullptr) return factors.wide()->solve(sides);
      return factors.narrow() != nullptr ? factors.narrow()->solve(sides)
                                         : factors.solve(sides.b, sides.x, sides.count);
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

// A small solve takes less time than Python needs to inspect its arguments. This takes (l, u), ab,
// b and threads as they come if they are of the plainest kinds, and returns None for any others.
py::object solve_plain(PyObject* const* arguments) {
  const PlainBand band(arguments[0], arguments[1], arguments[3]);
  if (!band.is_plain()) return py::none();
  const PlainArray b(arguments[2], true);
  if (!b.has_rows(band.view().n)) return py::none();
  const BandView a = trimmed(band.view());
  const AqifOptions options = band.options();
  if (!is_narrow(a, options) && !is_wide(a, options) && !b.has_consecutive_sides())
    return py::none();
  return solve_plainly(a, b, [&](const Sides& sides) {
    if (is_wide(a, options) && !b.has_consecutive_sides()) return solve_wide(a, sides, options);
    return is_narrow(a, options) ? narrow_solve(a, sides, options.threads)
                                 : aqif_solve(a, sides.b, sides.x, sides.count, options);
  });
}

// The same for the factors of one matrix, and b.
py::object solve_factored_plain(PyObject* const* arguments) {
  static const auto* const type = py::detail::get_type_info(typeid(FactorStack));
  py::detail::type_caster_generic factors(type);
  if (!factors.load(arguments[0], false)) return py::none();
  return static_cast<const FactorStack*>(factors.value)->solve_plain(arguments[1]);
}

}  // namespace

void bind_banded(py::module_& module) {
  module.def("aqif_solve", solve);
  define_raw<solve_plain, 4>(module, "aqif_solve_plain");
  module.def("with_quick_entry", QuickEntry<solve_plain>::wrap);
  define_raw<solve_factored_plain, 2>(module, "solve_factored_plain");
  py::class_<FactorStack>(module, "FactorStack")
      .def(py::init<Index, Index, const Array&, Index, int, bool, Communicator*>(),
           py::keep_alive<1, 8>())
      .def("solve", &FactorStack::solve)
      .def("matrices", &FactorStack::matrices);
}

}  // namespace ehlcore::bindings
