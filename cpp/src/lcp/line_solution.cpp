#include "lcp/line_solution.hpp"

#include <cmath>
#include <span>
#include <utility>
#include <vector>

#include "banded/band_matrix.hpp"
#include "banded/banded_kernels.hpp"
#include "lcp/balanced_lcp.hpp"
#include "lcp/lcp_kernels.hpp"
#include "lcp/verdict.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

const LcpKernels& lcp_kernels() { return EHLCORE_DISPATCH(lcp_table()); }

LineNorms& LineNorms::operator+=(const LineNorms& other) {
  for (const auto norm : {&LineNorms::residual, &LineNorms::solution, &LineNorms::violation,
                          &LineNorms::excess, &LineNorms::terms, &LineNorms::cause}) {
    this->*norm = std::max(this->*norm, other.*norm);
  }
  swamped_lead += other.swamped_lead;
  is_feasible = is_feasible && other.is_feasible;
  return *this;
}

namespace {

constexpr Index chunk = 8192;

// A few rows of the wrong sign, as where convection outweighs diffusion, seldom do harm.
bool has_promising_signs(const BandView& a) {
  const Index step = 1 + a.n / 8;
  Index lead = 0;
  for (Index j = step / 2; j + 1 < a.n; j += step)
    lead += a(j + 1, j) <= 0 && a(j, j + 1) <= 0 ? 1 : -3;
  return lead >= 0;
}

bool is_absent(const Bound& bound) { return bound.stride == 0 && std::isinf(bound[0]); }

// With one obstacle this takes one pass. With two, they take turns. Ignoring one of them leaves x
// too far from the other, so whatever still touches that one does so in the solution too.
class LineSolver {
 public:
  /// It solves with `load` in place of b, but judges the result by b.
  LineSolver(const LineLcp& line, const double* load, const double* start, double* x, int threads)
      : line_(line),
        load_(load),
        n_(line.a.n),
        start_(start),
        x_(x),
        threads_(threads_for(threads, n_)),
        obstacle_{line.lower, 1},
        other_{line.upper, -1},
        work_(2 * n_) {
    if (is_absent(line.lower)) std::swap(obstacle_, other_);
  }

  LineReport solve() {
    constexpr int most_passes = 64;
    const bool has_two = !is_absent(other_.bound);
    parallel_ranges(n_, chunk, threads_, [&](Index begin, Index end) { hold(begin, end); });
    const bool has_guesses = has_two && pin_at_other_obstacle();
    release();
    if (has_guesses || !has_two) {
      const LineReport report = verdict(n_);
      if (report.converged || !has_two) return report;
    }
    Index rows = n_;
    for (int pass = 1; pass < most_passes; ++pass) {
      const Index reopened = change_sides(has_guesses && pass == 1);
      if (reopened == 0) return verdict(rows);
      rows += reopened;
      release();
    }
    return {{ceil_div(rows, n_)}};
  }

 private:
  // It is open if it crosses the other obstacle, or rests on a guess.
  struct Stretch {
    Index begin, end;
    bool is_open;
  };

  void hold(Index begin, Index end) {
    const Bound bound = obstacle_.bound;
    if (bound.stride == 0) std::fill(x_ + begin, x_ + end, bound[0]);
    if (bound.stride == 1) std::copy(bound.values + begin, bound.values + end, x_ + begin);
  }

  // Pins the unknowns that have no room, and those that the start has at the other obstacle.
  // Returns whether any of that was a guess.
  bool pin_at_other_obstacle() {
    pinned_ = Buffer<std::uint8_t>(n_, 0);
    bool has_guessed = false;
    for (Index i = 0; i < n_; ++i) {
      const double other = other_.bound[i];
      const bool is_guess = start_ != nullptr && other_.away * (start_[i] - other) <= 0;
      if (x_[i] != other && !is_guess) continue;
      has_guessed = has_guessed || x_[i] != other;
      x_[i] = other;
      pinned_[i] = 1;
    }
    return has_guessed;
  }

  void release() {
    check_interrupt();
    LineLcp loaded = line_;
    loaded.b = load_;
    lcp_kernels().release(loaded, obstacle_, pinned_.data(), x_, work_.data());
  }

  // The stretches between the unknowns that are certain to be right: the contacts, and the pins
  // unless they were guessed.
  [[nodiscard]] std::vector<Stretch> stretches(bool were_pins_guessed) const {
    const auto is_certain = [&](Index i) {
      return (pinned_[i] != 0 && !were_pins_guessed) || x_[i] == obstacle_.bound[i];
    };
    std::vector<Stretch> found;
    for (Index i = 0; i < n_; ++i) {
      const Index begin = i;
      bool is_open = false;
      for (; i < n_ && !is_certain(i); ++i)
        is_open = is_open || pinned_[i] != 0 || other_.away * (x_[i] - other_.bound[i]) < 0;
      if (i > begin) found.push_back({begin, i, is_open});
    }
    if (line_.is_ring && !found.empty() && found.front().begin == 0 && found.back().end == n_)
      found.front().is_open = found.back().is_open = found.front().is_open || found.back().is_open;
    return found;
  }

  // Holds the open stretches at the other obstacle, and pins the rest. Returns their total length.
  Index change_sides(bool were_pins_guessed) {
    const std::vector<Stretch> found = stretches(were_pins_guessed);
    std::swap(obstacle_, other_);
    std::fill_n(pinned_.data(), n_, 1);
    Index reopened = 0;
    for (const auto& [begin, end, is_open] : found) {
      if (!is_open) continue;
      hold(begin, end);
      std::fill(pinned_.data() + begin, pinned_.data() + end, 0);
      reopened += end - begin;
    }
    return reopened;
  }

