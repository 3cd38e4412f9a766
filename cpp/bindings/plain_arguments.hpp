#pragma once

// Reads the arguments that need no conversion, with as few calls into Python as can be.

#include <optional>

#include "common.hpp"

namespace ehlcore::bindings {

/// The value of an int, or something negative for anything else.
inline Index plain_count(const py::handle& value) {
  int overflow = 0;
  return PyLong_CheckExact(value.ptr()) ? PyLong_AsLongAndOverflow(value.ptr(), &overflow) : -1;
}

inline bool is_plain_array(const py::handle& value, Index ndim) {
  if (!Py_IS_TYPE(value.ptr(), py::detail::npy_api::get().PyArray_Type_)) return false;
  const auto array = py::reinterpret_borrow<py::array>(value);
  return Array::check_(value) && array.ndim() == ndim &&
         reinterpret_cast<std::uintptr_t>(array.data()) % alignof(double) == 0;
}

struct PlainSystem {
  BandView a;
  const double* b;
  int threads;
};

inline std::optional<PlainSystem> plain_system(const py::handle& l_and_u, const py::handle& any_ab,
                                               const py::handle& any_b, const py::handle& threads) {
  constexpr Index usual_threads = 256;
  if (!PyTuple_CheckExact(l_and_u.ptr()) || PyTuple_GET_SIZE(l_and_u.ptr()) != 2 ||
      !is_plain_array(any_ab, 2) || !is_plain_array(any_b, 1))
    return std::nullopt;
  const auto ab = py::reinterpret_borrow<Array>(any_ab), b = py::reinterpret_borrow<Array>(any_b);
  const BandView a{ab.data(), b.shape(0), plain_count(PyTuple_GET_ITEM(l_and_u.ptr(), 0)),
                   plain_count(PyTuple_GET_ITEM(l_and_u.ptr(), 1)), ab.shape(1)};
  const Index allowed = threads.is_none() ? 0 : plain_count(threads);
  if (a.lower < 0 || a.upper < 0 || ab.shape(0) - 1 - a.lower != a.upper || a.stride != a.n ||
      allowed < (threads.is_none() ? 0 : 1) || allowed > usual_threads)
    return std::nullopt;
  return PlainSystem{a, b.data(), static_cast<int>(allowed)};
}

/// As py::array_t<T>(n), without its temporary vectors.
template <class T>
py::array_t<T> new_vector(Py_intptr_t n) {
  const auto& numpy = py::detail::npy_api::get();
  PyObject* made = numpy.PyArray_NewFromDescr_(
      numpy.PyArray_Type_, py::dtype::of<T>().release().ptr(), 1, &n, nullptr, nullptr, 0, nullptr);
  if (made == nullptr) throw py::error_already_set();
  return py::reinterpret_steal<py::array_t<T>>(made);
}

}  // namespace ehlcore::bindings
