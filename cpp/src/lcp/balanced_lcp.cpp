#include "lcp/balanced_lcp.hpp"

#include <array>

namespace ehlcore {
namespace {

// Sizes are logarithms to base 2 here.
double size_of(double value) { return std::log2(std::abs(value)); }

template <class First, class Second>
double first_finite(const First& first, const Second& second, double otherwise) {
  if (const double value = first(); std::isfinite(value)) return value;
  const double value = second();
  return std::isfinite(value) ? value : otherwise;
}

// For each row, its exponent less that of its unknown. Ranks take turns.
std::vector<double> tilts(const Lcp& problem, Balance balance, const Chain& chain) {
  const BandView& a = problem.a;
  std::vector<double> tilt(a.n);
  if (balance == Balance::equal) return tilt;
  const bool has_pairs = a.lower > 0 && a.upper > 0;
  std::array<double, 2> before{};  // the last row's tilt, and the entry below its diagonal
  chain.receive(before.data(), 2, chain.previous());
  for (Index i = 0; i < a.n; ++i) {
    const double below = before[1], above = below != 0 ? a(i - 1, i) : 0;
    const auto by_pair = [&] {
      if (above == 0) return double{NAN};
      return above == below ? before[0] : before[0] + size_of(above) - size_of(below);
    };
    const auto by_load = [&] { return size_of(a(i, i)) - 2 * size_of(problem.b[i]); };
    tilt[i] = balance == Balance::symmetric ? first_finite(by_pair, by_load, before[0])
                                            : first_finite(by_load, by_pair, before[0]);
    before = {tilt[i], has_pairs && (i + 1 < a.n || chain.has_next()) ? a(i + 1, i) : 0};
  }
  chain.send(before.data(), 2, chain.next());
  return tilt;
}

Scaling scaling_of(const Lcp& problem, Balance balance, const Chain& chain) {
  const BandView& a = problem.a;
  const std::vector<double> tilt = tilts(problem, balance, chain);
  // Sizes that are exactly whole or half must not be rounded at random.
  const auto half = [](double size) { return static_cast<Index>(std::floor(size / 2 + 0.23)); };
  Scaling scaling(a);
  Index largest = exponent_of(0);
  for (Index i = 0; i < a.n; ++i) {
    const double diagonal = a(i, i) != 0 ? size_of(a(i, i)) : 0;
    scaling.rows[i] = half(tilt[i] - diagonal);
    scaling.columns[i] = half(-tilt[i] - diagonal);
    largest = std::max(largest, exponent_of(problem.b[i]) + scaling.rows[i]);
    const double nearest = std::clamp(0.0, problem.lower[i], problem.upper[i]);
    largest = std::max(largest, exponent_of(nearest) - scaling.columns[i]);
  }
  largest = static_cast<Index>(chain.max(static_cast<double>(largest)));
  for (Index i = 0; i < a.n && largest > exponent_of(0) / 2; ++i) {
    scaling.rows[i] -= largest;
    scaling.columns[i] += largest;
  }
  scaling.rows.share(chain);
  return scaling;
}

}  // namespace

bool is_tilted(const Lcp& problem, const Chain& chain) {
  const std::vector<double> tilt = tilts(problem, Balance::symmetric, chain);
  const auto [least, most] = std::ranges::minmax(tilt);
  return chain.max(most) + chain.max(-least) > 16;
}

BalancedLcp::BalancedLcp(const Lcp& problem, const double* start, Balance balance,
                         const Chain& chain)
    : scaling_(scaling_of(problem, balance, chain)),
      matrix_(scaling_.applied_to(problem.a, chain)) {
  const auto checked = [this](double value, Index bits) {
    constexpr Index safe_range = 700;
    if (value != 0 && std::isfinite(value) && std::abs(exponent_of(value) + bits) > safe_range)
      is_exact_ = false;
    return shifted(value, bits);
  };
  for (Index j = 0; j < problem.a.n; ++j) {
    const Index bits = scaling_.columns[j];
    b_.push_back(checked(problem.b[j], scaling_.rows[j]));
    lower_.push_back(checked(problem.lower[j], -bits));
    upper_.push_back(checked(problem.upper[j], -bits));
    if (start != nullptr) start_.push_back(checked(start[j], -bits));
    for_rows_of_column(problem.a, j, chain,
                       [&](Index i) { checked(problem.a(i, j), scaling_.rows[i] + bits); });
  }
  is_exact_ = chain.all(is_exact_);
}

void BalancedLcp::restore(double* x) const {
  for (Index j = 0; j < std::ssize(b_); ++j) x[j] = shifted(x[j], scaling_.columns[j]);
}

}  // namespace ehlcore
