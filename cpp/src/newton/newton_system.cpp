#include "newton/newton_system.hpp"

#include <limits>
#include <stdexcept>

#include "ehlcore/errors.hpp"
#include "krylov/vector_kernels.hpp"

namespace ehlcore {

NewtonSystem::NewtonSystem(Reynolds& reynolds)
    : reynolds_(reynolds),
      nodes_(reynolds.grid().size()),
      preconditioner_(reynolds.grid().is_line() ? line_preconditioner(reynolds)
                                                : multigrid_preconditioner(reynolds)),
      gmres_(nodes_ + 1, reynolds.threads(), reynolds.slabs().chain),
      film_(nodes_),
      residual_(nodes_, 0.0),
      solution_(nodes_ + 1),
      offset_response_(nodes_) {}

void NewtonSystem::residual_change(double* pressure, double offset) {
  double* film = film_.data();
  reynolds_.deformation().apply(pressure, film);
  reynolds_.slabs().fill_ghosts(pressure, reynolds_.grid().ny);
  reynolds_.derivative(pressure, film, offset, residual_.data());
  reynolds_.slabs().clear_ghosts(pressure, reynolds_.grid().ny);
}

// Solves with the preconditioner bordered by the load row, so the load is met exactly.
void NewtonSystem::precondition(double load_change, double* out) {
  preconditioner_->solve(residual_.data(), out);
  const double offset = (reynolds_.load(out) - load_change) / offset_load_;
  reynolds_.for_nodes([&](Index begin, Index end) {
    vector_kernels().add_multiple(-offset, offset_response_.data() + begin, out + begin,
                                  end - begin);
  });
  out[nodes_] = offset;
}

void NewtonSystem::prepare() {
  preconditioner_->update();
  double* zero = film_.data();
  reynolds_.for_nodes([&](Index begin, Index end) { std::fill(zero + begin, zero + end, 0.0); });
  reynolds_.derivative(zero, zero, 1, residual_.data());
  preconditioner_->solve(residual_.data(), offset_response_.data());
  offset_load_ = reynolds_.load(offset_response_.data());
}

// What is known goes to the right-hand side: the nodes that are not pressurized lose their
// pressure, and the film moves to where the remaining pressure puts it.
void NewtonSystem::set_right_hand_side(const double* deformation, double load,
                                       double* pressure_change) {
  const ReynoldsFields& f = reynolds_.fields();
  double* kept = solution_.data();
  double* film = film_.data();
  double* residual = residual_.data();
  reynolds_.for_nodes([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) kept[i] = f.pressurized[i] * f.pressure[i];
    for (Index i = begin; i < end; ++i) pressure_change[i] = kept[i] - f.pressure[i];
  });
  reynolds_.deformation().apply(kept, film);
  reynolds_.for_nodes([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) film[i] -= deformation[i];
  });
  reynolds_.derivative(pressure_change, film, 0, residual);
  reynolds_.for_nodes([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i)
      residual[i] = -f.pressurized[i] * f.residual[i] - residual[i];
  });
  precondition(load - reynolds_.load(kept), gmres_.right_hand_side());
}

NewtonStep NewtonSystem::solve(const double* deformation, double load, double tolerance,
                               Index most_iterations, double* pressure_change) {
  const auto preconditioned_jacobian = [&](double* in, double* out) {
    residual_change(in, in[nodes_]);
    precondition(reynolds_.load(in), out);
  };
  constexpr NewtonStep broken{0, {0, std::numeric_limits<double>::infinity()}};
  KrylovReport report;
  try {
    prepare();
    set_right_hand_side(deformation, load, pressure_change);
    report = gmres_.solve(preconditioned_jacobian, tolerance, most_iterations, solution_.data());
  } catch (const SingularMatrixError&) {
    return broken;
  } catch (const std::invalid_argument&) {
    return broken;  // the state has overflowed
  }
  reynolds_.for_nodes([&](Index begin, Index end) {
    vector_kernels().add_multiple(1, solution_.data() + begin, pressure_change + begin,
                                  end - begin);
  });
  reynolds_.slabs().fill_ghosts(pressure_change, reynolds_.grid().ny);
  return {solution_[nodes_], report};
}

}  // namespace ehlcore
