#pragma once

#include <algorithm>
#include <functional>
#include <vector>

#include "ehlcore/communicator.hpp"

namespace ehlcore {

/// Ranks that hold consecutive parts of something. Without a communicator it is a chain of one, on
/// which every operation is trivial, so the same code serves serial and distributed runs.
class Chain {
 public:
  Chain() = default;
  explicit Chain(Communicator* comm)
      : comm_(comm != nullptr && comm->size() > 1 ? comm : nullptr),
        rank_(comm_ != nullptr ? comm->rank() : 0),
        size_(comm_ != nullptr ? comm->size() : 1) {}

  [[nodiscard]] Communicator* communicator() const { return comm_; }
  [[nodiscard]] bool is_distributed() const { return comm_ != nullptr; }
  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] bool has_previous() const { return rank_ > 0; }
  [[nodiscard]] bool has_next() const { return rank_ + 1 < size_; }
  [[nodiscard]] int previous() const { return has_previous() ? rank_ - 1 : Communicator::nobody; }
  [[nodiscard]] int next() const { return has_next() ? rank_ + 1 : Communicator::nobody; }

  /// A binary tree over the chain. Each child's subtree follows on from those before it.
  [[nodiscard]] int parent() const {
    return rank_ > 0 ? rank_ & (rank_ - 1) : Communicator::nobody;
  }
  [[nodiscard]] std::vector<int> children() const;
  /// The rank after the last one in r's subtree.
  [[nodiscard]] int subtree_end(int r) const {
    return r == 0 ? size_ : std::min(r + (r & -r), size_);
  }

  template <class T>
  void exchange(const T* out, Index out_count, int to, T* in, Index in_count, int from) const {
    if (to == Communicator::nobody && from == Communicator::nobody) return;
    comm_->exchange(std::as_bytes(std::span(out, to < 0 ? 0 : out_count)), to,
                    std::as_writable_bytes(std::span(in, from < 0 ? 0 : in_count)), from);
  }
  template <class T>
  void send(const T* out, Index count, int to) const {
    exchange<T>(out, count, to, nullptr, 0, Communicator::nobody);
  }
  template <class T>
  void receive(T* in, Index count, int from) const {
    exchange<T>(nullptr, 0, Communicator::nobody, in, count, from);
  }
  /// Each rank passes `count` values to its neighbour. At the end with none, `in` is left alone.
  template <class T>
  void pass_forward(const T* out, T* in, Index count) const {
    exchange(out, count, next(), in, count, previous());
  }
  template <class T>
  void pass_backward(const T* out, T* in, Index count) const {
    exchange(out, count, previous(), in, count, next());
  }

  /// Both at once. Neighbours pair off, so that it takes two rounds on any number of ranks.
  template <class T>
  void swap_with_neighbours(const T* to_previous, T* from_previous, const T* to_next, T* from_next,
                            Index count) const {
    for (const bool is_next : {rank_ % 2 == 0, rank_ % 2 != 0}) {
      const int other = is_next ? next() : previous();
      exchange(is_next ? to_next : to_previous, count, other, is_next ? from_next : from_previous,
               count, other);
    }
  }

  void sum(std::span<double> values) const;
  /// A NaN counts as infinity.
  void max(std::span<double> values) const;
  [[nodiscard]] double sum(double value) const;
  [[nodiscard]] double max(double value) const;
  [[nodiscard]] bool any(bool value) const {
    return is_distributed() ? max(value ? 1 : 0) > 0 : value;
  }
  [[nodiscard]] bool all(bool value) const { return !any(!value); }
  /// Every rank's value.
  [[nodiscard]] std::vector<Index> gather(Index value) const;

  /// Runs `check`, which must not communicate. If it throws std::invalid_argument on any rank,
  /// every rank throws the first one's.
  void check_together(const std::function<void()>& check) const;

 private:
  Communicator* comm_ = nullptr;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace ehlcore
