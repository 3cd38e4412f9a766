// The safety net would hide a fault in the WZ path from any test of the answer alone, so these
// also check which path gave it.

#include "ehlcore/aqif.hpp"

#include <stdexcept>

#include "banded/accuracy.hpp"
#include "banded/singularity.hpp"
#include "banded/streaming_solve.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

void check_wz_alone_solves(Index n, Index lower, Index upper, const AqifOptions& options) {
  const BandMatrix a = dominant_band(n, lower, upper);
  const Vector expected = random_vector(n), b = multiply(a.view(), expected);
  Vector x(n), streamed(n);
  const SolveReport report = AqifFactors(a.view(), options).solve(b.data(), x.data());
  CHECK(!report.refined && !report.pivoted && !report.ill_conditioned);
  CHECK(distance(x, expected) < 1e-14);

  const BandView band = trimmed(a.view());
  const auto norms = streaming_solve(band, b.data(), streamed.data(), {band, options}, options);
  CHECK(norms && is_accurate(*norms));
  CHECK(distance(streamed, expected) < 1e-14);
}

SolveReport solve_with_centre_pivot(double pivot) {
  constexpr Index n = 40;
  BandMatrix a = dominant_band(n, 2, 2);
  a(n / 2, n / 2) = pivot;
  a(n / 2, n / 2 - 1) = 0;
  a(n / 2, n / 2 + 1) = a(n / 2 + 1, n / 2) = 5;
  const Vector expected = random_vector(n);
  Vector x(n);
  const SolveReport report =
      aqif_solve(a.view(), multiply(a.view(), expected).data(), x.data(), 1, {.partitions = 1});
  CHECK(distance(x, expected) < 1e-13);
  return report;
}

void check_exact_singularity() {
  // The determinant of the first is 2^61 - 1, the second's is the smallest double.
  const Vector mersenne = {0, 1, 0x1p61, 1, 1, 0}, tiny = {0, 0, 5e-324, 1, 0, 0};
  const Vector proportional = {0, 0x3p-1070, 0x3p-70, -0x5p-1000, -5, 0};
  CHECK(!is_exactly_singular({mersenne.data(), 2, 1, 1, 2}));
  CHECK(!is_exactly_singular({tiny.data(), 2, 1, 1, 2}));
  CHECK(is_exactly_singular({proportional.data(), 2, 1, 1, 2}));
}

}  // namespace

void run() {
  for (const auto& [lower, upper] : {std::pair{0, 0}, {1, 1}, {2, 2}, {1, 2}, {4, 0}, {13, 14}}) {
    for (const ReducedSolver reduced : {ReducedSolver::lu, ReducedSolver::cholesky}) {
      for (Index n = 1; n <= 70; ++n) {
        for (const Index partitions : {0, 1, 2, 3, 9, 100}) {
          check_wz_alone_solves(n, lower, upper, {partitions, 1, reduced});
        }
      }
      check_wz_alone_solves(30'011, lower, upper, {0, 3, reduced});
    }
  }
  // Every length of the fused kernels' first chunk, and a reduced system that counts as long.
  for (const auto& [lower, upper] :
       {std::pair{1, 1}, {2, 2}, {0, 2}, {3, 3}, {1, 3}, {4, 4}, {5, 2}, {6, 6}}) {
    for (Index n = 150; n <= 400; n += 11) check_wz_alone_solves(n, lower, upper, {11, 1});
    check_wz_alone_solves(20'003, lower, upper, {600, 2});
  }
  const SolveReport small = solve_with_centre_pivot(1e-6), zero = solve_with_centre_pivot(0);
  CHECK(small.refined && !small.pivoted);
  CHECK(zero.pivoted);
  check_exact_singularity();

  double x = 0;
  const double nought = 0, one = 1;
  CHECK(throws<SingularMatrixError>([&] { aqif_solve({&nought, 1, 0, 0, 1}, &one, &x); }));
  CHECK(throws<std::invalid_argument>([&] { aqif_solve({&one, 1, -1, 0, 1}, &one, &x); }));
}

}  // namespace ehlcore::test
