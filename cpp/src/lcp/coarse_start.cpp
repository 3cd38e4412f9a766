// Coarse unknown I sits on fine row 2 I + 1, and the rows between are interpolated linearly.

#include "lcp/coarse_start.hpp"

#include <cmath>
#include <numeric>

#include "lcp/regrouped_lcp.hpp"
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

Bound every_second(const Bound& bound, Index first) {
  return {bound.values + first * bound.stride, 2 * bound.stride};
}

// This rank's values, with `before` and `after` of its neighbours' around them.
template <class T>
Buffer<T> with_margins(const T* own, Index n, Index before, Index after, const Chain& chain) {
  const Index offset = chain.has_previous() ? before : 0;
  Buffer<T> wider(offset + n + (chain.has_next() ? after : 0));
  std::copy_n(own, n, wider.data() + offset);
  chain.pass_forward(own + n - before, wider.data(), before);
  chain.pass_backward(own, wider.data() + offset + n, after);
  return wider;
}

// A rank holds the coarse unknowns that sit on its own rows. To form their columns it borrows a
// margin from each neighbour, sized so that its rows still start on an even one.
class CoarseProblem {
 public:
  CoarseProblem(const Lcp& fine, const AqifOptions& options)
      : fine_(fine), chain_(options.comm), threads_(threads_for(options.threads, 4 * fine.a.n)) {
    const BandView& a = fine.a;
    const std::vector<Index> lengths = chain_.gather(a.n);
    starts_odd_ = std::accumulate(lengths.begin(), lengths.begin() + chain_.rank(), Index{0}) % 2;
    if (!chain_.is_distributed()) {
      coarsen(a, fine.b, 0);
      return;
    }
    const Index margin = round_up(std::max(a.lower, a.upper), 2) + 4;
    const Index skipped = chain_.has_previous() ? starts_odd_ : 0;
    const Buffer<double> b = with_margins(fine.b, a.n, margin, margin, chain_);
    BandMatrix wider(b.size() - skipped, a.lower, a.upper);
    for (Index offset = -a.upper; offset <= a.lower; ++offset) {
      const Buffer<double> diagonal = with_margins(a.diagonal(offset), a.n, margin, margin, chain_);
      std::copy_n(diagonal.data() + skipped, wider.view().n, wider.diagonal(offset));
    }
    coarsen(wider.view(), b.data() + skipped, chain_.has_previous() ? (margin - skipped) / 2 : 0);
  }

  [[nodiscard]] const Lcp& problem() const { return coarse_; }

  [[nodiscard]] Guess interpolate(const Guess& guess) const {
    const Buffer<double> x = with_margins(guess.x.data(), guess.x.size(), 1, 1, chain_);
    const Buffer<Position> position =
        with_margins(guess.position.data(), guess.x.size(), 1, 1, chain_);
    const Index shift = starts_odd_ + (chain_.has_previous() ? 2 : 0);
    Guess fine(fine_.a.n);
    parallel_ranges(fine_.a.n, 4 * chunk, threads_, [&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) {
        const Index before = (i + shift - 1) / 2, after = std::min((i + shift) / 2, x.size() - 1);
        const double lower = fine_.lower[i], upper = fine_.upper[i];
        const Position shared = position[before];
        const bool held = shared == position[after] && shared != Position::between &&
                          std::isfinite(shared == Position::at_lower ? lower : upper);
        fine.position[i] = held ? shared : Position::between;
        fine.x[i] = std::clamp((x[before] + x[after]) / 2, lower, upper);
      }
    });
    return fine;
  }

 private:
  void coarsen(const BandView& a, const double* b, Index first_own) {
    matrix_ = galerkin_matrix(a, threads_);
    b_ = Buffer<double>(a.n / 2);
    for (Index i = 1; i < a.n; i += 2)
      b_[i / 2] = b[i] + (b[i - 1] + (i + 1 < a.n ? b[i + 1] : 0.0)) / 2;
    BandView own = matrix_.view();
    own.data += first_own;
    own.n = (fine_.a.n + starts_odd_) / 2;
    coarse_ = {own, b_.data() + first_own, every_second(fine_.lower, 1 - starts_odd_),
               every_second(fine_.upper, 1 - starts_odd_)};
  }

  Lcp fine_, coarse_;
  Chain chain_;
  int threads_;
  Index starts_odd_ = 0;
  BandMatrix matrix_;
  Buffer<double> b_;
};

}  // namespace

bool coarsening_helps(const BandView& a, const Chain& chain) {
  if (a.n <= coarsest_order && !chain.is_distributed()) return false;
  double lead = 0;
  for (Index i = 0; i < a.n; i += 1 + a.n / 64) {
    double sum = 0;
    for (Index j = a.column_begin(i); j < a.column_end(i); ++j) sum += a(i, j);
    // A quarter of the rows is enough.
    lead += a(i, i) > 0 && std::abs(sum) < 0.01 * row_norm(a, i) ? 3 : -1;
  }
  return chain.sum(lead) > 0;
}

Guess coarse_start(const Lcp& problem, const AqifOptions& options) {
  if (!coarsening_helps(problem.a, Chain(options.comm))) return clipped_guess(problem, nullptr);
  const CoarseProblem coarse(problem, options);
  // The parts halve with each level, so ever fewer ranks take part.
  const RegroupedLcp group(coarse.problem(), nullptr,
                           {.threads = options.threads, .comm = options.comm});
  Guess guess(0);
  group.ranks().run([&] {
    const AqifOptions& own = group.ranks().options();
    guess = coarse_start(group.problem(), own);
    const bool is_coarsest = own.comm == nullptr && group.problem().a.n <= coarsest_order;
    ActiveSet(group.problem(), own).improve(guess, is_coarsest ? coarsest_order : 4);
  });
  return coarse.interpolate(group.hand_back(std::move(guess)));
}

}  // namespace ehlcore
