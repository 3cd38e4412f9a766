// The logarithmic kernel reaches across the whole contact, so cutting it short leaves a
// preconditioner that worsens with every refinement. Here it is replaced by a local part and two
// decaying exponentials. Convolving with an exponential is solving a tridiagonal system, so with
// one more unknown for each at every node, the whole Jacobian is a single banded matrix. A
// solid contact's pressure follows from its own node's unknowns, so it needs no further one.

#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "banded/checked_solver.hpp"
#include "newton/preconditioner.hpp"

namespace ehlcore {
namespace {

using std::numbers::pi;

constexpr Index exponentials = 2;
// Of a node's own compliance, which a coating changes. For a half-space it gives 4/pi of a cell.
constexpr double local_share = 1.6837;
constexpr Index per_node = exponentials + 1;

constexpr Index pressure_unknown(Index i) { return per_node * i + 1; }
constexpr Index film_unknown(Index i, Index term) { return per_node * i + 2 * term; }

class LinePreconditioner final : public Preconditioner<double> {
 public:
  explicit LinePreconditioner(const Reynolds& reynolds)
      : reynolds_(reynolds),
        n_(reynolds.grid().nx),
        matrix_(per_node * n_, per_node + 1, per_node + 1),
        outflows_(5 * n_, 0.0),
        by_film_(3 * n_),
        diagonals_(exponentials * n_),
        row_scale_(n_, 0.0),
        rhs_(per_node * n_, 0.0),
        solution_(per_node * n_) {
    // 1/|k| is (2/pi) times the integral of 1/(k^2 + s^2) over s: a midpoint rule in log s, from
    // the size of the domain to that of a cell, with the rest of the integral as the local part.
    const double h = reynolds.grid().hx;
    const double lowest = 2 / (h * static_cast<double>(reynolds.axes().x.lattice_points()));
    const double log_ratio = std::log(std::max(0.5 / (h * lowest), 2.0)) / exponentials;
    for (Index term = 0; term < exponentials; ++term) {
      const double s = lowest * std::exp((static_cast<double>(term) + 0.5) * log_ratio);
      add_exponential(term, s * h, h * log_ratio / pi);
    }
  }

  void update(const SolidContact* solid) override {
    double* s = outflows_.data();
    const LocalRow row{{s, s + n_, s + 2 * n_, s + 3 * n_}, s + 4 * n_};
    const Outflows<double*>& to = row.outflows;
    const double compliance = local_share * reynolds_.compliance();
    reynolds_.local_jacobian(0, {1, solid == nullptr ? compliance : 0}, row);
    reynolds_.line_film_jacobian(by_film_.data());
    solids_.clear();
    for (Index i = 0; solid != nullptr && i < n_; ++i) solids_.emplace_back(*solid, i, compliance);
    matrix_(pressure_unknown(0), pressure_unknown(0)) = 1;
    matrix_(pressure_unknown(n_ - 1), pressure_unknown(n_ - 1)) = 1;
    for (Index i = 1; i + 1 < n_; ++i) {
      set_reynolds_row(
          i, {-to.east[i - 1], to.west[i] + to.east[i] + row.storage[i], -to.west[i + 1]});
      set_film_rows(i);
    }
    solver_.reset();
    solver_ = std::make_unique<CheckedSolver>(matrix_.view(),
                                              AqifOptions{.threads = reynolds_.threads()});
  }

  void solve(RowFields<double> residual, RowFields<double> change) override {
    for (Index i = 0; i < n_; ++i) rhs_[pressure_unknown(i)] = row_scale_[i] * residual.oil[i];
    if (!solids_.empty()) add_solid_residual(residual.solid);
    if (solver_->wz().safe()) {
      solver_->wz().solve(rhs_.data(), solution_.data(), reynolds_.threads());
    } else {
      solver_->solve(rhs_.data(), solution_.data(), 1);
    }
    const double* balanced = reynolds_.balanced();
    for (Index i = 0; i < n_; ++i) change.oil[i] = balanced[i] * solution_[pressure_unknown(i)];
    for (Index i = 0; i < std::ssize(solids_); ++i) {
      const LocalResponse& node = solids_[i];
      double parting = node.compliance * presses(i) * change.oil[i];
      for (Index term = 0; term < exponentials; ++term) parting += solution_[film_unknown(i, term)];
      change.solid[i] = node.kept * (residual.solid[i] - node.stiffness * parting);
    }
  }

