// Rebuilds the paper's W and Z from what the factorization stores.

#include "banded/banded_kernels.hpp"
#include "banded/normal_equations.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

struct Factors {
  Dense w, z;
};

// Identity rows on both sides put the corner outside the block, so the steps cover all of it.
BandMatrix padded_blocks(const std::vector<BandMatrix>& blocks, const WzShape& shape) {
  BandMatrix all(shape.size * std::ssize(blocks), shape.beta, shape.beta);
  std::fill_n(all.diagonal(0), all.view().n, 1.0);
  Index first = shape.beta;
  for (const BandMatrix& block : blocks) {
    const BandView& a = block.view();
    for (Index j = 0; j < a.n; ++j) {
      for (Index i = a.row_begin(j); i < a.row_end(j); ++i) all(first + i, first + j) = a(i, j);
    }
    first += shape.size;
  }
  return all;
}

Factors rebuild(const WzShape& shape, const double* stored, Index lanes) {
  const Index n = shape.size - 2 * shape.beta;
  Factors f{zeros(n), zeros(n)};
  for (Index step = 0; step < shape.steps(); ++step) {
    const auto at = [&](Index offset) {
      return stored[(step * shape.step_size() + offset) * lanes];
    };
    const auto inverse = [&](Index s, Index t) { return at(WzShape::inverse(s, t)); };
    const double determinant = inverse(0, 0) * inverse(1, 1) - inverse(0, 1) * inverse(1, 0);
    const auto pivot = [&](Index s, Index t) {
      return (s == t ? inverse(1 - s, 1 - s) : -inverse(s, t)) / determinant;
    };
    for (Index s = 0; s < 2; ++s) {
      const Index p = shape.pivot(step, s) - shape.beta;
      f.w[p][p] = 1;
      for (Index t = 0; t < 2; ++t) f.z[p][shape.pivot(step, t) - shape.beta] = pivot(s, t);
      for (Index r = 0; r < 2 * shape.beta; ++r) {
        const Index other = shape.reach(step, r) - shape.beta;
        if (other < 0 || other >= n) continue;
        f.w[other][p] =
            at(shape.column(0, r)) * inverse(0, s) + at(shape.column(1, r)) * inverse(1, s);
        f.z[p][other] = pivot(s, 0) * at(shape.row(0, r)) + pivot(s, 1) * at(shape.row(1, r));
      }
    }
  }
  return f;
}

// The paper's definitions of W and Z, which count from 1, and their banded form.
void check_entries(Index n, Index beta, Index i, Index j, double w, double z) {
  if (i == j) CHECK(w == 1);
  if (j <= n / 2 && j + 1 <= i && i <= n - j + 1) CHECK(w == 0);
  if (j >= n + 1 - n / 2 && n - j + 1 <= i && i <= j - 1) CHECK(w == 0);
  if (i <= (n - 1) / 2 && i + 1 <= j && j <= n - i) CHECK(z == 0);
  if (i >= n + 1 - n / 2 && n - i + 2 <= j && j <= i - 1) CHECK(z == 0);
  if (std::abs(i - j) > beta && std::abs(i + j - n - 1) > beta) CHECK(w == 0 && z == 0);
}

void check_patterns(const Factors& f, Index beta) {
  const Index n = std::ssize(f.w);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) check_entries(n, beta, i + 1, j + 1, f.w[i][j], f.z[i][j]);
  }
  CHECK(f.z.front().back() != 0);  // the two fronts are coupled, as they are not in LU
}

void check_product(const Factors& f, const Dense& block) {
  const Index n = std::ssize(block);
  for (Index i = 0; i < n; ++i) {
    Vector row(n);
    for (Index k = 0; k < n; ++k) {
      for (Index j = 0; j < n; ++j) row[j] += f.w[i][k] * f.z[k][j];
    }
    CHECK(distance(row, block[i]) < 1e-13);
  }
}

void check_blocks(Index n, Index beta, bool across_partitions) {
  const TileKernels kernels = banded_kernels().tile(beta, across_partitions);
  const WzShape shape{n + 2 * beta, beta};
  std::vector<BandMatrix> blocks(kernels.lanes);
  for (BandMatrix& block : blocks) block = dominant_band(n, beta, beta);
  Buffer<double> factors(shape.factor_size() * kernels.lanes);
  Buffer<double> work((shape.matrix_size() + shape.window_size()) * kernels.lanes);
  CHECK(kernels.factor({shape, 0, kernels.lanes}, padded_blocks(blocks, shape).view(),
                       factors.data(), nullptr, work.data()));
  for (Index k = 0; k < kernels.lanes; ++k) {
    const Factors f = rebuild(shape, factors.data() + k, kernels.lanes);
    check_patterns(f, beta);
    check_product(f, to_dense(blocks[k].view()));
  }
}

// The paper's reduced matrix has corners of Z on its diagonal, and semibandwidth 3 beta - 1.
void check_reduced_matrix(Index beta) {
  const Index corners = 4, order = 2 * beta;
  BandMatrix schur = dominant_band(corners * order, order - 1, order - 1);
  for (Index j = 0; j < schur.view().n; ++j) {
    for (Index i = schur.view().row_begin(j); i < schur.view().row_end(j); ++i) {
      if (i / order != j / order && std::abs(i - j) > beta) schur(i, j) = 0;
    }
  }
  const NormalEquations normal(schur.view(), corners, beta);
  CHECK(normal.safe());
  CHECK(normal.reduced_matrix().lower == 3 * beta - 1);
  const Dense r = to_dense(normal.reduced_matrix());
  for (Index i = 0; i < corners * order; ++i) {
    const Index first = i / order * order, depth = std::min(i - first, first + order - 1 - i);
    for (Index j = first + depth + 1; j < first + order - 1 - depth; ++j) CHECK(r[i][j] == 0);
  }
  const Vector x = random_vector(corners * order);
  Vector solution = multiply(schur.view(), x);
  normal.solve(solution.data());
  CHECK(distance(solution, x) < 1e-13);
}

}  // namespace

void run() {
  for (const Index beta : {1, 2, 3, 5, 14}) {
    for (Index n = 2; n <= 40; n += 2) {
      check_blocks(n, beta, true);
      check_blocks(n, beta, false);
    }
    check_reduced_matrix(beta);
  }
}

}  // namespace ehlcore::test
