#include "krylov/gmres.hpp"

#include <cmath>

#include "krylov/vector_kernels.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// One vector's share stays in the first-level cache while the basis streams past.
template <class T>
constexpr Index chunk = 16384 / sizeof(T);

// The least-squares problem on the Hessenberg matrix, kept triangular by Givens rotations.
class Hessenberg {
 public:
  explicit Hessenberg(double initial_norm) : rhs_{initial_norm} {}

  // Returns the norm of the residual.
  double append(std::vector<double> column) {
    const std::size_t k = columns_.size();
    for (std::size_t i = 0; i < k; ++i) rotate(i, column);
    const double length = std::hypot(column[k], column[k + 1]);
    rotations_.push_back({column[k] / length, column[k + 1] / length});
    rotate(k, column);
    rhs_.push_back(0);
    rotate(k, rhs_);
    columns_.push_back(std::move(column));
    return std::abs(rhs_.back());
  }

  [[nodiscard]] std::vector<double> solution() const {
    std::vector<double> y(rhs_.begin(), rhs_.end() - 1);
    for (std::size_t k = y.size(); k-- > 0;) {
      y[k] /= columns_[k][k];
      for (std::size_t i = 0; i < k; ++i) y[i] -= columns_[k][i] * y[k];
    }
    return y;
  }

 private:
  struct Rotation {
    double cosine;
    double sine;
  };

  void rotate(std::size_t i, std::vector<double>& v) const {
    const auto [cosine, sine] = rotations_[i];
    const double upper = cosine * v[i] + sine * v[i + 1];
    v[i + 1] = cosine * v[i + 1] - sine * v[i];
    v[i] = upper;
  }

  std::vector<std::vector<double>> columns_;
  std::vector<Rotation> rotations_;
  std::vector<double> rhs_;
};

}  // namespace

template <class T>
T* Gmres<T>::basis_vector(Index k) {
  if (k == std::ssize(basis_)) basis_.emplace_back(size_);
  return basis_[k].data();
}

template <class T>
std::vector<double> Gmres<T>::products(const T* vector, Index count) const {
  std::vector<double> parts(ceil_div(size_, chunk<T>) * count);
  parallel_ranges(size_, chunk<T>, threads_, [&](Index begin, Index end) {
    for (Index k = 0; k < count; ++k) {
      parts[begin / chunk<T> * count + k] =
          vector_kernels<T>().dot(basis_[k].data() + begin, vector + begin, end - begin);
    }
  });
  std::vector<double> sums(count);
  for (auto part = parts.begin(); part != parts.end();) {
    for (double& sum : sums) sum += *part++;
  }
  chain_.sum(sums);
  return sums;
}

template <class T>
double Gmres<T>::combine(double own_weight, const std::vector<double>& weights, T* vector) const {
  const VectorKernels<T>& kernels = vector_kernels<T>();
  return chain_.sum(parallel_sum(size_, chunk<T>, threads_, [&](Index begin, Index end) {
    for (std::size_t k = 0; k < weights.size(); ++k) {
      kernels.combine(weights[k], basis_[k].data() + begin, k == 0 ? own_weight : 1, vector + begin,
                      end - begin);
    }
    return kernels.dot(vector + begin, vector + begin, end - begin);
  }));
}

// The basis vectors are left unnormalized, which saves a pass over each; `norms` makes up for it.
// Each is divided by the norm of the one before, or they would drift out of range.
template <class T>
KrylovReport Gmres<T>::solve(const Operator& apply, double tolerance, Index most_iterations, T* x) {
  std::vector<double> norms{std::sqrt(combine(1, {}, basis_vector(0)))};
  Hessenberg hessenberg(norms[0]);
  KrylovReport report{0, norms[0] == 0 ? 0.0 : 1.0};
  for (Index k = 0; k < most_iterations && report.reduction > tolerance; ++k) {
    check_interrupt();
    T* next = basis_vector(k + 1);
    apply(basis_[k].data(), next);
    std::vector<double> weights = products(next, k + 1);
    std::vector<double> column(k + 2);
    for (Index i = 0; i <= k; ++i) {
      column[i] = weights[i] / (norms[i] * norms[k]);
      weights[i] = -column[i] / norms[i];
    }
    norms.push_back(std::sqrt(combine(1 / norms[k], weights, next)));
    column[k + 1] = norms[k + 1];
    report = {k + 1, hessenberg.append(std::move(column)) / norms[0]};
  }
  std::vector<double> weights = hessenberg.solution();
  for (std::size_t k = 0; k < weights.size(); ++k) weights[k] /= norms[k];
  if (weights.empty()) weights.push_back(0);
  combine(0, weights, x);
  return report;
}

template class Gmres<float>;
template class Gmres<double>;

}  // namespace ehlcore
