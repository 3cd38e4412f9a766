// AQIF takes over whenever the blocks fail, so these check which path gave the answer.

#include <cmath>
#include <limits>

#include "banded/accuracy.hpp"
#include "banded/overlapped_solve.hpp"
#include "banded/stack.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

void spoil_unused_corners(BandMatrix& a) {
  const BandView& view = a.view();
  for (Index offset = -view.upper; offset <= view.lower; ++offset) {
    for (Index k = 0; k < std::min(std::abs(offset), view.n); ++k) {
      a.diagonal(offset)[offset < 0 ? k : view.n - 1 - k] =
          std::numeric_limits<double>::quiet_NaN();
    }
  }
}

void check_blocks_alone_solve(Index n, Index lower, Index upper) {
  BandMatrix a = dominant_band(n, lower, upper);
  spoil_unused_corners(a);
  const Vector expected = random_vector(n), b = multiply(a.view(), expected);
  Vector x(n), threaded(n);
  const auto norms = overlapped_solve(trimmed(a.view()), b.data(), x.data(), {.threads = 1});
  CHECK(norms && is_accurate(*norms));
  CHECK(distance(x, expected) < 1e-14);
  CHECK(overlapped_solve(trimmed(a.view()), b.data(), threaded.data(), {.threads = 3}).has_value());
  CHECK(x == threaded);
}

// The second difference never forgets, wherever in the matrix it stands.
void check_slow_decay_is_refused(Index begin) {
  constexpr Index n = 20'000;
  BandMatrix a = dominant_band(n, 1, 1);
  for (Index j = begin; j < begin + 1500; ++j) {
    a.diagonal(-1)[j] = a.diagonal(1)[j] = -1;
    a.diagonal(0)[j] = 2;
  }
  Vector x(n);
  CHECK(!overlapped_solve(a.view(), random_vector(n).data(), x.data(), {}));
}

void check_stack(Index n, Index lower, Index upper, Index count) {
  const Index size = (lower + upper + 1) * n;
  const Vector expected = random_vector(count * n);
  Vector matrices, b, x(count * n);
  for (Index s = 0; s < count; ++s) {
    BandMatrix a = dominant_band(n, lower, upper);
    spoil_unused_corners(a);
    const Vector own =
        multiply(a.view(), {expected.begin() + s * n, expected.begin() + (s + 1) * n});
    matrices.insert(matrices.end(), a.view().data, a.view().data + size);
    b.insert(b.end(), own.begin(), own.end());
  }
  const BandStack stack{{matrices.data(), n, lower, upper, n}, count};
  CHECK(solve_across_systems(stack, b.data(), x.data(), {}) == std::vector<char>(count, 1));
  CHECK(distance(x, expected) < 1e-14);
}

}  // namespace

void run() {
  for (const auto& [lower, upper] : {std::pair{0, 0}, {1, 1}, {2, 2}, {1, 2}, {2, 0}}) {
    for (Index n = 1; n <= 45; ++n) check_blocks_alone_solve(n, lower, upper);
    for (const Index n : {768, 1500, 4099, 60'001}) check_blocks_alone_solve(n, lower, upper);
  }
  check_blocks_alone_solve(20'003, 3, 7);
  check_blocks_alone_solve(12'345, 14, 13);
  for (const Index begin : {0, 3000, 9000, 18'500}) check_slow_decay_is_refused(begin);
  for (const Index n : {6, 8, 17, 26, 100}) {
    for (const Index count : {8, 9, 13}) {
      for (const auto& [lower, upper] : {std::pair{1, 1}, {2, 2}, {5, 1}})
        check_stack(n, lower, upper, count);
    }
  }
}

}  // namespace ehlcore::test
