#pragma once

// Calls that go round pybind11's dispatch and conversions, which take longer than a small solve.

#include <cstdint>
#include <optional>

#include "banded/narrow/front.hpp"
#include "common.hpp"
#include "ehlcore/aqif.hpp"

namespace ehlcore::bindings {

/// Negative unless the value is an int, and not a negative or a huge one.
inline Index plain_count(PyObject* value) {
  int overflow = 0;
  return PyLong_CheckExact(value) ? PyLong_AsLongAndOverflow(value, &overflow) : -1;
}

/// An aligned ndarray of doubles with one or two axes, copied to C order unless it is in an order
/// that is allowed. For any other object it has no axes.
class PlainArray {
 public:
  PlainArray(const py::handle& value, bool allows_fortran_order) {
    if (!Py_IS_TYPE(value.ptr(), api().PyArray_Type_)) return;
    static PyObject* const doubles = py::dtype::of<double>().release().ptr();
    const auto* array = py::detail::array_proxy(value.ptr());
    if (array->nd < 1 || array->nd > 2 || (array->flags & Api::NPY_ARRAY_ALIGNED_) == 0 ||
        array->descr != doubles)
      return;
    const int orders = py::array::c_style | (allows_fortran_order ? py::array::f_style : 0);
    object_ = (array->flags & orders) != 0 ? py::reinterpret_borrow<py::object>(value)
                                           : Array(py::reinterpret_borrow<py::object>(value));
  }

  [[nodiscard]] int ndim() const { return object_ ? fields().nd : 0; }
  [[nodiscard]] Index rows() const { return fields().dimensions[0]; }
  [[nodiscard]] Index columns() const { return ndim() == 2 ? fields().dimensions[1] : 1; }
  [[nodiscard]] bool has_rows(Index n) const { return ndim() > 0 && rows() == n; }
  [[nodiscard]] bool has_consecutive_sides() const {
    return (fields().flags & py::array::f_style) != 0;
  }
  [[nodiscard]] const double* data() const { return reinterpret_cast<double*>(fields().data); }

  /// Of the same shape and order.
  [[nodiscard]] py::array empty_like() const {
    PyObject* made = api().PyArray_NewFromDescr_(
        api().PyArray_Type_, py::handle(fields().descr).inc_ref().ptr(), ndim(),
        fields().dimensions, nullptr, nullptr, has_consecutive_sides() ? 1 : 0, nullptr);
    if (made == nullptr) throw py::error_already_set();
    return py::reinterpret_steal<py::array>(made);
  }

 private:
  using Api = py::detail::npy_api;
  static Api& api() { return Api::get(); }
  [[nodiscard]] const py::detail::PyArray_Proxy& fields() const {
    return *py::detail::array_proxy(object_.ptr());
  }

  py::object object_;
};

/// A matrix given as (l, u) and ab, and the most threads, if all three are of the plainest kinds.
class PlainBand {
 public:
  PlainBand(PyObject* l_and_u, PyObject* ab, PyObject* threads)
      : ab_(ab, false), threads_(threads == Py_None ? 0 : plain_count(threads)) {
    constexpr Index usual_threads = 256;
    if (!PyTuple_CheckExact(l_and_u) || PyTuple_GET_SIZE(l_and_u) != 2 || ab_.ndim() != 2) return;
    view_ = {ab_.data(), ab_.columns(), plain_count(PyTuple_GET_ITEM(l_and_u, 0)),
             plain_count(PyTuple_GET_ITEM(l_and_u, 1)), ab_.columns()};
    is_plain_ = view_.lower >= 0 && view_.upper >= 0 &&
                ab_.rows() - 1 - view_.lower == view_.upper &&
                threads_ >= (threads == Py_None ? 0 : 1) && threads_ <= usual_threads;
  }

  [[nodiscard]] bool is_plain() const { return is_plain_; }
  [[nodiscard]] const BandView& view() const { return view_; }
  [[nodiscard]] AqifOptions options() const { return {.threads = static_cast<int>(threads_)}; }

 private:
  PlainArray ab_;
  Index threads_;
  BandView view_;
  bool is_plain_ = false;
};

/// Returns x by solve(sides), and whether the system was ill-conditioned.
template <class Solve>
py::object solve_plainly(const BandView& a, const PlainArray& b, const Solve& solve) {
  py::array x = b.empty_like();
  const Index count = b.columns();
  const bool by_side = b.has_consecutive_sides();
  const Sides sides{b.data(), static_cast<double*>(x.mutable_data()), count, by_side ? 1 : count,
                    by_side ? a.n : 1};
  SolveReport report;
  {
    // A solve of a few microseconds keeps the GIL, which costs more to hand over.
    constexpr Index few_entries = 1000;
    std::optional<Computation> computation;
    if (a.n * (a.lower + a.upper + 1 + count) > few_entries) computation.emplace();
    report = solve(sides);
  }
  PyObject* both = PyTuple_Pack(2, x.ptr(), report.ill_conditioned ? Py_True : Py_False);
  if (both == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::object>(both);
}

/// Returns a new reference; or null, with the error that pybind11 would make of the exception.
inline PyObject* call_translating(py::object (*function)(PyObject* const*),
                                  PyObject* const* arguments) {
  try {
    return function(arguments).release().ptr();
  } catch (const std::exception&) {
    try {
      py::cpp_function([error = std::current_exception()] { std::rethrow_exception(error); })();
    } catch (py::error_already_set& translated) {
      translated.restore();
    }
    return nullptr;
  }
}

/// Adds a function of `Count` positional arguments to the module.
template <py::object (*Function)(PyObject* const*), Py_ssize_t Count>
void define_raw(py::module_& module, const char* name) {
  constexpr auto call = +[](PyObject*, PyObject* const* arguments, Py_ssize_t count) -> PyObject* {
    if (count == Count) return call_translating(Function, arguments);
    return PyErr_Format(PyExc_TypeError, "expected %zd arguments, got %zd", Count, count);
  };
  static PyMethodDef definitions[] = {
      {name, reinterpret_cast<PyCFunction>(reinterpret_cast<void (*)()>(call)), METH_FASTCALL,
       nullptr},
      {}};
  if (PyModule_AddFunctions(module.ptr(), definitions) != 0) throw py::error_already_set();
}

}  // namespace ehlcore::bindings
