#include "banded/accuracy.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "banded/band_matrix.hpp"
#include "banded/singularity.hpp"
#include "ehlcore/errors.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

using Wide = long double;

constexpr double row_tolerance = 1e-14;
constexpr double worst_condition = 1e14;
constexpr double infinity = std::numeric_limits<double>::infinity();

struct RowSums {
  Wide product = 0;
  Wide terms = 0;  // the sum of their magnitudes
  Wide norm = 0;
};

// The rows of A x, with what the neighbouring ranks' columns add to the first and last of them.
class WholeRows {
 public:
  WholeRows(const BandView& a, const double* x, const Chain& chain)
      : a_(a),
        x_(x),
        top_(chain.has_previous() ? a.lower : 0),
        bottom_(chain.has_next() ? a.upper : 0) {
    if (!chain.is_distributed()) return;
    std::vector<RowSums> above(a.upper), below(a.lower);
    for (Index k = 0; k < a.upper; ++k) above[k] = add_own_columns(k - a.upper, {});
    for (Index k = 0; k < a.lower; ++k) below[k] = add_own_columns(a.n + k, {});
    chain.pass_backward(above.data(), bottom_.data(), a.upper);
    chain.pass_forward(below.data(), top_.data(), a.lower);
  }

  // The rows that are this rank's alone.
  [[nodiscard]] Index inner_begin() const { return std::ssize(top_); }
  [[nodiscard]] Index inner_end() const { return a_.n - std::ssize(bottom_); }

  RowSums operator[](Index i) const {
    if (i < inner_begin()) return add_own_columns(i, top_[i]);
    return add_own_columns(i, i < inner_end() ? RowSums{} : bottom_[i - inner_end()]);
  }

  template <class Visit>
  void for_shared_rows(const Visit& visit) const {
    for (Index i = 0; i < inner_begin(); ++i) visit(i, (*this)[i]);
    for (Index i = inner_end(); i < a_.n; ++i) visit(i, (*this)[i]);
  }

 private:
  [[nodiscard]] RowSums add_own_columns(Index i, RowSums sums) const {
    for (Index j = a_.column_begin(i); j < a_.column_end(i); ++j) {
      const Wide term = Wide{a_(i, j)} * x_[j];
      sums.product += term;
      sums.terms += std::abs(term);
    }
    sums.norm += row_norm<Wide>(a_, i);
    return sums;
  }

  BandView a_;
  const double* x_;
  std::vector<RowSums> top_, bottom_;
};

// Across ranks as logarithms, which keeps the range of long double.
void max_over_ranks(const Chain& chain, std::initializer_list<Wide*> values) {
  if (!chain.is_distributed()) return;
  std::vector<double> logarithms;
  for (const Wide* value : values) logarithms.push_back(static_cast<double>(std::log2(*value)));
  chain.max(logarithms);
  auto logarithm = logarithms.begin();
  for (Wide* value : values) *value = std::exp2(Wide{*logarithm++});
}

}  // namespace

const BandedKernels& banded_kernels() { return EHLCORE_DISPATCH(banded_table()); }

ResidualNorms& ResidualNorms::operator+=(const ResidualNorms& other) {
  residual = std::max(residual, other.residual);
  rhs = std::max(rhs, other.rhs);
  solution = std::max(solution, other.solution);
  finite = finite && other.finite;
  return *this;
}

double max_norm(const double* values, Index n, const Chain& chain) {
  double norm = 0;
  for (Index i = 0; i < n; ++i) {
    if (!(std::abs(values[i]) <= norm))
      norm = std::isnan(values[i]) ? infinity : std::abs(values[i]);
  }
  return chain.max(norm);
}

void compute_residual(const BandView& a, const double* b, const double* x, double* residual,
                      int threads, const Chain& chain) {
  parallel_ranges(a.n, 4096, threads, [&](Index begin, Index end) {
    banded_kernels().residual(a, b, x, begin, end, residual);
  });
  WholeRows(a, x, chain).for_shared_rows([&](Index i, const RowSums& row) {
    residual[i] = static_cast<double>(b[i] - row.product);
  });
}

