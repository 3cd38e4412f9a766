#include "banded/interface_tree.hpp"

#include <utility>

namespace ehlcore {
namespace {

BandView inner_part(const BandView& a, Index beta) {
  return {a.data + beta, a.n - 2 * beta, a.lower, a.upper, a.stride};
}

void put_block(const double* columns, Index order, Index row, Index column, BandMatrix& matrix) {
  for (Index j = 0; j < order; ++j) {
    for (Index i = 0; i < order; ++i) matrix(row + i, column + j) = columns[j * order + i];
  }
}

}  // namespace

Condensed::Condensed(BandMatrix matrix, Index beta)
    : matrix_(std::move(matrix)), beta_(beta), inner_(inner_part(matrix_.view(), beta)) {}

Index Condensed::end_unknown(Index c) const {
  return c < beta_ ? c : matrix_.view().n - 2 * beta_ + c;
}

void Condensed::schur_complement(double* out) const {
  const BandView& a = matrix_.view();
  for (Index c = 0; c < 2 * beta_; ++c) {
    const Index j = end_unknown(c);
    Buffer<double> column(a.n, 0.0);
    for (Index i = a.row_begin(j); i < a.row_end(j); ++i) column[i] = a(i, j);
    condense(column.data(), out + 2 * beta_ * c);
  }
}

void Condensed::condense(const double* rhs, double* ends) const {
  const BandView& a = matrix_.view();
  std::vector<double> x(rhs, rhs + a.n);
  inner_.solve(x.data() + beta_);
  for (Index c = 0; c < 2 * beta_; ++c) {
    const Index i = end_unknown(c);
    ends[c] = rhs[i];
    const Index last = std::min(a.column_end(i), a.n - beta_);
    for (Index j = std::max(a.column_begin(i), beta_); j < last; ++j) ends[c] -= a(i, j) * x[j];
  }
}

void Condensed::expand(const double* ends, double* rhs) const {
  const BandView& a = matrix_.view();
  for (Index c = 0; c < 2 * beta_; ++c) {
    const Index j = end_unknown(c);
    for (Index i = a.row_begin(j); i < a.row_end(j); ++i) rhs[i] -= a(i, j) * ends[c];
  }
  inner_.solve(rhs + beta_);
  for (Index c = 0; c < 2 * beta_; ++c) rhs[end_unknown(c)] = ends[c];
}

// A run of ranks, seen from outside. The blocks are stored column by column, in one message.
struct InterfaceTree::Segment {
  Index beta;
  std::vector<double> values = std::vector<double>(6 * beta * beta + 2 * beta);

  double* schur() { return values.data(); }
  [[nodiscard]] Index to_previous() const {
    return 4 * beta * beta;
  }  // its first columns' rows above it
  [[nodiscard]] Index to_next() const {
    return 5 * beta * beta;
  }  // its last columns' rows below it
  [[nodiscard]] Index norms() const { return 6 * beta * beta; }
};

InterfaceTree::InterfaceTree(BandMatrix reduced, const double* column_norms, const BandView& a,
                             Index beta, const Chain& chain)
    : beta_(beta), chain_(chain) {
  Segment own{beta};
  for (Index j = 0; j < beta; ++j) {
    for (Index i = 0; i < beta; ++i) {
      if (chain.has_previous() && j + beta - i <= a.upper) {
        own.values[own.to_previous() + j * beta + i] = a(i - beta, j);
      }
      if (chain.has_next() && i + beta - j <= a.lower) {
        own.values[own.to_next() + j * beta + i] = a(a.n + i, a.n - beta + j);
      }
    }
  }
  add_level(std::move(reduced), column_norms, own);
  for (const int child : chain.children()) {
    Segment other{beta};
    chain.receive(other.values.data(), std::ssize(other.values), child);
    merge(own, other);
  }
  chain.send(own.values.data(), std::ssize(own.values), chain.parent());
  if (chain.has_previous()) return;
  BandMatrix last(2 * beta, 2 * beta - 1, 2 * beta - 1);
  put_block(own.schur(), 2 * beta, 0, 0, last);
  safe_ = root_.emplace(last.view()).has_safe_pivots(own.values.data() + own.norms()) && safe_;
}

void InterfaceTree::add_level(BandMatrix matrix, const double* column_norms, Segment& segment) {
  const Index n = matrix.view().n;
  const Condensed& level = levels_.emplace_back(std::move(matrix), beta_);
  safe_ = safe_ && level.inner_factors().has_safe_pivots(column_norms + beta_);
  level.schur_complement(segment.schur());
  double* norms = segment.values.data() + segment.norms();
  std::copy_n(column_norms + n - beta_, beta_, std::copy_n(column_norms, beta_, norms));
}

void InterfaceTree::merge(Segment& left, const Segment& right) {
  const Index order = 2 * beta_;
  const double* other = right.values.data();
  double* own = left.values.data();
  BandMatrix both(2 * order, order - 1, order - 1);
  put_block(own, order, 0, 0, both);
  put_block(other, order, order, order, both);
  put_block(own + left.to_next(), beta_, order, beta_, both);
  put_block(other + right.to_previous(), beta_, beta_, order, both);
  std::vector<double> norms(2 * order);
  std::copy_n(other + right.norms(), order, std::copy_n(own + left.norms(), order, norms.begin()));
  std::copy_n(other + right.to_next(), beta_ * beta_, own + left.to_next());
  add_level(std::move(both), norms.data(), left);
}

void InterfaceTree::solve(double* x) const {
  const Index order = 2 * beta_;
  const std::vector<int> children = chain_.children();
  std::vector<double> ends(order), merged(2 * order * children.size());
  levels_[0].condense(x, ends.data());
  for (Index k = 0; k < std::ssize(children); ++k) {
    double* rhs = merged.data() + 2 * order * k;
    chain_.receive(std::ranges::copy(ends, rhs).out, order, children[k]);
    levels_[k + 1].condense(rhs, ends.data());
  }
  chain_.exchange(std::vector(ends).data(), order, chain_.parent(), ends.data(), order,
                  chain_.parent());
  if (root_) root_->solve(ends.data());
  for (Index k = std::ssize(children) - 1; k >= 0; --k) {
    double* solution = merged.data() + 2 * order * k;
    levels_[k + 1].expand(ends.data(), solution);
    chain_.send(solution + order, order, children[k]);
    std::copy_n(solution, order, ends.begin());
  }
  levels_[0].expand(ends.data(), x);
}

}  // namespace ehlcore
