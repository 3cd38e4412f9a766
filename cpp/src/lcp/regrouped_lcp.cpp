#include "lcp/regrouped_lcp.hpp"

namespace ehlcore {

RegroupedLcp::RegroupedLcp(const Lcp& problem, const double* start, const AqifOptions& options,
                           Index same_everywhere)
    : ranks_(problem.a, options, 2 * same_everywhere + (start != nullptr ? 1 : 0)),
      own_length_(problem.a.n),
      problem_{ranks_.matrix(), problem.b, problem.lower, problem.upper},
      start_(start) {
  if (!ranks_.moves_data()) return;
  b_ = ranks_.collect(problem.b);
  problem_.b = b_.data();
  problem_.lower = collect(problem.lower, lower_);
  problem_.upper = collect(problem.upper, upper_);
  if (start == nullptr) return;
  x_ = ranks_.collect(start);
  start_ = x_.data();
}

Bound RegroupedLcp::collect(const Bound& bound, Buffer<double>& storage) const {
  Buffer<double> own(own_length_);
  for (Index i = 0; i < own_length_; ++i) own[i] = bound[i];
  storage = ranks_.collect(own.data());
  return {storage.data(), 1};
}

Guess RegroupedLcp::hand_back(Guess guess) const {
  if (!ranks_.moves_data()) return guess;
  Guess own(own_length_);
  ranks_.hand_back(guess.x.data(), own.x.data());
  Buffer<double> codes(guess.x.size()), own_codes(own_length_);
  for (Index i = 0; i < codes.size(); ++i) codes[i] = static_cast<int>(guess.position[i]);
  ranks_.hand_back(codes.data(), own_codes.data());
  for (Index i = 0; i < own_length_; ++i)
    own.position[i] = static_cast<Position>(static_cast<int>(own_codes[i]));
  return own;
}

}  // namespace ehlcore
