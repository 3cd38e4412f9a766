#include "lcp/multigrid_start.hpp"

#include <array>
#include <cmath>
#include <numeric>

#include "lcp/projected_multigrid.hpp"

namespace ehlcore {
namespace {

using Triplet = SparseRows::Triplet;
constexpr Index most_entries_in_column = 32;

// Those on the main diagonal, and then the others that are not zero. `first` is the place of this
// rank's first column in the whole.
std::vector<Triplet> entries_of(const SurveyedLcp& problem, Index first) {
  const BandView& a = problem.a;
  std::vector<Triplet> entries;
  entries.reserve(5 * a.n);
  for (const FilledDiagonals::Run& run : problem.filled) {
    const Index offset = run.offset;
    const double* values = a.diagonal(offset);
    for (Index j = run.begin; j < run.end; ++j) {
      if (offset == 0 || values[j] != 0)
        entries.push_back({first + j + offset, first + j, values[j]});
    }
  }
  return entries;
}

// Every rank's values, on the first.
template <class T>
std::vector<T> collected(std::vector<T> values, const Chain& chain) {
  const std::vector<Index> counts = chain.gather(std::ssize(values));
  if (chain.has_previous()) {
    chain.send(values.data(), std::ssize(values), 0);
    return {};
  }
  for (int rank = 1; rank < chain.size(); ++rank) {
    values.resize(values.size() + counts[rank]);
    chain.receive(values.data() + values.size() - counts[rank], counts[rank], rank);
  }
  return values;
}

// The other way, into the start of `values`.
void hand_out(std::vector<double>& values, const std::vector<Index>& lengths, const Chain& chain) {
  if (chain.has_previous()) {
    values.resize(lengths[chain.rank()]);
    return chain.receive(values.data(), std::ssize(values), 0);
  }
  const double* next = values.data();
  for (int rank = 1; rank < chain.size(); ++rank)
    chain.send(next += lengths[rank - 1], lengths[rank], rank);
}

// An unknown whose value is plain from its own row, as on a boundary, must not be interpolated. So
// its ties become loads.
void set_matrix(SparseLcp& problem, std::vector<Triplet> entries) {
  const Index n = std::ssize(problem.b);
  std::vector<std::uint8_t> is_tied(n);
  std::vector<double> known(n);
  for (const auto& [i, j, value] : entries) {
    if (i != j && problem.lower[i] < problem.upper[i]) is_tied[i] = 1;
    if (i == j) known[i] = value > 0 ? problem.b[i] / value : 0;
  }
  const auto is_cut = [&](const Triplet& entry) {
    return entry.row != entry.column && (is_tied[entry.row] == 0 || is_tied[entry.column] == 0);
  };
  for (const Triplet& entry : entries) {
    const Index j = entry.column;
    if (is_cut(entry) && is_tied[entry.row] != 0)
      problem.b[entry.row] -=
          entry.value * std::clamp(known[j], problem.lower[j], problem.upper[j]);
  }
  std::erase_if(entries, is_cut);
  problem.a = SparseRows(n, entries);
  // The diagonal must come first, but a row may have entries on the rank before.
  for (Index i = 0; i < n; ++i) {
    const std::span<SparseRows::Entry> row = problem.a[i];
    std::iter_swap(row.begin(), std::ranges::find(row, i, &SparseRows::Entry::column));
  }
}

}  // namespace

bool multigrid_helps(const BandView& a, const Chain& chain) {
  constexpr Index least_order = 64, samples = 16;
  if (a.lower + a.upper < 4) return false;
  double columns = 0, entries = 0, lead = 0;
  for (Index k = 0; k < samples; ++k, ++columns) {
    // The golden ratio keeps the samples from falling in step with a grid's lines.
    const auto j = static_cast<Index>(std::fmod(0.618034 * static_cast<double>(k + 1), 1.0) *
                                      static_cast<double>(a.n));
    double positive = 0;
    for (Index i = a.row_begin(j); i < a.row_end(j); ++i) {
      entries += a(i, j) != 0 ? 1 : 0;
      positive += i != j ? std::max(a(i, j), 0.0) : 0;
    }
    lead += positive < 0.3 * a(j, j) ? 1 : -3;
  }
  std::array sums = {columns, entries, lead, static_cast<double>(a.n)};
  chain.sum(sums);
  const Index width = a.lower + a.upper + 1;
  const auto most = static_cast<double>(std::min(most_entries_in_column, 2 * width / 3));
  // The first rank takes the whole problem, which must not outweigh its share of the band by much.
  return sums[1] <= most * sums[0] && sums[2] > 0 && sums[3] >= least_order &&
         chain.size() <= std::max<Index>(4, width / 8);
}

std::optional<Guess> multigrid_start(const SurveyedLcp& problem, const AqifOptions& options) {
  const BandView& a = problem.a;
  const Chain chain(options.comm);
  const std::vector<Index> lengths = chain.gather(a.n);
  const Index first = std::reduce(lengths.begin(), lengths.begin() + chain.rank());
  const auto whole = [&](const Bound& values) {
    std::vector<double> own(a.n);
    for (Index i = 0; i < a.n; ++i) own[i] = values[i];
    return collected(std::move(own), chain);
  };
  SparseLcp sparse{{}, whole({problem.b, 1}), whole(problem.lower), whole(problem.upper)};
  set_matrix(sparse, collected(entries_of(problem, first), chain));
  std::vector<double> x;
  if (!chain.has_previous()) x = projected_multigrid(std::move(sparse));
  if (!chain.any(!x.empty())) return std::nullopt;
  hand_out(x, lengths, chain);
  return clipped_guess(problem, x.data());
}

}  // namespace ehlcore
