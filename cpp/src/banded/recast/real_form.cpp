#include "banded/recast/real_form.hpp"

#include <cmath>

#include "runtime/parallel.hpp"

namespace ehlcore {

void write_real_columns(const ComplexBands& a, Index first, Index columns, double* real,
                        Index stride, bool* is_turned) {
  const Index diagonals = a.lower + a.upper + 1;
  const std::complex<double>* main = a.data + a.upper * a.n + first;
  for (Index j = 0; j < columns; ++j) {
    is_turned[j] = std::abs(main[j].imag()) > std::abs(main[j].real());
    real[2 * j] = 0;
    real[2 * diagonals * stride + 2 * j + 1] = 0;
  }
  for (Index r = 0; r < diagonals; ++r) {
    const std::complex<double>* from = a.data + r * a.n + first;
    double *above = real + 2 * r * stride, *level = above + stride, *below = level + stride;
    for (Index j = 0; j < columns; ++j) {
      const double p = is_turned[j] ? -from[j].imag() : from[j].real();
      const double q = is_turned[j] ? from[j].real() : from[j].imag();
      level[2 * j] = level[2 * j + 1] = p;
      below[2 * j] = q;
      above[2 * j + 1] = -q;
    }
  }
}

void write_real_form(const ComplexBands& bands, double* real, bool* is_turned, int threads) {
  constexpr Index columns_in_task = 1024;
  const Index n = bands.n, diagonals = bands.lower + bands.upper + 1;
  const Index tasks = ceil_div(n, columns_in_task), work = 3 * bands.count * n * diagonals;
  parallel_for(bands.count * tasks, threads_for(threads, work), [&](Index task) {
    check_interrupt();
    const Index s = task / tasks, begin = task % tasks * columns_in_task;
    write_real_columns(bands[s], begin, std::min(columns_in_task, n - begin),
                       real + s * (2 * diagonals + 1) * 2 * n + 2 * begin, 2 * n,
                       is_turned + s * n + begin);
  });
}

}  // namespace ehlcore
