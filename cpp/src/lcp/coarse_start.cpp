// Coarse unknown I sits on fine row 2 I + 1, and the rows between are interpolated linearly.

#include "lcp/coarse_start.hpp"

#include <cmath>

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr Index coarsest_order = 16;
constexpr Index chunk = 1024;

double weight(Index distance) { return distance == 0 ? 1.0 : 0.5; }

// Adds to one diagonal of the coarse matrix, in columns [begin, end), the fine entries that lie p
// rows and q columns away from its own.
void add_shifted(const BandView& a, Index offset, Index p, Index q, Index begin, Index end,
                 double* coarse) {
  const Index fine_offset = 2 * offset + p - q;
  if (fine_offset > a.lower || fine_offset < -a.upper) return;
  const double* fine = a.diagonal(fine_offset) + 1 + q;
  const double scale = weight(p) * weight(q);
  const Index last = std::min({end, a.n / 2 - offset, (a.n - q) / 2, (a.n - p) / 2 - offset});
  for (Index j = std::max(begin, -offset); j < last; ++j) coarse[j] += scale * fine[2 * j];
}

BandMatrix galerkin_matrix(const BandView& a, int threads) {
  const Index n = a.n / 2;
  BandMatrix coarse(n, std::min(a.lower / 2 + 1, n - 1), std::min(a.upper / 2 + 1, n - 1));
  parallel_ranges(n, chunk, threads, [&](Index begin, Index end) {
    for (Index offset = -coarse.view().upper; offset <= coarse.view().lower; ++offset) {
      for (Index p = -1; p <= 1; ++p) {
        for (Index q = -1; q <= 1; ++q) {
          add_shifted(a, offset, p, q, begin, end, coarse.diagonal(offset));
        }
      }
    }
  });
  return coarse;
}

Bound every_second(const Bound& bound) { return {bound.values + bound.stride, 2 * bound.stride}; }

Guess interpolated(const Lcp& problem, const Guess& coarse, int threads) {
  const Index last = coarse.x.size() - 1;
  Guess fine(problem.a.n);
  parallel_ranges(problem.a.n, 4 * chunk, threads, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) {
      const Index before = (i - 1) / 2, after = std::min(i / 2, last);
      const double lower = problem.lower[i], upper = problem.upper[i];
      const Position shared = coarse.position[before];
      const bool held = shared == coarse.position[after] && shared != Position::between &&
                        std::isfinite(shared == Position::at_lower ? lower : upper);
      fine.position[i] = held ? shared : Position::between;
      fine.x[i] = std::clamp((coarse.x[before] + coarse.x[after]) / 2, lower, upper);
    }
  });
  return fine;
}

}  // namespace

bool coarsening_helps(const BandView& a) {
  if (a.n <= coarsest_order) return false;
  Index samples = 0, balanced = 0;
  for (Index i = 0; i < a.n; i += 1 + a.n / 64, ++samples) {
    double sum = 0, norm = 0;
    for (Index j = a.column_begin(i); j < a.column_end(i); ++j) {
      sum += a(i, j);
      norm += std::abs(a(i, j));
    }
    if (a(i, i) > 0 && std::abs(sum) < 0.01 * norm) ++balanced;
  }
  return 4 * balanced > samples;
}

Guess coarse_start(const Lcp& problem, const AqifOptions& options) {
  const Index n = problem.a.n;
  if (!coarsening_helps(problem.a)) return clipped_guess(problem, nullptr);
  const int threads = threads_for(options.threads, 4 * n);
  const BandMatrix matrix = galerkin_matrix(problem.a, threads);
  Buffer<double> b(n / 2);
  for (Index i = 1; i < n; i += 2) {
    b[i / 2] = problem.b[i] + (problem.b[i - 1] + (i + 1 < n ? problem.b[i + 1] : 0.0)) / 2;
  }
  const Lcp coarse{matrix.view(), b.data(), every_second(problem.lower),
                   every_second(problem.upper)};
  const AqifOptions automatic{.threads = options.threads};
  Guess guess = coarse_start(coarse, automatic);
  ActiveSet(coarse, automatic).improve(guess, n <= 2 * coarsest_order + 1 ? coarsest_order : 4);
  return interpolated(problem, guess, threads);
}

}  // namespace ehlcore
