#pragma once

#include <array>
#include <cstddef>

#include "plain_call.hpp"
// After Python.h, which it needs.
#include "structmember.h"

namespace ehlcore::bindings {

/// A Python object that stands for a function of ((l, u), ab, b, ..., threads=None). A call with no
/// other arguments goes to `Plain` first, which returns x and whether to warn, or else None.
template <py::object (*Plain)(PyObject* const*)>
struct QuickEntry {
  PyObject head;
  vectorcallfunc vectorcall;
  PyObject *attributes, *weak_references, *function, *warn;

  static py::object wrap(py::object function, py::object warn) {
    static PyTypeObject* const type = make_type();
    auto made = py::reinterpret_steal<py::object>(PyType_GenericAlloc(type, 0));
    if (!made) throw py::error_already_set();
    of(made.ptr()).vectorcall = call;
    of(made.ptr()).function = function.release().ptr();
    of(made.ptr()).warn = warn.release().ptr();
    return made;
  }

 private:
  static QuickEntry& of(PyObject* self) { return *reinterpret_cast<QuickEntry*>(self); }

  static bool is_only_threads(PyObject* keywords) {
    return PyTuple_GET_SIZE(keywords) == 1 &&
           PyUnicode_CompareWithASCIIString(PyTuple_GET_ITEM(keywords, 0), "threads") == 0;
  }

  static PyObject* call(PyObject* self, PyObject* const* given, std::size_t count,
                        PyObject* keywords) {
    if (PyVectorcall_NARGS(count) == 3 && (keywords == nullptr || is_only_threads(keywords))) {
      const std::array all = {given[0], given[1], given[2],
                              keywords != nullptr ? given[3] : Py_None};
      const auto result = py::reinterpret_steal<py::object>(call_translating(Plain, all.data()));
      if (!result) return nullptr;
      if (!result.is_none()) {
        if (PyTuple_GET_ITEM(result.ptr(), 1) == Py_True &&
            !py::reinterpret_steal<py::object>(PyObject_CallNoArgs(of(self).warn)))
          return nullptr;
        return Py_NewRef(PyTuple_GET_ITEM(result.ptr(), 0));
      }
    }
    return PyObject_Vectorcall(of(self).function, given, count, keywords);
  }

  // Binding as a function does is also what makes `inspect` and help() treat it as one.
  static PyObject* bind(PyObject* self, PyObject* instance, PyObject* /*type*/) {
    return instance == nullptr || instance == Py_None ? Py_NewRef(self)
                                                      : PyMethod_New(self, instance);
  }
  static PyObject* text(PyObject* self) { return PyObject_Repr(of(self).function); }
  static PyObject* reduce(PyObject* self, PyObject* /*nothing*/) {
    return PyObject_GetAttrString(self, "__qualname__");
  }

  static void destroy(PyObject* self) {
    PyObject_ClearWeakRefs(self);
    for (PyObject* held : {of(self).attributes, of(self).function, of(self).warn}) Py_XDECREF(held);
    PyTypeObject* type = Py_TYPE(self);
    type->tp_free(self);
    Py_DECREF(type);
  }

  static PyTypeObject* make_type() {
    static PyMemberDef members[] = {
        {"__vectorcalloffset__", T_PYSSIZET, offsetof(QuickEntry, vectorcall), READONLY, nullptr},
        {"__dictoffset__", T_PYSSIZET, offsetof(QuickEntry, attributes), READONLY, nullptr},
        {"__weaklistoffset__", T_PYSSIZET, offsetof(QuickEntry, weak_references), READONLY,
         nullptr},
        {}};
    static PyGetSetDef properties[] = {
        {"__dict__", PyObject_GenericGetDict, PyObject_GenericSetDict, nullptr, nullptr}, {}};
    static PyMethodDef methods[] = {{"__reduce__", reduce, METH_NOARGS, nullptr}, {}};
    static PyType_Slot slots[] = {{Py_tp_call, reinterpret_cast<void*>(PyVectorcall_Call)},
                                  {Py_tp_descr_get, reinterpret_cast<void*>(bind)},
                                  {Py_tp_repr, reinterpret_cast<void*>(text)},
                                  {Py_tp_dealloc, reinterpret_cast<void*>(destroy)},
                                  {Py_tp_members, members},
                                  {Py_tp_getset, properties},
                                  {Py_tp_methods, methods},
                                  {}};
    static PyType_Spec spec{
        "ehlcore._core.function", sizeof(QuickEntry), 0,
        Py_TPFLAGS_DEFAULT | Py_TPFLAGS_HAVE_VECTORCALL | Py_TPFLAGS_DISALLOW_INSTANTIATION, slots};
    PyObject* type = PyType_FromSpec(&spec);
    if (type == nullptr) throw py::error_already_set();
    return reinterpret_cast<PyTypeObject*>(type);
  }
};

}  // namespace ehlcore::bindings
