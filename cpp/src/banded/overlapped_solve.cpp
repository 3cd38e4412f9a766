#include "banded/overlapped_solve.hpp"

#include <atomic>
#include <cmath>
#include <limits>

#include "banded/accuracy.hpp"
#include "banded/band_matrix.hpp"
#include "banded/block_lu_kernels.hpp"
#include "banded/wz_shape.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// The same for every instruction set, so that each cuts the matrix at the same rows.
constexpr Index blocks_per_tile = 8, cache_line = 8;
constexpr Index widest_band = 64, longest_margin_in_bands = 128, fewest_margins = 16;
// Up to here, a narrow band is solved whole in less time than it takes to cut it up.
constexpr Index longest_single_block = 768;
constexpr double seam_tolerance = 2e-15;
constexpr double no_fit = std::numeric_limits<double>::infinity();

// The largest residual of the rows that a cut before row `seam` affects, each relative to its own
// terms. A solution that is zero there would join whatever the matrix, even a singular one.
template <class Solution>
double seam_error(const BandView& a, const double* b, Index seam, const Solution& x) {
  double worst = 0;
  for (Index i = seam - std::max<Index>(a.upper, 1); i < seam + a.lower; ++i) {
    double residual = b[i], terms = std::abs(b[i]);
    for (Index j = i - a.lower; j <= i + a.upper; ++j) {
      const double term = a(i, j) * x(j);
      residual -= term;
      terms += std::abs(term);
    }
    if (!(terms > 0 && std::abs(residual) <= terms)) return no_fit;
    worst = std::max(worst, std::abs(residual) / terms);
  }
  return worst;
}

const BlockLuKernels& kernels() { return EHLCORE_DISPATCH(block_lu_table()); }

// The rows [begin, end) as blocks that reach at least `margin` beyond the seams between them.
class SolvedTile {
 public:
  SolvedTile(const BandView& a, const double* b, Index begin, Index end, Index margin)
      : begin_(begin),
        stride_((end - begin - 2 * margin) / blocks_per_tile / cache_line * cache_line),
        length_(end - begin - (blocks_per_tile - 1) * stride_),
        blocks_{{a.data + begin, length_, a.lower, a.upper, a.stride},
                b + begin,
                blocks_per_tile,
                stride_,
                stride_},
        memory_(blocks_per_tile * length_ + kernels().work_size(blocks_)) {
    if (!kernels().solve(blocks_, memory_.data(), memory_.data() + blocks_per_tile * length_))
      return;
    error_ = 0;
    for (Index k = 1; k < blocks_per_tile; ++k) {
      const Index cut = seam(k);
      const auto joined = [&](Index j) { return *value(j < cut ? k - 1 : k, j); };
      error_ = std::max(error_, seam_error(a, b, cut, joined));
    }
  }

  [[nodiscard]] double error() const { return error_; }
  [[nodiscard]] Index margin() const { return (length_ - stride_) / 2; }

  // Copies the rows [begin, end) of the solution to `to`.
  void copy(Index begin, Index end, double* to) {
    for (Index k = 0; k < blocks_per_tile; ++k) {
      const Index from = k == 0 ? begin : std::max(begin, seam(k));
      const Index stop = k + 1 == blocks_per_tile ? end : std::min(end, seam(k + 1));
      if (from < stop) std::copy_n(value(k, from), stop - from, to + (from - begin));
    }
  }

 private:
  [[nodiscard]] Index seam(Index k) const { return begin_ + k * stride_ + margin(); }
  const double* value(Index k, Index row) {
    return memory_.data() + k * length_ + (row - begin_ - k * stride_);
  }

  Index begin_, stride_, length_;
  Blocks blocks_;
  Scratch memory_;
  double error_ = no_fit;
};

// Measures how fast influence fades in the middle of the matrix. Returns 0 if it is too slow.
Index margin_for(const BandView& a, const double* b) {
  const Index beta = half_bandwidth(a), trial = 4 * beta + 8;
  if (beta > widest_band || a.n < 2 * fewest_margins * trial) return 0;
  const Index rows = 2 * trial + blocks_per_tile * round_up(2 * beta, cache_line),
              first = (a.n - rows) / 2;
  const SolvedTile probe(a, b, first, first + rows, trial);
  if (!(probe.error() < 0.1)) return 0;
  const double powers = std::log(1e-18) / std::log(std::max(probe.error(), 1e-18));
  const auto margin = static_cast<Index>(powers * static_cast<double>(probe.margin()));
  return margin <= std::min(longest_margin_in_bands * beta, a.n / fewest_margins) ? margin : 0;
}

// Solves the rows [begin, end). No neighbour checks a tile's outer ends while it can still try
// again, so those get twice the margin.
bool solve_rows(const BandView& a, const double* b, Index begin, Index end, Index margin,
                double* to) {
  for (const Index tried : {margin, 2 * margin}) {
    SolvedTile tile(a, b, std::max<Index>(begin - 2 * tried, 0), std::min(end + 2 * tried, a.n),
                    tried);
    if (tile.error() == no_fit) return false;
    if (tile.error() > seam_tolerance) continue;
    tile.copy(begin, end, to);
    return true;
  }
  return false;
}

bool joins(const BandView& a, const double* b, const double* x, Index seam) {
  return seam_error(a, b, seam, [x](Index j) { return x[j]; }) <= seam_tolerance;
}

