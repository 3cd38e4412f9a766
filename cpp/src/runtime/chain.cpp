#include "runtime/chain.hpp"

#include <cmath>
#include <limits>
#include <stdexcept>
#include <string>

namespace ehlcore {

std::vector<int> Chain::children() const {
  std::vector<int> ranks;
  for (int step = 1; (rank_ & step) == 0 && rank_ + step < size_; step *= 2)
    ranks.push_back(rank_ + step);
  return ranks;
}

void Chain::sum(std::span<double> values) const {
  if (is_distributed()) comm_->all_reduce(values, Communicator::Reduction::sum);
}

void Chain::max(std::span<double> values) const {
  if (!is_distributed()) return;
  // MPI's maximum of a NaN may differ from rank to rank.
  for (double& value : values) {
    if (std::isnan(value)) value = std::numeric_limits<double>::infinity();
  }
  comm_->all_reduce(values, Communicator::Reduction::max);
}

double Chain::sum(double value) const {
  sum({&value, 1});
  return value;
}

double Chain::max(double value) const {
  max({&value, 1});
  return value;
}

std::vector<Index> Chain::gather(Index value) const {
  std::vector<double> values(size_);
  values[rank_] = static_cast<double>(value);
  sum(values);
  return {values.begin(), values.end()};
}

void Chain::check_together(const std::function<void()>& check) const {
  if (!is_distributed()) return check();
  std::string message;
  try {
    check();
  } catch (const std::invalid_argument& error) {
    message = "on rank " + std::to_string(rank_) + ", " + error.what();
  }
  const double first = -max(message.empty() ? -size_ : -rank_);
  if (first == size_) return;
  if (first != rank_) message.clear();
  constexpr std::size_t longest = 400;
  message.resize(longest);
  std::vector<double> letters(message.begin(), message.end());
  sum(letters);
  throw std::invalid_argument(std::string(letters.begin(), letters.end()).c_str());
}

}  // namespace ehlcore