  [[nodiscard]] LineReport verdict(Index rows) const {
    const LineNorms norms = parallel_sum(n_, chunk, threads_, [&](Index begin, Index end) {
      return lcp_kernels().norms(line_, x_, start_ != nullptr ? start_ : x_, begin, end);
    });
    // Whether a large solution means an ill-conditioned matrix is for the general search to say.
    const bool is_plausible = norms.is_feasible && norms.swamped_lead <= 0 &&
                              norms.terms <= worst_condition * norms.cause;
    const bool is_close = is_plausible && norms.violation <= lcp_tolerance * norms.solution;
    const bool holds =
        is_close && (norms.excess <= lcp_underflow * norms.solution || holds_when_balanced());
    return {{ceil_div(rows, n_), norms.residual, holds}, is_close};
  }

  // Rounding error may be all that there is of some rows' terms. The largest unknown may stand in
  // for those, once the matrix is balanced. If it is not tilted, that multiplies each unknown by
  // the root of its diagonal entry.
  [[nodiscard]] bool holds_when_balanced() const {
    constexpr Index short_run = 256;
    if (is_tilted(line_, Chain())) return false;
    const LineNorms balanced = parallel_sum(n_, short_run, threads_, [&](Index begin, Index end) {
      const double* diagonal = line_.a.diagonal(0);
      const auto [least, most] = std::ranges::minmax(std::span(diagonal + begin, diagonal + end));
      LineNorms norms = lcp_kernels().norms(line_, x_, x_, begin, end);
      norms.violation *= std::sqrt(most);
      norms.solution *= std::sqrt(least);
      norms.is_feasible = least > 0;
      return norms;
    });
    return balanced.is_feasible && balanced.violation <= lcp_tolerance * balanced.solution;
  }

  LineLcp line_;
  const double* load_;
  Index n_;
  const double* start_;
  double* x_;
  int threads_;
  Obstacle obstacle_, other_;
  Scratch work_;
  Buffer<std::uint8_t> pinned_;
};

// The loads on a singular matrix, as of a sealed bearing, balance only to rounding error, and what
// is left over pulls on the last unknown that is held. This shares twice that out among all rows,
// the other way. It returns nothing if that would be more than rounding error for them.
std::vector<double> rebalanced_load(const LineLcp& line, const double* x, double left_over) {
  const auto size = [&](Index i) { return std::abs(line.a(i, i) * x[i]); };
  double total = 0;
  for (Index i = 0; i < line.a.n; ++i) total += size(i);
  const double share = (is_absent(line.lower) ? 2 : -2) * left_over / total;
  if (!(left_over > 0 && std::abs(share) < lcp_tolerance / 4)) return {};
  std::vector<double> load(line.a.n);
  for (Index i = 0; i < line.a.n; ++i) load[i] = line.b[i] + share * size(i);
  return load;
}

LineReport solve_line(const LineLcp& line, const double* start, double* x, int threads) {
  if (!has_promising_signs(line.a)) return {};
  const LineReport first = LineSolver(line, line.b, start, x, threads).solve();
  if (first.converged) return first;
  const std::vector<double> load = rebalanced_load(line, x, first.residual);
  if (load.empty()) return first;
  LineReport second = LineSolver(line, load.data(), start, x, threads).solve();
  second.iterations += first.iterations;
  return second;
}

bool is_folded_ring(const BandView& a) {
  if (a.lower != 2 || a.upper != 2) return false;
  for (Index j = 1; j < a.n - 2; ++j) {
    if (a(j + 1, j) != 0 || a(j, j + 1) != 0) return false;
  }
  return true;
}

LineReport solve_ring(const Lcp& folded, const double* start, double* x, int threads) {
  const Index n = folded.a.n;
  const auto place = [n](Index i) { return 2 * i < n ? 2 * i : 2 * (n - i) - 1; };
  Buffer<double> storage(8 * n);
  double* unused = storage.data();
  const auto unfolded = [&](const auto& value_at) {
    for (Index i = 0; i < n; ++i) unused[i] = value_at(i);
    return std::exchange(unused, unused + n);
  };
  const auto vector = [&](const double* values) {
    return unfolded([&](Index i) { return values[place(i)]; });
  };
  const auto bound = [&](const Bound& given) {
    return given.stride == 0 ? given : Bound{vector(given.values), 1};
  };
  unfolded([&](Index j) { return folded.a(place(j > 0 ? j - 1 : n - 1), place(j)); });
  vector(folded.a.diagonal(0));
  unfolded([&](Index j) { return folded.a(place(j + 1 < n ? j + 1 : 0), place(j)); });
  const LineLcp ring{
      {{storage.data(), n, 1, 1, n}, vector(folded.b), bound(folded.lower), bound(folded.upper)},
      true};
  const double* guess = start != nullptr ? vector(start) : nullptr;
  const LineReport report = solve_line(ring, guess, unused, threads);
  for (Index i = 0; i < n && report.is_close; ++i) x[place(i)] = unused[i];
  return report;
}

}  // namespace

LineReport line_solution(const Lcp& problem, const double* start, double* x, int threads) {
  const auto is_dense = [](const Bound& bound) { return bound.stride == 0 || bound.stride == 1; };
  if (!is_dense(problem.lower) || !is_dense(problem.upper)) return {};
  if (problem.a.lower == 1 && problem.a.upper == 1) return solve_line({problem}, start, x, threads);
  return is_folded_ring(problem.a) ? solve_ring(problem, start, x, threads) : LineReport{};
}

}  // namespace ehlcore
