#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// A sparse matrix, stored row after row. A square one has each row's diagonal entry first.
class SparseRows {
 public:
  struct Entry {
    Index column;
    double value;
  };
  struct Triplet {
    Index row, column;
    double value;
  };

  SparseRows() = default;
  /// Each row keeps its entries in the order given.
  SparseRows(Index rows, std::span<const Triplet> triplets);

  [[nodiscard]] Index size() const { return std::ssize(starts_) - 1; }
  [[nodiscard]] std::span<const Entry> operator[](Index i) const {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }
  std::span<Entry> operator[](Index i) {
    return {entries_.data() + starts_[i], entries_.data() + starts_[i + 1]};
  }
  [[nodiscard]] double diagonal(Index i) const { return entries_[starts_[i]].value; }
  [[nodiscard]] std::span<const Entry> off_diagonal(Index i) const { return (*this)[i].subspan(1); }

  [[nodiscard]] double times(Index i, const std::vector<double>& x) const {
    double sum = 0;
    for (const Entry& entry : (*this)[i]) sum += entry.value * x[entry.column];
    return sum;
  }

  [[nodiscard]] SparseRows transposed(Index columns) const;

  void append_row(std::span<const Entry> row) {
    entries_.insert(entries_.end(), row.begin(), row.end());
    starts_.push_back(std::ssize(entries_));
  }

 private:
  template <class ForEach>
  void sort_into_rows(Index rows, const ForEach& for_each_triplet);

  std::vector<Index> starts_{0};
  std::vector<Entry> entries_;
};

/// Adds up the entries of one sparse row, which may come in any order.
class RowAccumulator {
 public:
  explicit RowAccumulator(Index columns) : places_(columns, absent) {}

  void add(Index column, double value) {
    Index& place = places_[column];
    if (place == absent) {
      place = std::ssize(row_);
      row_.push_back({column, 0});
    }
    row_[place].value += value;
  }

  [[nodiscard]] bool has(Index column) const { return places_[column] != absent; }
  /// In the order in which their columns first came.
  std::span<SparseRows::Entry> entries() { return row_; }

  void clear() {
    for (const SparseRows::Entry& entry : row_) places_[entry.column] = absent;
    row_.clear();
  }

 private:
  static constexpr Index absent = -1;
  std::vector<Index> places_;
  std::vector<SparseRows::Entry> row_;
};

}  // namespace ehlcore
