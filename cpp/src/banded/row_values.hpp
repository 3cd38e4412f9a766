#pragma once

#include <algorithm>
#include <vector>

#include "runtime/chain.hpp"

namespace ehlcore {

/// Calls visit(i) for the rows in use of column j, among them those of the neighbouring ranks.
template <class Visit>
void for_rows_of_column(const BandView& a, Index j, const Chain& chain, const Visit& visit) {
  const Index end = chain.has_next() ? j + a.lower + 1 : a.row_end(j);
  for (Index i = chain.has_previous() ? j - a.upper : a.row_begin(j); i < end; ++i) visit(i);
}

/// A value for each row that this rank's columns reach, from -upper to n + lower.
template <class T>
class RowValues {
 public:
  explicit RowValues(const BandView& a, T start = {})
      : n_(a.n), lower_(a.lower), upper_(a.upper), values_(a.upper + a.n + a.lower, start) {}

  T& operator[](Index i) { return values_[upper_ + i]; }
  const T& operator[](Index i) const { return values_[upper_ + i]; }

  /// Collective. Gives each row the largest value that any rank has for it.
  void take_largest(const Chain& chain) {
    std::vector<T> top(at(0), at(lower_)), bottom(at(n_ - upper_), at(n_));
    chain.pass_backward(at(-upper_), bottom.data(), upper_);
    chain.pass_forward(at(n_), top.data(), lower_);
    for (Index k = 0; k < lower_; ++k) *at(k) = std::max(*at(k), top[k]);
    for (Index k = 0; k < upper_; ++k)
      *at(n_ - upper_ + k) = std::max(*at(n_ - upper_ + k), bottom[k]);
    share(chain);
  }

  /// Collective. Copies the neighbours' rows from their owners.
  void share(const Chain& chain) {
    chain.pass_forward(at(n_ - upper_), at(-upper_), upper_);
    chain.pass_backward(at(0), at(n_), lower_);
  }

  /// For ranks that take turns: the rows that both this rank and that neighbour reach.
  void receive_from_previous(const Chain& chain) {
    chain.receive(at(-upper_), upper_ + lower_, chain.previous());
  }
  void send_to_next(const Chain& chain) {
    chain.send(at(n_ - upper_), upper_ + lower_, chain.next());
  }

 private:
  T* at(Index i) { return values_.data() + upper_ + i; }

  Index n_, lower_, upper_;
  std::vector<T> values_;
};

}  // namespace ehlcore
