// The peer for an American put: solve(ab, b, payoff), as a Python extension that checks nothing.

#define NPY_NO_DEPRECATED_API NPY_1_7_API_VERSION
#include <Python.h>
#include <numpy/arrayobject.h>

static PyObject* solve(PyObject* module, PyObject* const* arguments, Py_ssize_t count) {
  npy_intp n = PyArray_DIM((PyArrayObject*)arguments[1], 0);
  const double* above = PyArray_DATA((PyArrayObject*)arguments[0]);
  const double *diagonal = above + n, *below = diagonal + n;
  const double* b = PyArray_DATA((PyArrayObject*)arguments[1]);
  const double* payoff = PyArray_DATA((PyArrayObject*)arguments[2]);
  PyObject* result = PyArray_SimpleNew(1, &n, NPY_DOUBLE);
  double* restrict x = PyArray_DATA((PyArrayObject*)result);
  double* restrict weight = malloc(n * sizeof(double));
  double pivot = diagonal[n - 1], load = b[n - 1];
  for (npy_intp i = n - 1; i > 0; --i) {
    const double inverse = 1 / pivot;
    x[i] = load * inverse;
    weight[i] = below[i - 1] * inverse;
    pivot = diagonal[i - 1] - above[i] * below[i - 1] * inverse;
    load = b[i - 1] - above[i] * x[i];
  }
  double value = x[0] = load / pivot > payoff[0] ? load / pivot : payoff[0];
  for (npy_intp i = 1; i < n; ++i) {
    value = x[i] - weight[i] * value;
    x[i] = value = value > payoff[i] ? value : payoff[i];
  }
  free(weight);
  return result;
}

static PyMethodDef methods[] = {{"solve", (PyCFunction)solve, METH_FASTCALL, NULL}, {NULL}};
static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "brennan_schwartz", NULL, -1, methods};

PyMODINIT_FUNC PyInit_brennan_schwartz(void) {
  import_array();
  return PyModule_Create(&definition);
}
