// CheckedSolver would hide a fault in the LU from both ends, so these call that alone.

#include <cmath>
#include <limits>

#include "banded/accuracy.hpp"
#include "banded/narrow/checked_lu.hpp"
#include "banded/narrow/mending.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

// Well conditioned, but with neighbouring rows of a dominant band exchanged here and there.
BandMatrix shuffled_band(Index n, Index lower, Index upper) {
  const BandMatrix dominant = dominant_band(n, lower - 1, upper - 1);
  const BandView& from = dominant.view();
  BandMatrix a(n, lower, upper);
  for (Index i = 0; i < n; ++i) {
    const Index to = i % 3 == 0 && i + 1 < n ? i + 1 : i - Index{i % 3 == 1};
    for (Index j = from.column_begin(i); j < from.column_end(i); ++j) a(to, j) = from(i, j);
  }
  return a;
}

BandMatrix random_band(Index n, Index beta) {
  BandMatrix a(n, beta, beta);
  std::ranges::copy(random_vector((2 * beta + 1) * n), a.diagonal(-beta));
  return a;
}

// Each side's solution and norms are those that it has alone.
void check_sides(const TwoEndedLu& lu, Index count, bool by_row) {
  const BandView& a = lu.matrix();
  const Vector b = random_vector(a.n * count);
  Vector x(b.size(), std::numeric_limits<double>::quiet_NaN()), own_b(a.n), own_x(a.n), alone(a.n);
  const Sides sides{b.data(), x.data(), count, by_row ? count : 1, by_row ? 1 : a.n};
  ResidualNorms norms[SidesSums::most_sides];
  lu.solve(sides, 2, norms);
  for (Index k = 0; k < count; ++k) {
    for (Index i = 0; i < a.n; ++i) {
      own_b[i] = b[i * sides.row_stride + k * sides.side_stride];
      own_x[i] = x[i * sides.row_stride + k * sides.side_stride];
    }
    lu.solve(own_b.data(), alone.data(), 1);
    CHECK(distance(own_x, alone) < 1e-13);
    const ResidualNorms expected = residual_norms(a, own_b.data(), own_x.data(), 1, Chain());
    CHECK(is_settled(norms[k]) && norms[k].solution == expected.solution);
    CHECK(norms[k].swamped_lead == expected.swamped_lead);
    CHECK(std::abs(norms[k].terms - expected.terms) <= 1e-14 * expected.terms);
    CHECK(std::abs(norms[k].lopsidedness - expected.lopsidedness) < 1e-14);
  }
}

void check_lu_alone_solves(const BandMatrix& matrix, bool needs_exchanges) {
  const BandView a = trimmed(matrix.view());
  const Vector expected = random_vector(a.n), b = multiply(a, expected);
  Vector x(a.n), threaded(a.n), once(a.n);
  const StoredLu lu(a, 1);
  CHECK(lu.factors.safe() && lu.factors.has_exchanges() == needs_exchanges);
  lu.factors.solve(b.data(), x.data(), 1);
  CHECK(distance(x, expected) < 1e-13);
  StoredLu(a, 2).factors.solve(b.data(), threaded.data(), 2);
  CHECK(x == threaded);
  const bool solved = TwoEndedLu::solve_without_exchanges(a, b.data(), once.data(), 2);
  CHECK(solved == !(needs_exchanges || (a.lower == 1 && a.upper == 1)));
  CHECK(!solved || once == x);
  check_sides(lu.factors, 2 + a.n % 17, a.n % 2 == 0);
}

// A wrong unknown must show in the norms, and be put right or leave an excess.
void check_mending(Index beta, Index row) {
  const BandMatrix matrix = dominant_band(10'000, beta, beta);
  const BandView& a = matrix.view();
  const Vector expected = random_vector(a.n), b = multiply(a, expected);
  const Index begin = std::max<Index>(row - beta, 0), end = std::min(row + beta + 1, a.n);
  for (const bool is_noted : {true, false}) {
    Vector x = expected;
    x[row] += 1e-10;
    ResidualNorms norms;
    const Flaw flaw = is_noted ? Flaw{0, begin, end}
                               : Flaw{0, row < 500 ? end : begin - 1, row < 500 ? end + 1 : begin};
    mend(a, {b.data(), x.data(), 1, 1, a.n}, {flaw}, &norms);
    CHECK((norms.excess <= 0) == is_noted);
    CHECK((distance(x, expected) < 1e-13) == is_noted);
  }
}

void check_random_sides_are_settled(Index beta) {
  constexpr Index n = 40'000, count = 9;
  const BandMatrix a = random_band(n, beta);
  const StoredLu lu(a.view(), 2);
  const Vector b = random_vector(n * count);
  Vector x(b.size());
  Index passed_on = 0;
  settle(lu.factors, {b.data(), x.data(), count, 1, n}, 1, [&](const double*, double*, int) {
    ++passed_on;
    return SolveReport{};
  });
  CHECK(passed_on < count / 2);
  const auto report = settle(lu.factors, b.data(), x.data(), 2);
  CHECK(report && report->pivoted);
  CHECK(residual_norms(a.view(), b.data(), x.data(), 1, Chain()).excess <= 0);
}

}  // namespace

void run() {
  for (const auto& [lower, upper] :
       {std::pair{0, 0}, {1, 1}, {0, 3}, {2, 0}, {2, 2}, {1, 12}, {4, 4}, {9, 7}, {12, 12}}) {
    for (Index n = 1; n <= 30'000; n = n < 160 ? n + 1 : 13 * n + 1) {
      check_lu_alone_solves(dominant_band(n, lower, upper), false);
      if (lower > 0 && upper > 0 && n > 3)
        check_lu_alone_solves(shuffled_band(n, lower, upper), true);
    }
  }
  for (const Index beta : {1, 2, 7}) {
    for (const Index row : {0, 3, 400, 9990, 9999}) check_mending(beta, row);
    check_random_sides_are_settled(beta);
  }
}

}  // namespace ehlcore::test
