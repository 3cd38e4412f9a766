// The careful solver would hide a fault in the two-ended factors or in their check from any test of
// the answer alone, so these take each part by itself.

#include <array>
#include <limits>

#include "banded/accuracy.hpp"
#include "banded/wide/diagonal_kernels.hpp"
#include "banded/wide/wide_solver.hpp"
#include "ehlcore/runtime.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

enum class Kind : std::uint8_t {
  dominant,
  positive,
  negative,
  stencil,
  symmetric_stencil,
  swapped
};

bool is_definite(Kind kind) {
  return kind == Kind::positive || kind == Kind::negative || kind == Kind::symmetric_stencil;
}

// Swaps rows that are up to `farthest` apart, each at most once.
void shuffle_rows(BandMatrix& a, Index farthest) {
  const BandView band = a.view();
  for (Index i = 0, turn = 0; i + farthest < band.n; i += farthest + 1, ++turn) {
    const Index other = i + farthest - turn % 3;
    for (Index j = band.column_begin(other); j < band.column_end(i); ++j)
      std::swap(a(i, j), a(other, j));
  }
}

// Well-conditioned, with NaN in the unused corners.
BandMatrix matrix_of(Kind kind, Index n, Index lower, Index upper) {
  BandMatrix a = dominant_band(n, lower, upper);
  const Index farthest = kind == Kind::swapped ? std::min(lower, upper) / 2 : 0;
  const bool is_stencil = kind == Kind::stencil || kind == Kind::symmetric_stencil;
  for (Index j = 0; j < n; ++j) {
    for (Index d = -upper; d <= lower; ++d) {
      double& entry = a(j + d, j);
      if (j + d < 0 || j + d >= n) {
        entry = std::numeric_limits<double>::quiet_NaN();
      } else if (is_definite(kind) && d < 0) {
        entry = a(j, j + d);
      } else if (d < farthest - upper || d > lower - farthest ||
                 (is_stencil && std::abs(d) > 1 && d != lower && d != -upper)) {
        entry = 0;
      } else if (kind == Kind::negative) {
        entry = -entry;
      }
    }
  }
  if (farthest > 2) shuffle_rows(a, farthest);
  return a;
}

void check_factors(Kind kind, Index n, Index lower, Index upper, Index count) {
  const BandMatrix matrix = matrix_of(kind, n, lower, upper);
  const BandView a = trimmed(matrix.view());
  const BandPattern pattern(a, 1);
  CHECK(pattern.may_be_definite || !is_definite(kind));
  Sides sides = count % 4 == 3 ? Sides{{}, {}, count, count, 1} : Sides{{}, {}, count, 1, n};
  Vector expected(count * n), b(count * n);
  for (Index k = 0; k < count; ++k) {
    const Vector x = random_vector(n), product = multiply(a, x);
    for (Index i = 0; i < n; ++i) {
      expected[sides.place(i, k)] = x[i];
      b[sides.place(i, k)] = product[i];
    }
  }
  sides.b = b.data();
  std::array solutions = {b, b};
  for (const int threads : {1, 5}) {
    const TwoEndedFactors factors(pattern, is_definite(kind), threads);
    CHECK(factors.safe());
    if (!factors.safe()) return;
    CHECK(kind == Kind::swapped || !factors.has_swapped_rows());
    sides.x = solutions.at(threads / 5).data();
    factors.solve(sides, threads);
  }
  CHECK(distance(solutions[0], expected) < 2e-14);
  CHECK(solutions[0] == solutions[1]);
}

void check_shape(Index n, Index lower, Index upper, Index count) {
  for (const Kind kind : {Kind::dominant, Kind::stencil, Kind::swapped})
    check_factors(kind, n, lower, upper, count);
  for (const Kind kind : {Kind::positive, Kind::negative, Kind::symmetric_stencil})
    check_factors(kind, n, lower, lower, count);
}

// Random entries need a swap in nearly every column, and fill all the room that swaps can.
void check_random_matrix(Index n, Index width, Index count) {
  const Vector entries = random_vector(n * (2 * width + 1)), b = random_vector(n * count);
  const BandView a = trimmed({entries.data(), n, width, width, n});
  const WideSolver solver(a, {});
  solver.require_solvable();
  Vector x(b.size());
  CHECK(solver.solve(b.data(), x.data(), count).pivoted);
  CHECK(!solver.has_fallen_back());
  for (Index k = 0; k < count; ++k)
    CHECK(is_settled(residual_norms(a, &b[k * n], &x[k * n], 1, {})));
}

