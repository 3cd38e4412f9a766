#include "lcp/algebraic_coarsening.hpp"

#include <algorithm>
#include <cmath>

namespace ehlcore {
namespace {

using Entry = SparseRows::Entry;
constexpr Index not_kept = -1;

// For each row, the value below which an entry is a strong tie. A row that its diagonal rules has
// none, since smoothing alone settles it.
std::vector<double> strong_limits(const SparseRows& a) {
  std::vector<double> limits(a.size());
  for (Index i = 0; i < a.size(); ++i) {
    double least = 0, sum = 0;
    for (const Entry& entry : a.off_diagonal(i)) {
      least = std::min(least, entry.value);
      sum += entry.value;
    }
    limits[i] = a.diagonal(i) > 0 && sum < -0.2 * a.diagonal(i) ? 0.3 * least : -HUGE_VAL;
  }
  return limits;
}

// Keeps each unknown that has strong ties, but none to one that is kept already.
std::vector<Index> choose_kept(const SparseRows& a, const std::vector<double>& limits,
                               bool backwards) {
  std::vector<std::uint8_t> is_kept(a.size());
  std::vector<Index> kept;
  for (Index k = 0; k < a.size(); ++k) {
    const Index i = backwards ? a.size() - 1 - k : k;
    const auto serves = [&](const Entry& entry) {
      return entry.value < limits[i] && is_kept[entry.column] != 0;
    };
    if (std::isinf(limits[i]) || std::ranges::any_of(a.off_diagonal(i), serves)) continue;
    is_kept[i] = 1;
    kept.push_back(i);
  }
  std::ranges::sort(kept);
  return kept;
}

// Shares a tie to an unknown that is not kept among those in `sources`, as that unknown is itself
// tied to them. Returns false if it is tied to none.
bool share_out(const SparseRows& a, const Entry& tie, RowAccumulator& sources) {
  const auto counts = [&](const Entry& entry) {
    return entry.value < 0 && sources.has(entry.column);
  };
  double total = 0;
  for (const Entry& entry : a.off_diagonal(tie.column)) total += counts(entry) ? entry.value : 0;
  if (total == 0) return false;
  const double share = tie.value / total;
  for (const Entry& entry : a.off_diagonal(tie.column)) {
    if (counts(entry)) sources.add(entry.column, share * entry.value);
  }
  return true;
}

// Row i's own equation, solved for it in terms of the kept unknowns to which it is strongly tied.
void find_weights(const SparseRows& a, Index i, double limit, const std::vector<Index>& numbers,
                  RowAccumulator& sources) {
  const auto is_source = [&](const Entry& tie) {
    return tie.value < limit && numbers[tie.column] != not_kept;
  };
  for (const Entry& tie : a.off_diagonal(i)) {
    if (is_source(tie)) sources.add(tie.column, tie.value);
  }
  double diagonal = a.diagonal(i), total = 0;
  for (const Entry& tie : a.off_diagonal(i)) {
    if (!is_source(tie) && !share_out(a, tie, sources)) diagonal += tie.value;
  }
  for (const Entry& source : sources.entries()) total -= source.value;
  // The weights must not add up to more than 1, even if the row is not dominant.
  const double divisor = std::max(diagonal, total);
  for (Entry& source : sources.entries()) source.value = divisor > 0 ? -source.value / divisor : 0;
}

}  // namespace

AlgebraicCoarsening::AlgebraicCoarsening(const SparseRows& a) {
  const std::vector<double> limits = strong_limits(a);
  kept = choose_kept(a, limits, false);
  // Against a flow, the ties all lead to unknowns that are yet to come.
  if (5 * std::ssize(kept) > 3 * a.size()) kept = choose_kept(a, limits, true);
  std::vector<Index> numbers(a.size(), not_kept);
  for (Index k = 0; k < std::ssize(kept); ++k) numbers[kept[k]] = k;
  RowAccumulator sources(a.size());
  for (Index i = 0; i < a.size(); ++i) {
    if (numbers[i] != not_kept) {
      sources.add(i, 1);
    } else {
      find_weights(a, i, limits[i], numbers, sources);
    }
    interpolation.append_row(sources.entries());
    for (Entry& entry : interpolation[i]) entry.column = numbers[entry.column];
    sources.clear();
  }
  restriction = interpolation.transposed(std::ssize(kept));
}

void AlgebraicCoarsening::add_galerkin_row(const SparseRows& a,
                                           const std::vector<std::uint8_t>& held, Index coarse,
                                           RowAccumulator& sum) const {
  for (const Entry& fine : restriction[coarse]) {
    if (held[fine.column] != 0) continue;
    for (const Entry& tie : a[fine.column]) {
      if (held[tie.column] != 0) continue;
      const double product = fine.value * tie.value;
      for (const Entry& weight : interpolation[tie.column])
        sum.add(weight.column, product * weight.value);
    }
  }
}

}  // namespace ehlcore