 private:
  // The rows that make unknown `term` the convolution of the pressure with weight * exp(-rate |i|).
  void add_exponential(Index term, double rate, double weight) {
    const double* closeness = reynolds_.grid().x.closeness;
    const double even_decay = std::exp(-rate), even_loss = -std::expm1(-2 * rate);
    matrix_(film_unknown(0, term), film_unknown(0, term)) = even_loss;
    for (Index i = 0; i + 1 < n_; ++i) {
      const bool is_even = closeness[i] == 1;
      const double decay = is_even ? even_decay : std::exp(-rate / closeness[i]);
      const double link = is_even ? 1 : even_loss / -std::expm1(-2 * rate / closeness[i]);
      const Index row = film_unknown(i, term), next = row + per_node;
      matrix_(row, row) += link * decay * decay;
      matrix_(next, next) = link;
      matrix_(row, next) = matrix_(next, row) = -link * decay;
    }
    gains_[term] = weight * even_loss;
    for (Index i = 0; i < n_; ++i)
      diagonals_[term * n_ + i] = matrix_(film_unknown(i, term), film_unknown(i, term));
  }

  // Only a pressure deforms the bodies, not a cavitation model's own unknown.
  [[nodiscard]] double presses(Index i) const {
    return reynolds_.is_pressure() == nullptr ? 1 : reynolds_.is_pressure()[i];
  }

  void set_film_rows(Index i) {
    for (Index term = 0; term < exponentials; ++term) {
      const Index row = film_unknown(i, term);
      const double gain = reynolds_.grid().x.width[i] * gains_[term];
      matrix_(row, pressure_unknown(i)) = -presses(i) * gain;
      if (solids_.empty()) continue;
      const LocalResponse& node = solids_[i];
      matrix_(row, pressure_unknown(i)) *= node.kept;
      for (Index other = 0; other < exponentials; ++other) {
        matrix_(row, film_unknown(i, other)) =
            gain * node.kept * node.stiffness + (other == term ? diagonals_[term * n_ + i] : 0);
      }
    }
  }

  void add_solid_residual(const double* push) {
    for (Index i = 1; i + 1 < n_; ++i) {
      for (Index k = 0; k < 3; ++k) {
        rhs_[pressure_unknown(i)] -=
            row_scale_[i] * by_film_[3 * i + k] * solids_[i + k - 1].film() * push[i + k - 1];
      }
      for (Index term = 0; term < exponentials; ++term) {
        rhs_[film_unknown(i, term)] =
            reynolds_.grid().x.width[i] * gains_[term] * solids_[i].kept * push[i];
      }
    }
  }

  void set_reynolds_row(Index i, std::array<double, 3> by_pressure) {
    std::array<double, 3> by_film{by_film_[3 * i], by_film_[3 * i + 1], by_film_[3 * i + 2]};
    for (Index k = 0; k < 3 && !solids_.empty(); ++k) {
      const LocalResponse& node = solids_[i + k - 1];
      by_pressure[k] += by_film[k] * node.film() * presses(i + k - 1);
      by_film[k] *= node.opening * node.kept;
    }
    const Conditions& conditions = reynolds_.conditions();
    const double transport = conditions.speed / reynolds_.grid().hx + conditions.rate;
    const double scale = reynolds_.balanced()[i] / (std::abs(by_pressure[1]) + transport);
    row_scale_[i] = scale;
    const Index row = pressure_unknown(i);
    for (Index k = 0; k < 3; ++k) {
      matrix_(row, pressure_unknown(i + k - 1)) = scale * by_pressure[k];
      for (Index term = 0; term < exponentials; ++term) {
        matrix_(row, film_unknown(i + k - 1, term)) = scale * by_film[k];
      }
    }
    if (scale == 0) matrix_(row, row) = 1;
  }

  const Reynolds& reynolds_;
  Index n_;
  BandMatrix matrix_;
  std::array<double, exponentials> gains_{};
  Buffer<double> outflows_, by_film_, diagonals_, row_scale_, rhs_, solution_;
  std::vector<LocalResponse> solids_;
  std::unique_ptr<CheckedSolver> solver_;
};

}  // namespace

std::unique_ptr<Preconditioner<double>> line_preconditioner(const Reynolds& reynolds) {
  return std::make_unique<LinePreconditioner>(reynolds);
}

}  // namespace ehlcore
