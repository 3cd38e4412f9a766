#include "banded/accuracy.hpp"

#include <cmath>
#include <limits>

#include "banded/singularity.hpp"
#include "ehlcore/errors.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr double row_tolerance = 1e-14;
constexpr double worst_condition = 1e14;

}  // namespace

const BandedKernels& banded_kernels() { return EHLCORE_DISPATCH(banded_table()); }

ResidualNorms& ResidualNorms::operator+=(const ResidualNorms& other) {
  residual = std::max(residual, other.residual);
  rhs = std::max(rhs, other.rhs);
  solution = std::max(solution, other.solution);
  finite = finite && other.finite;
  return *this;
}

double max_norm(const double* values, Index n) {
  double norm = 0;
  for (Index i = 0; i < n; ++i) {
    if (!(std::abs(values[i]) <= norm))
      norm = std::isnan(values[i]) ? std::numeric_limits<double>::infinity() : std::abs(values[i]);
  }
  return norm;
}

bool is_accurate(const ResidualNorms& norms) {
  return norms.finite && norms.residual <= row_tolerance * norms.solution;
}

ResidualNorms residual_norms(const BandView& a, const double* b, const double* x, int threads) {
  return parallel_sum(a.n, 4096, threads, [&](Index begin, Index end) {
    return banded_kernels().residual_norms(a, b, x, begin, end);
  });
}

ExtendedResidual extended_residual(const BandView& a, const double* b, const double* x,
                                   double* residual) {
  using Wide = long double;
  // A solution that underflows cannot be had any better.
  Wide solution = std::numeric_limits<double>::min();
  Wide matrix_norm = 0, rhs = 0, largest = 0, scaled = 0, scaled_rhs = 0, scaled_terms = 0;
  for (Index i = 0; i < a.n; ++i) {
    Wide rest = b[i], norm = 0, terms = 0;
    for (Index j = a.column_begin(i); j < a.column_end(i); ++j) {
      const Wide term = Wide{a(i, j)} * x[j];
      rest -= term;
      terms += std::abs(term);
      norm += std::abs(a(i, j));
    }
    if (!std::isfinite(rest)) return {false, std::numeric_limits<double>::infinity(), 0};
    if (residual != nullptr) residual[i] = static_cast<double>(rest);
    solution = std::max<Wide>(solution, std::abs(x[i]));
    matrix_norm = std::max(matrix_norm, norm);
    rhs = std::max<Wide>(rhs, std::abs(b[i]));
    largest = std::max(largest, std::abs(rest));
    scaled = std::max(scaled, std::abs(rest) / norm);
    scaled_rhs = std::max(scaled_rhs, std::abs(b[i]) / norm);
    scaled_terms = std::max(scaled_terms, terms / norm);
  }
  return {scaled <= row_tolerance * solution,
          static_cast<double>(largest / (matrix_norm * solution + rhs)),
          scaled_rhs > 0 ? static_cast<double>(scaled_terms / scaled_rhs) : 0.0};
}

bool is_ill_conditioned(const BandView& a, const double* b, const double* x,
                        const ResidualNorms& norms) {
  return norms.solution > worst_condition * norms.rhs &&
         is_ill_conditioned(a, extended_residual(a, b, x, nullptr));
}

bool is_ill_conditioned(const BandView& a, const ExtendedResidual& residual) {
  if (residual.condition_lower_bound <= worst_condition) return false;
  require_regular(a);
  return true;
}

void require_regular(const BandView& a) {
  if (is_exactly_singular(a)) throw SingularMatrixError("the matrix is singular");
}

}  // namespace ehlcore
