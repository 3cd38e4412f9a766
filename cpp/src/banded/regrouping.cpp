#include "banded/regrouping.hpp"

#include <array>
#include <numeric>
#include <stdexcept>

namespace ehlcore {
namespace {

// For each rank, the one that holds its columns afterwards: the longest of a run of ranks that
// together have enough.
std::vector<int> choose_holders(const std::vector<Index>& lengths, Index enough) {
  std::vector<int> holders(lengths.size());
  Index remaining = std::accumulate(lengths.begin(), lengths.end(), Index{0}), in_run = 0;
  auto run = lengths.begin();
  for (auto rank = lengths.begin(); rank != lengths.end(); ++rank) {
    in_run += *rank;
    remaining -= *rank;
    if (rank + 1 != lengths.end() && (in_run < enough || remaining < enough)) continue;
    std::fill_n(holders.begin() + (run - lengths.begin()), rank + 1 - run,
                static_cast<int>(std::max_element(run, rank + 1) - lengths.begin()));
    run = rank + 1;
    in_run = 0;
  }
  return holders;
}

void require_agreement(const Chain& chain, const BandView& a, Index other) {
  std::array<double, 6> extremes{};
  const std::array<Index, 3> values = {a.lower, a.upper, other};
  for (std::size_t k = 0; k < 3; ++k) {
    extremes.at(k) = static_cast<double>(values.at(k));
    extremes.at(3 + k) = -extremes.at(k);
  }
  chain.max(extremes);
  for (std::size_t k = 0; k < 3; ++k) {
    if (extremes.at(k) != -extremes.at(3 + k)) {
      throw std::invalid_argument(
          "the ranks must agree on (l, u), the options and the number of right-hand sides");
    }
  }
}

}  // namespace

Regrouping::Regrouping(const BandView& a, const AqifOptions& options, Index same_everywhere)
    : everyone_(options.comm), own_length_(a.n), matrix_(a), options_(options) {
  options_.comm = everyone_.communicator();
  everyone_.check_together([&] {
    if (options.partitions < 0 || options.threads < 0) {
      throw std::invalid_argument("partitions and threads must be >= 0");
    }
    matrix_ = trimmed(a);
  });
  if (!everyone_.is_distributed()) return;
  require_agreement(everyone_, a, same_everywhere);
  const std::vector<Index> lengths = everyone_.gather(a.n);
  const Index enough = 4 * (a.lower + a.upper + 2);
  if (std::ranges::min(lengths) >= enough) return;

  const std::vector<int> holders = choose_holders(lengths, enough);
  subgroup_ = options.comm->subgroup(holders[everyone_.rank()] == everyone_.rank());
  options_.comm = Chain(subgroup_.get()).communicator();
  move_columns(a, lengths, holders);
}

void Regrouping::move_columns(const BandView& a, const std::vector<Index>& lengths,
                              const std::vector<int>& holders) {
  out_counts_.resize(lengths.size());
  in_counts_.resize(lengths.size());
  out_counts_[holders[everyone_.rank()]] = a.n;
  for (std::size_t r = 0; r < lengths.size(); ++r) {
    in_counts_[r] = holders[r] == everyone_.rank() ? lengths[r] : 0;
  }
  const Index n = std::accumulate(in_counts_.begin(), in_counts_.end(), Index{0});
  columns_ = Buffer<double>(n * (a.lower + a.upper + 1));
  for (Index offset = -a.upper; offset <= a.lower; ++offset) {
    everyone_.communicator()->all_to_all(a.diagonal(offset), out_counts_,
                                         columns_.data() + (a.upper + offset) * n, in_counts_);
  }
  matrix_ = trimmed({columns_.data(), n, a.lower, a.upper, n});
}

Buffer<double> Regrouping::collect(const double* vectors, Index count) const {
  Buffer<double> collected(count * matrix_.n);
  for (Index k = 0; k < count; ++k) {
    everyone_.communicator()->all_to_all(vectors + k * own_length_, out_counts_,
                                         collected.data() + k * matrix_.n, in_counts_);
  }
  return collected;
}

void Regrouping::hand_back(const double* collected, double* vectors, Index count) const {
  for (Index k = 0; k < count; ++k) {
    everyone_.communicator()->all_to_all(collected + k * matrix_.n, in_counts_,
                                         vectors + k * own_length_, out_counts_);
  }
}

void Regrouping::run(const std::function<void()>& work) const {
  if (!moves_data()) {
    if (matrix_.n > 0) work();
    return;
  }
  bool singular = false;
  std::exception_ptr invalid;
  try {
    if (matrix_.n > 0) work();
  } catch (const SingularMatrixError&) {
    singular = true;
  } catch (const std::invalid_argument&) {
    invalid = std::current_exception();
  }
  everyone_.check_together([&] {
    if (invalid) std::rethrow_exception(invalid);
  });
  if (everyone_.any(singular))
    throw SingularMatrixError("the matrix is singular, or its solution overflows");
}

SolveReport Regrouping::solve(
    const double* b, double* x, Index count,
    const std::function<SolveReport(const double*, double*)>& solve) const {
  if (!moves_data()) return matrix_.n > 0 ? solve(b, x) : SolveReport{};
  const Buffer<double> rhs = collect(b, count);
  Buffer<double> solution(rhs.size());
  SolveReport report;
  run([&] { report = solve(rhs.data(), solution.data()); });
  hand_back(solution.data(), x, count);
  return {everyone_.any(report.refined), everyone_.any(report.pivoted),
          everyone_.any(report.ill_conditioned)};
}

}  // namespace ehlcore