// Solves this rank's rows as if there were no others. The norms leave out `spared` at each end.
std::optional<ResidualNorms> solve_alone(const BandView& a, const double* b, double* x,
                                         Index margin, Index spared, int allowed_threads) {
  const Index beta = half_bandwidth(a), wanted = ceil_div(a.n, std::max<Index>(4096, 64 * margin));
  const Index tiles = wanted > 1 ? round_up(wanted, 2) : 1;
  const auto start = [&](Index t) { return a.n / tiles * t + std::min(t, a.n % tiles); };
  const auto norms_of = [&](Index begin, Index end) {
    return banded_kernels().residual_norms(a, b, x, std::max(begin, spared),
                                           std::min(end, a.n - spared));
  };
  const int threads = threads_for(allowed_threads, a.n * (2 + beta));
  std::atomic<bool> solved = true;
  ResidualNorms norms = parallel_sum(tiles, 1, threads, [&](Index t, Index) {
    check_interrupt();
    const Index begin = start(t), end = start(t + 1);
    if (solved && solve_rows(a, b, begin, end, margin, x + begin))
      return norms_of(t > 0 ? begin + beta : 0, t + 1 < tiles ? end - beta : a.n);
    solved = false;
    return ResidualNorms{};
  });
  if (!solved) return std::nullopt;
  norms += parallel_sum(tiles - 1, 32, threads, [&](Index first, Index last) {
    ResidualNorms part;
    for (Index t = first + 1; t <= last; ++t) {
      if (!joins(a, b, x, start(t))) solved = false;
      part += norms_of(start(t) - beta, start(t) + beta);
    }
    return part;
  });
  return solved ? std::optional(norms) : std::nullopt;
}

// `count` columns from `first`: each diagonal in turn, then the right-hand side.
Buffer<double> columns_of(const BandView& a, const double* b, Index first, Index count) {
  const Index diagonals = a.lower + a.upper + 1;
  Buffer<double> columns((diagonals + 1) * count);
  for (Index r = 0; r <= diagonals; ++r) {
    std::copy_n((r < diagonals ? a.diagonal(r - a.upper) : b) + first, count, &columns[r * count]);
  }
  return columns;
}

// Solves the system that two such runs of columns make, for `reach` rows on each side of the cut.
bool solve_across(const BandView& a, const Buffer<double>& before, const Buffer<double>& after,
                  Index reach, Index margin, double* to) {
  const Index diagonals = a.lower + a.upper + 1, side = before.size() / (diagonals + 1);
  Buffer<double> both(2 * before.size());
  for (Index r = 0; r <= diagonals; ++r) {
    std::copy_n(&before[r * side], side, &both[2 * r * side]);
    std::copy_n(&after[r * side], side, &both[(2 * r + 1) * side]);
  }
  return solve_rows({both.data(), 2 * side, a.lower, a.upper, 2 * side},
                    &both[2 * diagonals * side], side - reach, side + reach, margin, to);
}

// Neighbours exchange their last and first columns, and each replaces its `mended` nearest rows.
bool mend_ends(const BandView& a, const double* b, double* x, Index margin, Index mended,
               const Chain& chain) {
  const Index side = mended + 4 * margin;
  const Buffer<double> first = columns_of(a, b, 0, side), last = columns_of(a, b, a.n - side, side);
  Buffer<double> previous(first.size()), next(first.size()), around(2 * mended);
  chain.pass_forward(last.data(), previous.data(), last.size());
  chain.pass_backward(first.data(), next.data(), first.size());
  if (chain.has_previous()) {
    if (!solve_across(a, previous, first, mended, margin, around.data())) return false;
    std::copy_n(&around[mended], mended, x);
    if (!joins(a, b, x, mended)) return false;
  }
  if (!chain.has_next()) return true;
  if (!solve_across(a, last, next, mended, margin, around.data())) return false;
  std::copy_n(around.data(), mended, x + a.n - mended);
  return joins(a, b, x, a.n - mended);
}

}  // namespace

bool solve_blocks(const Blocks& blocks, double* x) {
  Scratch work(kernels().work_size(blocks));
  return kernels().solve(blocks, x, work.data());
}

std::optional<ResidualNorms> overlapped_solve(const BandView& a, const double* b, double* x,
                                              const AqifOptions& options) {
  const Chain chain(options.comm);
  const bool is_free_to_choose = leaves_method_open(options);
  if (is_free_to_choose && !chain.is_distributed() && a.n <= longest_single_block &&
      half_bandwidth(a) <= 2) {
    if (!solve_blocks({a, b, 1, 0, 0}, x)) return std::nullopt;
    return banded_kernels().residual_norms(a, b, x, 0, a.n);
  }
  Index margin = is_free_to_choose ? margin_for(a, b) : 0;
  if (!chain.is_distributed()) {
    return margin > 0 ? solve_alone(a, b, x, margin, 0, options.threads) : std::nullopt;
  }
  margin = static_cast<Index>(chain.max(static_cast<double>(margin > 0 ? margin : Index{1} << 50)));
  if (chain.any(a.n / fewest_margins < margin)) return std::nullopt;
  const Index mended = 4 * margin, spared = mended + half_bandwidth(a);
  std::optional<ResidualNorms> norms = solve_alone(a, b, x, margin, spared, options.threads);
  if (chain.any(!norms) || !chain.all(mend_ends(a, b, x, margin, mended, chain)) || !norms)
    return std::nullopt;
  *norms += inner_residual_norms(a, b, x, 0, spared, chain);
  *norms += inner_residual_norms(a, b, x, a.n - spared, a.n, chain);
  return with_shared_rows(*norms, a, b, x, chain);
}

}  // namespace ehlcore
