#include "ehlcore/paqif.hpp"

#include <limits>

#include "ehlcore/runtime.hpp"
#include "lcp/coarse_start.hpp"
#include "lcp/interior_point.hpp"
#include "lcp/line_solution.hpp"
#include "lcp/multigrid_start.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

constexpr double nought = 0, unbounded = std::numeric_limits<double>::infinity();

// A string on a floor, with the load that makes `solution` its shape.
struct Planted {
  BandMatrix a;
  Vector solution, b;

  explicit Planted(Index n) : a(n, 1, 1), solution(n) {
    const auto order = static_cast<double>(n);
    std::fill_n(a.diagonal(-1), n, -1.0);
    std::fill_n(a.diagonal(0), n, 2.0);
    std::fill_n(a.diagonal(1), n, -1.0);
    for (Index i = 0; i < n; ++i) {
      solution[i] = std::pow(std::max(0.0, -std::sin(13 * static_cast<double>(i) / order)), 2);
    }
    b = multiply(a.view(), solution);
    for (Index i = 0; i < n; ++i) b[i] -= solution[i] == 0 ? 300 / (order * order) : 0;
  }

  [[nodiscard]] Lcp problem() const { return {a.view(), b.data(), {&nought}, {&unbounded}}; }

  [[nodiscard]] Index misplaced(const Guess& guess) const {
    Index count = 0;
    for (Index i = 0; i < guess.x.size(); ++i) {
      count += (guess.position[i] == Position::at_lower) != (solution[i] == 0) ? 1 : 0;
    }
    return count;
  }
};

struct Stop : std::exception {};

}  // namespace

void run() {
  for (const Index n : {5, 16, 17, 64, 333, 5000}) {
    const Planted planted(n);
    Vector x(n);
    CHECK(paqif_solve(planted.problem(), nullptr, x.data()).converged);
    CHECK(distance(x, planted.solution) < 1e-9);
    CHECK(line_solution(planted.problem(), nullptr, x.data(), 1).converged);
    CHECK(distance(x, planted.solution) < 1e-9);
    // The start may be where the solution goes.
    CHECK(paqif_solve(planted.problem(), x.data(), x.data()).iterations == 1);
    CHECK(distance(x, planted.solution) < 1e-9);
  }

  // Each start must be close by itself: the later stages would make up for a poor one.
  const Planted planted(5000);
  CHECK(planted.misplaced(coarse_start(planted.problem(), {})) <= 8);
  const std::optional<Guess> cycled = multigrid_start({planted.problem(), {}}, {});
  CHECK(cycled && planted.misplaced(*cycled) == 0);
  InteriorPoint interior(planted.problem(), {});
  while (interior.advance() && planted.misplaced(interior.guess()) > 0) continue;
  CHECK(planted.misplaced(interior.guess()) == 0);
  CHECK(interior.iterations() < 40);

  const Planted short_string(60);
  Guess guess = clipped_guess(short_string.problem(), nullptr);
  CHECK(ActiveSet(short_string.problem(), {}).finish(guess, 1000));
  CHECK(short_string.misplaced(guess) == 0);

  const InterruptScope scope([] { throw Stop{}; });
  Vector x(5000);
  CHECK(throws<Stop>([&] { return paqif_solve(planted.problem(), nullptr, x.data()); }));
}

}  // namespace ehlcore::test