bool is_accurate(const ResidualNorms& norms) {
  return norms.finite && norms.residual <= row_tolerance * norms.solution;
}

ResidualNorms inner_residual_norms(const BandView& a, const double* b, const double* x, Index begin,
                                   Index end, const Chain& chain) {
  begin = std::max(begin, chain.has_previous() ? a.lower : 0);
  end = std::min(end, chain.has_next() ? a.n - a.upper : a.n);
  return banded_kernels().residual_norms(a, b, x, begin, std::max(begin, end));
}

ResidualNorms with_shared_rows(ResidualNorms norms, const BandView& a, const double* b,
                               const double* x, const Chain& chain) {
  if (!chain.is_distributed()) return norms;
  WholeRows(a, x, chain).for_shared_rows([&](Index i, const RowSums& row) {
    const auto scaled = static_cast<double>(std::abs(b[i] - row.product) / row.norm);
    norms += {scaled, static_cast<double>(std::abs(b[i]) / row.norm), std::abs(x[i]),
              std::isfinite(scaled)};
  });
  std::array<double, 4> all = {norms.residual, norms.rhs, norms.solution, norms.finite ? 0.0 : 1.0};
  chain.max(all);
  return {all[0], all[1], all[2], all[3] == 0};
}

ResidualNorms residual_norms(const BandView& a, const double* b, const double* x, int threads,
                             const Chain& chain) {
  const ResidualNorms inner = parallel_sum(a.n, 4096, threads, [&](Index begin, Index end) {
    return inner_residual_norms(a, b, x, begin, end, chain);
  });
  return with_shared_rows(inner, a, b, x, chain);
}

ExtendedResidual extended_residual(const BandView& a, const double* b, const double* x,
                                   double* residual, const Chain& chain) {
  // A solution that underflows cannot be had any better.
  Wide solution = std::numeric_limits<double>::min();
  Wide matrix_norm = 0, rhs = 0, largest = 0, scaled = 0, scaled_rhs = 0, scaled_terms = 0;
  const WholeRows rows(a, x, chain);
  for (Index i = 0; i < a.n; ++i) {
    const auto [product, terms, norm] = rows[i];
    const Wide rest = b[i] - product;
    if (residual != nullptr) residual[i] = static_cast<double>(rest);
    solution = std::max<Wide>(solution, std::abs(x[i]));
    matrix_norm = std::max(matrix_norm, norm);
    rhs = std::max<Wide>(rhs, std::abs(b[i]));
    largest = std::isfinite(rest) ? std::max(largest, std::abs(rest))
                                  : std::numeric_limits<Wide>::infinity();
    scaled = std::max(scaled, std::abs(rest) / norm);
    scaled_rhs = std::max(scaled_rhs, std::abs(b[i]) / norm);
    scaled_terms = std::max(scaled_terms, terms / norm);
  }
  max_over_ranks(chain,
                 {&solution, &matrix_norm, &rhs, &largest, &scaled, &scaled_rhs, &scaled_terms});
  if (!std::isfinite(largest)) return {false, infinity, 0};
  return {scaled <= row_tolerance * solution,
          static_cast<double>(largest / (matrix_norm * solution + rhs)),
          scaled_rhs > 0 ? static_cast<double>(scaled_terms / scaled_rhs) : 0.0};
}

bool is_suspiciously_large(const ResidualNorms& norms) {
  return norms.solution > worst_condition * norms.rhs;
}

bool is_ill_conditioned(const BandView& a, const double* b, const double* x,
                        const ResidualNorms& norms, const Chain& chain) {
  return is_suspiciously_large(norms) &&
         is_ill_conditioned(a, extended_residual(a, b, x, nullptr, chain), chain);
}

bool is_ill_conditioned(const BandView& a, const ExtendedResidual& residual, const Chain& chain) {
  if (residual.condition_lower_bound <= worst_condition) return false;
  require_regular(a, chain);
  return true;
}

void require_regular(const BandView& a, const Chain& chain) {
  if (is_exactly_singular(a, chain)) throw SingularMatrixError("the matrix is singular");
}

}  // namespace ehlcore
