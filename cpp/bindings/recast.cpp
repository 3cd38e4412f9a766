#include "banded/recast/complex_shortcut.hpp"
#include "banded/recast/folding.hpp"
#include "banded/recast/real_form.hpp"
#include "common.hpp"

namespace ehlcore::bindings {
namespace {

template <class T>
using ArrayOf = py::array_t<T, py::array::c_style>;
using ComplexArray = ArrayOf<std::complex<double>>;

void require_diagonals(const py::array& ab, Index lower, Index upper) {
  require(ab.ndim() == 3 && lower >= 0 && upper >= 0 && ab.shape(1) == lower + upper + 1,
          "ab does not match (l, u)");
}

template <class T>
py::array folded_bands(Index lower, Index upper, const ArrayOf<T>& ab, Index n, Index first,
                       int threads) {
  require_diagonals(ab, lower, upper);
  const Fold fold{n, lower, upper, first, ab.shape(2)};
  const Index end = first + fold.columns;
  require(first >= 0 && first % 2 == 0 && (end == n || (end < n && end % 2 == 0)),
          "the columns are not whole pairs of the folded matrix");
  // Half of the diagonals are zero but for the creases, and pages of zeros cost nothing.
  ArrayOf<T> folded = py::module_::import("numpy").attr("zeros")(
      py::make_tuple(ab.shape(0), 2 * fold.width() + 1, fold.columns), ab.dtype());
  T* out = folded.mutable_data();
  {
    const Computation computation;
    fold_bands(fold, ab.data(), out, ab.shape(0), threads);
  }
  return folded;
}

py::tuple real_form(Index lower, Index upper, const ComplexArray& ab, int threads) {
  require_diagonals(ab, lower, upper);
  const ComplexBands bands{ab.data(), ab.shape(2), lower, upper, ab.shape(0)};
  Array real({bands.count, 2 * ab.shape(1) + 1, 2 * bands.n});
  ArrayOf<bool> is_turned({bands.count, Index{1}, bands.n});
  double* out = real.mutable_data();
  bool* marks = is_turned.mutable_data();
  {
    const Computation computation;
    write_real_form(bands, out, marks, threads);
  }
  return py::make_tuple(real, is_turned);
}

// Returns x, or None if it takes the real form.
py::object solve_complex(Index lower, Index upper, const ComplexArray& ab, const ComplexArray& b,
                         int threads) {
  require_diagonals(ab, lower, upper);
  const ComplexBands bands{ab.data(), ab.shape(2), lower, upper, ab.shape(0)};
  require(b.size() == bands.count * bands.n, "b does not match ab");
  ComplexArray x({bands.count, Index{1}, bands.n});
  std::complex<double>* out = x.mutable_data();
  const bool solved = [&] {
    const Computation computation;
    return complex_shortcut(bands, b.data(), out, threads);
  }();
  return solved ? py::object(x) : py::none();
}

}  // namespace

void bind_recast(py::module_& module) {
  module.def("folded_bands", folded_bands<double>);
  module.def("folded_bands", folded_bands<std::complex<double>>);
  module.def("real_form", real_form);
  module.def("complex_shortcut", solve_complex);
}

}  // namespace ehlcore::bindings
