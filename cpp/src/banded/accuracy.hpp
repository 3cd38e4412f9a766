#pragma once

// On a chain of ranks each function here is collective, unless it says otherwise: `a` is this
// rank's columns, the vectors are its rows, and the norms are those of the whole.

#include "banded/banded_kernels.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// Infinite if any value is NaN.
double max_norm(const double* values, Index n, const Chain& chain);

/// Writes b - A x.
void compute_residual(const BandView& a, const double* b, const double* x, double* residual,
                      int threads, const Chain& chain);

/// Whether each row of the residual is below 1e-14 of that row's norm times the solution's. This
/// is stricter than the normwise backward error, and does not depend on how the rows are scaled.
/// If the unknowns may be badly scaled, each row must also be small beside its own terms. Local.
/// So it must after exchanges of rows, which make an elimination depend on the scaling.
bool is_accurate(const ResidualNorms& norms, bool after_exchanges = false);

/// Whether the matrix gives no sign that its unknowns differ widely in scale. Local.
bool is_well_scaled(const ResidualNorms& norms);

/// Whether the solution is so much larger than `b` that the matrix may be ill-conditioned. Local.
bool is_suspiciously_large(const ResidualNorms& norms);

/// Whether it is accurate and raises no suspicion. Any other is for a PivotedSolver. Local.
bool is_settled(const ResidualNorms& norms, bool after_exchanges = false);

ResidualNorms residual_norms(const BandView& a, const double* b, const double* x, int threads,
                             const Chain& chain);

/// The two halves of that. The first is local: it takes those of the rows [begin, end) that no
/// other rank has a share in.
ResidualNorms inner_residual_norms(const BandView& a, const double* b, const double* x, Index begin,
                                   Index end, const Chain& chain);
ResidualNorms with_shared_rows(ResidualNorms norms, const BandView& a, const double* b,
                               const double* x, const Chain& chain);

/// Throws SingularMatrixError if the determinant is exactly zero.
void require_regular(const BandView& a, const Chain& chain);

}  // namespace ehlcore
