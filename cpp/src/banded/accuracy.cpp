#include "banded/accuracy.hpp"

#include <array>
#include <cmath>
#include <limits>

#include "banded/singularity.hpp"
#include "banded/whole_rows.hpp"
#include "ehlcore/errors.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr double row_tolerance = 1e-14;
constexpr double infinity = std::numeric_limits<double>::infinity();

}  // namespace

const BandedKernels& banded_kernels() { return EHLCORE_DISPATCH(banded_table()); }

ResidualNorms& ResidualNorms::operator+=(const ResidualNorms& other) {
  residual = std::max(residual, other.residual);
  rhs = std::max(rhs, other.rhs);
  solution = std::max(solution, other.solution);
  terms = std::max(terms, other.terms);
  excess = std::max(excess, other.excess);
  swamping = std::max(swamping, other.swamping);
  lopsidedness = std::max(lopsidedness, other.lopsidedness);
  largest_row = std::max(largest_row, other.largest_row);
  largest_row_inverse = std::max(largest_row_inverse, other.largest_row_inverse);
  swamped_lead += other.swamped_lead;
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
    residual[i] = row.rest_of(b[i]);
  });
}

bool is_accurate(const ResidualNorms& norms, bool after_exchanges) {
  return norms.finite && norms.residual <= row_tolerance * norms.solution &&
         ((is_well_scaled(norms) && !after_exchanges) || norms.excess <= 0);
}

bool is_well_scaled(const ResidualNorms& norms) {
  return norms.lopsidedness < 1 - 0x1p-10 && norms.largest_row * norms.largest_row_inverse < 0x1p50;
}

bool is_suspiciously_large(const ResidualNorms& norms) {
  return norms.terms > worst_condition * norms.rhs || norms.swamped_lead > 0 ||
         (!is_well_scaled(norms) && norms.swamping > 0);
}

bool is_settled(const ResidualNorms& norms, bool after_exchanges) {
  return is_accurate(norms, after_exchanges) && !is_suspiciously_large(norms);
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
    const double scale = 1 / row.norm, residual = std::abs(row.rest_of(b[i])) * scale;
    const double rhs = std::abs(b[i]) * scale, terms = row.terms * scale;
    norms += {residual,
              rhs,
              std::abs(x[i]),
              terms,
              excess_of(residual, terms + rhs),
              rhs > 0 ? terms - worst_condition * rhs : 0,
              1 - std::abs(a(i, i)) * scale,
              row.norm,
              scale,
              swamping_vote(rhs, terms),
              std::isfinite(residual + row.norm)};
  });
  std::array all = {norms.residual,
                    norms.rhs,
                    norms.solution,
                    norms.terms,
                    norms.excess,
                    norms.swamping,
                    norms.lopsidedness,
                    norms.largest_row,
                    norms.largest_row_inverse,
                    norms.swamped_lead,
                    norms.finite ? 0.0 : 1.0};
  chain.max(all);
  return {all[0], all[1], all[2], all[3], all[4],      all[5],
          all[6], all[7], all[8], all[9], all[10] == 0};
}

ResidualNorms residual_norms(const BandView& a, const double* b, const double* x, int threads,
                             const Chain& chain) {
  const ResidualNorms inner = parallel_sum(a.n, 4096, threads, [&](Index begin, Index end) {
    return inner_residual_norms(a, b, x, begin, end, chain);
  });
  return with_shared_rows(inner, a, b, x, chain);
}

void require_regular(const BandView& a, const Chain& chain) {
  if (is_exactly_singular(a, chain)) throw SingularMatrixError("the matrix is singular");
}

}  // namespace ehlcore
