#include "newton/solid_lumps.hpp"

namespace ehlcore {

SolidLumps::SolidLumps(const Reynolds& reynolds)
    : reynolds_(reynolds),
      film_(reynolds.grid().size()),
      mass_(film_.size(), 0.0F),
      kept_(film_.size(), 0.0F),
      given_up_(film_.size(), 0.0F) {}

const double* SolidLumps::update_row(const SolidContact& solid, Index j, double compliance) {
  const Index nx = reynolds_.grid().nx;
  const double *density = reynolds_.fields().density, *is_pressure = reynolds_.is_pressure();
  for (Index i = j * nx; i < (j + 1) * nx; ++i) {
    const LocalResponse node(solid, i, compliance);
    film_[i] = node.film();
    mass_[i] = static_cast<float>(density[i] * film_[i]);
    kept_[i] = static_cast<float>(node.kept);
    given_up_[i] =
        static_cast<float>((1 - node.kept) * (is_pressure == nullptr ? 1 : is_pressure[i]));
  }
  return film_.data() + j * nx;
}

void SolidLumps::eliminate(RowFields<float> residual) const {
  const Grid& grid = reynolds_.grid();
  const Conditions& conditions = reynolds_.conditions();
  reynolds_.for_rows([&](Index j) {
    const double transit = conditions.speed / grid.hx * grid.y.width[j];
    const double rate = conditions.rate * grid.y.width[j];
    const Index start = j * grid.nx;
    const float *mass = mass_.data() + start, *push = residual.solid + start;
    const double* balanced = reynolds_.balanced() + start;
    float* out = residual.oil + start;
    for (Index i = 1; i + 1 < grid.nx; ++i) {
      const double own = mass[i] * push[i], upstream = mass[i - 1] * push[i - 1];
      out[i] -= static_cast<float>(balanced[i] *
                                   (transit * (own - upstream) + rate * grid.x.width[i] * own));
    }
  });
}

void SolidLumps::substitute(const float* solid_residual, RowFields<float> change) const {
  reynolds_.for_nodes([&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i)
      change.solid[i] = kept_[i] * solid_residual[i] - given_up_[i] * change.oil[i];
  });
}

}  // namespace ehlcore