Vector listed(const ResidualNorms& m) {
  return {m.residual, m.rhs,          m.solution,    m.terms,        m.excess,
          m.swamping, m.lopsidedness, m.largest_row, m.swamped_lead, m.largest_row_inverse};
}

void check_norms(Kind kind, Index n, Index lower, Index upper) {
  constexpr Index count = 11;
  const BandMatrix matrix = matrix_of(kind, n, lower, upper);
  const BandView a = trimmed(matrix.view());
  Vector x = random_vector(count * n), b = random_vector(count * n);
  for (Index i = 0; i < count * n; i += 4) b[i] *= i % 3 == 0 ? 1e-17 : 1e-30;
  const Sides sides{b.data(), x.data(), count, n % 2 == 0 ? 1 : count, n % 2 == 0 ? n : 1};
  const Index begin = n / 3, end = n - n / 5;
  std::array<ResidualNorms, count> found, bounds;
  diagonal_kernels().measure({a, 1}, {sides, begin, end, false}, found.data(), nullptr);
  diagonal_kernels().measure({a, 1}, {sides, begin, end, true}, bounds.data(), nullptr);
  for (Index k = 0; k < count; ++k) {
    Vector own_b(n), own_x(n);
    for (Index i = 0; i < n; ++i) {
      own_b[i] = b[sides.place(i, k)];
      own_x[i] = x[sides.place(i, k)];
    }
    const Vector expected =
        listed(inner_residual_norms(a, own_b.data(), own_x.data(), begin, end, {}));
    ResidualNorms alone;
    diagonal_kernels().measure({a, 1}, {{own_b.data(), own_x.data()}, begin, end}, &alone, nullptr);
    CHECK(alone.finite && distance(listed(alone), expected) < 1e-12);
    CHECK(found.at(k).finite && distance(listed(found.at(k)), expected) < 1e-12);
    CHECK(std::ranges::equal(listed(bounds.at(k)), expected,
                             [](double bound, double value) { return bound > value - 1e-12; }));
  }
}

// Its condition number grows exponentially with its order, which x need not show.
void check_lopsided_matrix_is_doubted() {
  constexpr Index n = 500;
  const Vector entries = random_vector(25 * n);
  const BandView a{entries.data(), n, 20, 4, n};
  const WideSolver solver(a, {});
  Vector x(n);
  solver.solve(multiply(a, random_vector(n)).data(), x.data(), 1);
  CHECK(solver.has_fallen_back());
}

void check_interruption() {
  struct Stop : std::exception {};
  const BandMatrix a = dominant_band(2000, 40, 40);
  const InterruptScope scope([] { throw Stop{}; });
  CHECK(throws<Stop>([&] { return WideSolver(a.view(), {}).has_fallen_back(); }));
}

}  // namespace

void run() {
  for (const auto& [lower, upper] : {std::pair{13, 13}, {16, 16}, {0, 17}, {25, 0}, {33, 9}}) {
    for (Index n = 1; n <= 90; ++n) {
      check_shape(n, lower, upper, n % 3 == 0 ? 1 : 1 + n % 64);
      check_norms(Kind::dominant, n, lower, upper);
      check_norms(Kind::symmetric_stencil, n, lower, lower);
    }
    // Long enough for two fronts, which meet differently for each remainder.
    for (Index n = 2400; n < 2417; ++n) check_shape(n, lower, upper, n % 3 == 0 ? 10 + n % 2 : 1);
  }
  for (const auto& [n, lower, upper] :
       {std::array{701, 100, 131}, {333, 200, 150}, {1500, 330, 345}, {600, 599, 599}}) {
    check_shape(n, lower, upper, 1);
    check_shape(n + 5, lower, upper, 5);
  }
  for (const auto& [n, width] :
       {std::pair{14, 13}, {77, 20}, {3001, 13}, {1000, 64}, {1410, 330}}) {
    for (const Index count : {1, 2, 65}) check_random_matrix(n, width, count);
  }
  check_lopsided_matrix_is_doubted();
  check_interruption();
}

}  // namespace ehlcore::test
