#include "banded/reduced_system.hpp"

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

BandMatrix empty_reduced_matrix(const BandView& a, const Partitioning& parts) {
  if (parts.count() == 0) return {a.n, a.lower, a.upper};
  const Index width = 2 * parts.shape().beta - 1;
  return {parts.reduced_order(), width, width};
}

}  // namespace

ReducedSystem::ReducedSystem(const BandView& a, const Partitioning& parts)
    : a_(a),
      parts_(parts),
      matrix_(empty_reduced_matrix(a, parts)),
      column_norms_(parts.reduced_order()) {
  for (Index j = parts.first_leftover(); j < a.n; ++j) {
    add_couplings(parts.reduced_order() - a.n + j, j, 0, 0);
  }
}

Index ReducedSystem::first_unknown(const Tile& tile) const {
  return tile.first_row / tile.shape.size * 2 * tile.shape.beta;
}

// Copies the entries of column j that lie outside its own block. Their rows are all unknowns of the
// reduced system, at the same distance from the diagonal there.
void ReducedSystem::add_couplings(Index unknown, Index j, Index block_begin, Index block_end) {
  for (Index i = a_.row_begin(j); i < a_.row_end(j); ++i) {
    if (i < block_begin || i >= block_end) matrix_(unknown + i - j, unknown) = a_(i, j);
  }
  column_norms_[unknown] = column_norm(a_, j);
}

void ReducedSystem::add_corners(const Tile& tile, const double* corners) {
  const Index order = 2 * tile.shape.beta;
  const Index lanes = parts_.kernels().lanes;
  for (Index k = 0, first = first_unknown(tile); k < tile.count; ++k, first += order) {
    const Index begin = tile.first_row + k * tile.shape.size;
    for (Index j = 0; j < order; ++j) {
      for (Index i = 0; i < order; ++i) {
        matrix_(first + i, first + j) = corners[(i * order + j) * lanes + k];
      }
      add_couplings(first + j, begin + tile.shape.corner(j), begin, begin + tile.shape.size);
    }
  }
}

bool ReducedSystem::factor(const AqifOptions& options, bool partitions_are_safe) {
  const Chain chain(options.comm);
  if (!chain.all(partitions_are_safe)) return false;
  if (chain.is_distributed()) {
    tree_.emplace(std::move(matrix_), column_norms_.data(), a_, parts_.shape().beta, chain);
    return chain.all(tree_->safe());
  }
  const BandView& matrix = matrix_.view();
  // This step is serial, so a long one is worth the faster kernels.
  constexpr Index shortest_long_order = 1024;
  if (options.reduced == ReducedSolver::lu && matrix.n >= shortest_long_order &&
      half_bandwidth(matrix) <= widest_narrow_band) {
    return long_lu_.emplace(matrix, parts_.threads()).factors.has_safe_pivots(column_norms_.data());
  }
  // Only LU's pivots can be judged against the original columns, so it runs for Cholesky too.
  if (!lu_.emplace(matrix).has_safe_pivots(column_norms_.data())) return false;
  if (options.reduced == ReducedSolver::cholesky &&
      !normal_equations_.emplace(matrix, parts_.count(), parts_.shape().beta).safe()) {
    normal_equations_.reset();
  }
  return true;
}

void ReducedSystem::gather(const Tile& tile, const double* packed, double* reduced) const {
  double* to = reduced + first_unknown(tile);
  for (Index k = 0; k < tile.count; ++k) {
    for (Index c = 0; c < 2 * tile.shape.beta; ++c) {
      *to++ = packed[tile.shape.corner(c) * parts_.kernels().lanes + k];
    }
  }
}

void ReducedSystem::scatter(const Tile& tile, const double* reduced, double* packed) const {
  const double* from = reduced + first_unknown(tile);
  for (Index k = 0; k < tile.count; ++k) {
    for (Index c = 0; c < 2 * tile.shape.beta; ++c) {
      packed[tile.shape.corner(c) * parts_.kernels().lanes + k] = *from++;
    }
  }
}

void ReducedSystem::solve(const double* b, double* reduced) const {
  std::copy_backward(b + parts_.first_leftover(), b + a_.n, reduced + parts_.reduced_order());
  if (tree_) {
    tree_->solve(reduced);
  } else if (normal_equations_) {
    normal_equations_->solve(reduced);
  } else if (long_lu_) {
    long_lu_->factors.solve(reduced, reduced, 1);
  } else if (lu_) {
    lu_->solve(reduced);
  }
}

void ReducedSystem::expand(const double* reduced, double* x, int threads) const {
  const WzShape& shape = parts_.shape();
  const Index order = 2 * shape.beta;
  // This may be the first touch of x, whose pages the system then has to clear.
  parallel_ranges(parts_.count(), 512, threads, [&](Index begin, Index end) {
    for (Index p = begin; p < end; ++p) {
      for (Index c = 0; c < order; ++c)
        x[p * shape.size + shape.corner(c)] = reduced[p * order + c];
    }
  });
  std::copy_n(reduced + parts_.count() * order, a_.n - parts_.first_leftover(),
              x + parts_.first_leftover());
}

}  // namespace ehlcore
