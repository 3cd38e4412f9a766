#include "banded/recast/complex_shortcut.hpp"

#include <array>
#include <atomic>
#include <cmath>
#include <type_traits>

#include "banded/accuracy.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

using Complex = std::complex<double>;
template <Index Value>
using Fixed = std::integral_constant<Index, Value>;

// Beyond this, the real form's SIMD kernels make up for its twofold arithmetic.
constexpr Index widest_band = 16;
constexpr Index rows_between_interrupts = 1 << 16, rows_in_check = 256;
constexpr double smallest_pivot = 1e-9;

// The standard product also looks for infinities, which the residual will show.
inline Complex times(Complex a, Complex b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline double size_of(Complex z) { return std::abs(z.real()) + std::abs(z.imag()); }

// Row by row, each divided by its pivot: `right` gets what lies right of the pivots, and `x` the
// right-hand side. The widths are constants where that lets a row stay in registers.
template <class Lower, class Upper>
bool eliminate(const ComplexBands& a, Lower lower, Upper upper, const Complex* b, Complex* right,
               Complex* x) {
  const Index n = a.n;
  std::array<Complex, 2 * widest_band + 1> row;
  for (Index i = 0; i < n; ++i) {
    if (i % rows_between_interrupts == 0) check_interrupt();
    double column_norm = 0;
    for (Index k = 0; k <= lower + upper; ++k) {
      const Index j = i - lower + k, other = i - upper + k;
      row[k] = j >= 0 && j < n ? a.data[(lower + upper - k) * n + j] : 0;
      column_norm += other >= 0 && other < n ? size_of(a.data[k * n + i]) : 0;
    }
    Complex rest = b[i];
    for (Index k = 0; k < lower; ++k) {
      const Index above = i - lower + k;
      if (above < 0) continue;
      const Complex multiple = row[k];
      for (Index j = 0; j < upper; ++j) row[k + 1 + j] -= times(multiple, right[above * upper + j]);
      rest -= times(multiple, x[above]);
    }
    const Complex pivot = row[lower];
    if (!(size_of(pivot) > smallest_pivot * column_norm)) return false;
    // Scaling last lets the products run during the division.
    const double scale = 1 / (pivot.real() * pivot.real() + pivot.imag() * pivot.imag());
    for (Index j = 0; j < upper; ++j)
      right[i * upper + j] = times(row[lower + 1 + j], std::conj(pivot)) * scale;
    x[i] = times(rest, std::conj(pivot)) * scale;
  }
  return true;
}

template <class Lower, class Upper>
bool solve_unpivoted(const ComplexBands& a, Lower lower, Upper upper, const Complex* b,
                     Complex* x) {
  Scratch memory(2 * a.n * upper);
  auto* right = reinterpret_cast<Complex*>(memory.data());
  if (!eliminate(a, lower, upper, b, right, x)) return false;
  Complex next = x[a.n - 1];
  for (Index i = a.n - 2; i >= 0 && upper > 0; --i) {
    Complex rest = x[i];
    for (Index j = 1; j < upper && i + 1 + j < a.n; ++j)
      rest -= times(right[i * upper + j], x[i + 1 + j]);
    x[i] = next = rest - times(right[i * upper], next);
  }
  return true;
}

bool solve_unpivoted(const ComplexBands& a, const Complex* b, Complex* x) {
  if (a.lower == 1 && a.upper == 1) return solve_unpivoted(a, Fixed<1>{}, Fixed<1>{}, b, x);
  if (a.lower == 2 && a.upper == 2) return solve_unpivoted(a, Fixed<2>{}, Fixed<2>{}, b, x);
  return solve_unpivoted(a, a.lower, a.upper, b, x);
}

// Of the rows [begin, end) of the real form, which is written for their columns alone.
ResidualNorms norms_of(const ComplexBands& a, const Complex* b, const Complex* x, Index begin,
                       Index end) {
  const Index first = std::max<Index>(begin - a.lower - 1, 0);
  const Index columns = std::min(end + a.upper + 1, a.n) - first, order = 2 * columns;
  const Index lower = 2 * a.lower + 1, upper = 2 * a.upper + 1;
  std::array<bool, rows_in_check + 2 * widest_band + 2> is_turned;
  Scratch memory((lower + upper + 2) * order);
  double *unknowns = memory.data(), *real = unknowns + order;
  write_real_columns(a, first, columns, real, order, is_turned.data());
  for (Index j = 0; j < columns; ++j) {
    const Complex value = x[first + j];
    unknowns[2 * j] = is_turned[j] ? value.imag() : value.real();
    unknowns[2 * j + 1] = is_turned[j] ? -value.real() : value.imag();
  }
  return banded_kernels().residual_norms({real, order, lower, upper, order},
                                         reinterpret_cast<const double*>(b + first), unknowns,
                                         2 * (begin - first), 2 * (end - first));
}

bool solve_checked(const ComplexBands& a, const Complex* b, Complex* x, int threads) {
  const auto norms = [&](Index begin, Index end) { return norms_of(a, b, x, begin, end); };
  return solve_unpivoted(a, b, x) && is_settled(parallel_sum(a.n, rows_in_check, threads, norms));
}

}  // namespace

bool complex_shortcut(const ComplexBands& bands, const Complex* b, Complex* x, int threads) {
  const Index n = bands.n, beta = std::max(bands.lower, bands.upper);
  if (beta > widest_band || n <= beta) return false;
  const int useful = threads_for(threads, 3 * bands.count * n * (bands.lower + bands.upper + 1));
  const bool is_by_system = bands.count >= useful;
  std::atomic<bool> solved = true;
  parallel_for(bands.count, is_by_system ? useful : 1, [&](Index s) {
    if (solved && !solve_checked(bands[s], b + s * n, x + s * n, is_by_system ? 1 : useful))
      solved = false;
  });
  return solved;
}

}  // namespace ehlcore
