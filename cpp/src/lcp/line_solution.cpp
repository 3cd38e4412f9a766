#include "lcp/line_solution.hpp"

#include <cmath>
#include <utility>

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
  LineSolver(const LineLcp& line, const double* start, double* x, int threads)
      : line_(line),
        n_(line.a.n),
        start_(start),
        x_(x),
        threads_(threads_for(threads, n_)),
        obstacle_{line.lower, 1},
        other_{line.upper, -1},
        work_(2 * n_) {
    if (is_absent(line.lower)) std::swap(obstacle_, other_);
  }

  LcpReport solve() {
    constexpr int most_passes = 64;
    const bool has_two = !is_absent(other_.bound);
    hold_all();
    const bool has_guesses = has_two && pin_at_other_obstacle();
    release();
    if (has_guesses || !has_two) {
      const LcpReport report = verdict(n_);
      if (report.converged || !has_two) return report;
    }
    Index rows = n_;
    for (int pass = 1; pass < most_passes; ++pass) {
      const Index reopened = change_sides(has_guesses && pass == 1);
      if (reopened == 0) return verdict(rows);
      rows += reopened;
      release();
    }
    return {ceil_div(rows, n_)};
  }

 private:
  void hold_all() {
    const Bound bound = obstacle_.bound;
    parallel_ranges(n_, chunk, threads_, [&](Index begin, Index end) {
      if (bound.stride == 0) std::fill(x_ + begin, x_ + end, bound[0]);
      if (bound.stride == 1) std::copy(bound.values + begin, bound.values + end, x_ + begin);
    });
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
    lcp_kernels().release(line_, obstacle_, pinned_.data(), x_, work_.data());
  }

  // Pins what is now certain: the contacts, and each stretch between two of them that stays clear
  // of the other obstacle. Holds the rest at that one, and returns how many they are.
  Index change_sides(bool were_pins_guessed) {
    const auto is_certain = [&](Index i) {
      return x_[i] == obstacle_.bound[i] || (pinned_[i] != 0 && !were_pins_guessed);
    };
    // On a ring a stretch may pass the end, so the count starts from a contact.
    Index origin = 0, reopened = 0;
    while (line_.is_ring && origin < n_ && !is_certain(origin)) ++origin;
    const auto at = [&](Index k) { return origin + k < n_ ? origin + k : origin + k - n_; };
    for (Index begin = 0, end = 0; begin < n_; begin = end + 1) {
      bool is_open = false;
      for (end = begin; end < n_ && !is_certain(at(end)); ++end) {
        const Index i = at(end);
        is_open = is_open || pinned_[i] != 0 || other_.away * (x_[i] - other_.bound[i]) < 0;
      }
      for (Index k = begin; k < end; ++k) {
        pinned_[at(k)] = is_open ? 0 : 1;
        if (is_open) x_[at(k)] = other_.bound[at(k)];
      }
      if (end < n_) pinned_[at(end)] = 1;
      reopened += is_open ? end - begin : 0;
    }
    std::swap(obstacle_, other_);
    return reopened;
  }

  [[nodiscard]] LcpReport verdict(Index rows) const {
    const LineNorms norms = parallel_sum(n_, chunk, threads_, [&](Index begin, Index end) {
      return lcp_kernels().norms(line_, x_, start_ != nullptr ? start_ : x_, begin, end);
    });
    // Whether a large solution means an ill-conditioned matrix is for the general search to say.
    const bool is_plausible = norms.is_feasible && norms.swamped_lead <= 0 &&
                              norms.terms <= worst_condition * norms.cause;
    const bool holds = norms.excess <= lcp_underflow * norms.solution ||
                       (norms.violation <= lcp_tolerance * norms.solution && has_one_scale());
    return {ceil_div(rows, n_), norms.residual, is_plausible && holds};
  }

  [[nodiscard]] bool has_one_scale() const {
    return scale_of(line_.a, Chain()) == Scale::even && !is_tilted(line_, Chain());
  }

  LineLcp line_;
  Index n_;
  const double* start_;
  double* x_;
  int threads_;
  Obstacle obstacle_, other_;
  Scratch work_;
  Buffer<std::uint8_t> pinned_;
};

LcpReport solve_line(const LineLcp& line, const double* start, double* x, int threads) {
  return has_promising_signs(line.a) ? LineSolver(line, start, x, threads).solve() : LcpReport{};
}

bool is_folded_ring(const BandView& a) {
  if (a.lower != 2 || a.upper != 2) return false;
  for (Index j = 1; j < a.n - 2; ++j) {
    if (a(j + 1, j) != 0 || a(j, j + 1) != 0) return false;
  }
  return true;
}

LcpReport solve_ring(const Lcp& folded, const double* start, double* x, int threads) {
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
  const LcpReport report = solve_line(ring, guess, unused, threads);
  for (Index i = 0; i < n && report.converged; ++i) x[place(i)] = unused[i];
  return report;
}

}  // namespace

LcpReport line_solution(const Lcp& problem, const double* start, double* x, int threads) {
  const auto is_dense = [](const Bound& bound) { return bound.stride == 0 || bound.stride == 1; };
  if (!is_dense(problem.lower) || !is_dense(problem.upper)) return {};
  if (problem.a.lower == 1 && problem.a.upper == 1) return solve_line({problem}, start, x, threads);
  return is_folded_ring(problem.a) ? solve_ring(problem, start, x, threads) : LcpReport{};
}

}  // namespace ehlcore
