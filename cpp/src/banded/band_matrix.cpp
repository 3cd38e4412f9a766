#include "banded/band_matrix.hpp"

#include <cmath>
#include <stdexcept>

namespace ehlcore {
namespace {

Index first_non_finite(const double* values, Index begin, Index end) {
  return std::find_if(values + begin, values + end, [](double v) { return !std::isfinite(v); }) -
         values;
}

[[noreturn]] void refuse(const std::string& entry, double value) {
  const std::string text = std::isnan(value) ? "nan" : std::to_string(value);
  throw std::invalid_argument(entry + " is " + text + ", but must be finite");
}

}  // namespace

BandMatrix::BandMatrix(Index n, Index lower, Index upper)
    : values_(n * (lower + upper + 1), 0.0), view_{values_.data(), n, lower, upper, n} {}

BandMatrix::BandMatrix(const BandView& source)
    : values_(source.n * (source.lower + source.upper + 1)),
      view_{values_.data(), source.n, source.lower, source.upper, source.n} {
  for (Index offset = -source.upper; offset <= source.lower; ++offset) {
    std::copy_n(source.diagonal(offset), source.n, diagonal(offset));
  }
}

BandView trimmed(const BandView& a) {
  if (a.n < 0 || a.lower < 0 || a.upper < 0 || a.stride < a.n) {
    throw std::invalid_argument("a band needs n, lower and upper >= 0, and stride >= n");
  }
  const Index widest = std::max<Index>(a.n - 1, 0);
  const Index upper = std::min(a.upper, widest);
  return {a.diagonal(-upper), a.n, std::min(a.lower, widest), upper, a.stride};
}

void require_finite(const BandView& a, const Chain& chain) {
  for (Index offset = -a.upper; offset <= a.lower; ++offset) {
    const Index begin = chain.has_previous() ? 0 : std::max<Index>(-offset, 0);
    const Index end = chain.has_next() ? a.n : a.n - std::max<Index>(offset, 0);
    const Index j = first_non_finite(a.diagonal(offset), begin, end);
    if (j < end) {
      refuse(
          "the matrix entry in row " + std::to_string(j + offset) + ", column " + std::to_string(j),
          a(j + offset, j));
    }
  }
}

void require_finite(const double* values, Index n, const std::string& name) {
  const Index i = first_non_finite(values, 0, n);
  if (i < n) refuse("row " + std::to_string(i) + " of " + name, values[i]);
}

}  // namespace ehlcore
