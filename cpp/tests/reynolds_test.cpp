#include "grid/jacobian.hpp"
#include "newton/newton_system.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

constexpr Fluid oil{
    .speed = 0.2, .alpha = 9, .p0 = 0.35, .z = 0.68, .compression = 0.34, .density_pressure = 1};

Vector plus(Vector a, double scale, const Vector& b) {
  for (std::size_t i = 0; i < a.size(); ++i) a[i] += scale * b[i];
  return a;
}

// A smooth state with a little noise, so that no node sits on a limiter's kink.
struct State {
  Vector pressure, film;

  explicit State(const Grid& grid) : pressure(grid.size()), film(random_vector(grid.size())) {
    for (Index j = 0; j < grid.ny; ++j) {
      for (Index i = 0; i < grid.nx; ++i) {
        const double x = static_cast<double>(i) * grid.hx - 2;
        const double y = static_cast<double>(grid.mirrored ? j : j - grid.ny / 2) * grid.hy;
        const bool edge = grid.is_edge(j) || i == 0 || i == grid.nx - 1;
        pressure[j * grid.nx + i] = edge ? 0 : std::exp(-2 * (x * x + y * y));
        film[j * grid.nx + i] = 0.3 + 0.1 * (x * x + y * y) + 0.003 * film[j * grid.nx + i];
      }
    }
  }
};

Vector residual(Reynolds& reynolds, const Scheme& scheme, const Vector& p, const Vector& h,
                const Conditions& conditions = {}) {
  reynolds.linearize(scheme, p.data(), h.data(), conditions);
  Vector values(p.size());
  for (std::size_t i = 0; i < p.size(); ++i)
    values[i] = reynolds.balanced()[i] * reynolds.fields().residual[i];
  return values;
}

// With an oil layer, the film is only partly full where the pressure is low.
void check_jacobian_against_differences(const Grid& grid, const Scheme& scheme,
                                        Conditions conditions = {}) {
  constexpr double step = 1e-8;
  Reynolds reynolds(grid, Slabs::whole(grid.nx), oil, 1);
  const State s(grid);
  Vector unknown = random_vector(grid.size());
  const Vector dh = random_vector(grid.size());
  const Vector noise = random_vector(grid.size());
  const Vector history = plus(noise, 1.2 * conditions.rate, s.film);
  if (conditions.rate > 0) conditions.history = history.data();
  const auto is_partial = [&](Index i) {
    return conditions.oil_layer > 0 && s.pressure[i] > 0 && s.pressure[i] < 0.02;
  };
  Vector dp(grid.size());
  for (Index i = 0; i < grid.size(); ++i) {
    if (conditions.oil_layer > 0 && s.pressure[i] == 0) unknown[i] = 0;
    dp[i] = is_partial(i) ? 0 : unknown[i];
  }
  const auto residual_at = [&](double shift) {
    const Vector h = plus(s.film, shift, dh);
    Vector fill(grid.size(), 1);
    for (Index i = 0; i < grid.size(); ++i) {
      // The unknown is the oil's thickness, in units of the film that it was linearized about.
      if (is_partial(i)) fill[i] = (0.5 + 0.05 * noise[i] + shift * unknown[i]) * s.film[i] / h[i];
    }
    if (conditions.oil_layer > 0) conditions.fill = fill.data();
    return residual(reynolds, scheme, plus(s.pressure, shift, dp), h, conditions);
  };
  const Vector ahead = residual_at(step), behind = residual_at(-step);
  residual_at(0);
  Vector derivative(grid.size());
  Jacobian<double>(reynolds).apply(unknown.data(), dp.data(), dh.data(), 0, derivative.data());
  const double size = distance(derivative, Vector(grid.size()));
  CHECK(size > 1);
  CHECK(distance(plus(behind, 2 * step, derivative), ahead) < 1e-6 * size * step);
}

// Returns the number of Krylov steps.
Index check_newton_step_solves_its_system(const Grid& grid) {
  Reynolds reynolds(grid, Slabs::whole(grid.nx), oil, 2);
  const std::unique_ptr<NewtonSystem> system = NewtonSystem::of(reynolds);
  const State s(grid);
  const Vector before = residual(reynolds, {}, s.pressure, s.film);
  Vector deformation(grid.size()), p(grid.size()), h(grid.size()), change(grid.size());
  reynolds.deformation()->apply(s.pressure.data(), deformation.data());
  const Vector gap = plus(s.film, -1, deformation);
  const NewtonStep step = system->solve({s.film.data(), gap.data(), 0}, 1.5, 1e-6, 100);

  // So short a step meets no bound.
  constexpr double share = 1e-6;
  system->advance(s.film.data(), share, p.data(), h.data());
  const Vector dp = plus(Vector(p.size()), 1 / share, plus(p, -1, s.pressure));
  const Vector dh = plus(Vector(p.size()), 1 / share, plus(h, -1, s.film));
  reynolds.deformation()->apply(dp.data(), deformation.data());
  CHECK(distance(plus(deformation, step.offset_change, Vector(p.size(), 1)), dh) < 1e-4);
  Jacobian<double>(reynolds).apply(dp.data(), dp.data(), dh.data(), 0, change.data());
  const Vector nothing(grid.size());
  CHECK(distance(plus(before, 1, change), nothing) < 1e-3 * distance(before, nothing));
  CHECK(std::abs(reynolds.load(plus(s.pressure, 1, dp).data()) - 1.5) < 1e-5);
  return step.krylov.iterations;
}

}  // namespace

void run() {
  for (const Grid& grid : {Grid{1, 61, 1, 0.05, false}, Grid{18, 30, 0.1, 0.11, true},
                           Grid{24, 37, 0.15, 0.09, false}}) {
    for (const Limiter limiter : {Limiter::none, Limiter::minmod, Limiter::van_leer,
                                  Limiter::van_albada, Limiter::koren, Limiter::superbee}) {
      for (const double kappa : {-1.0, 0.0, 1.0 / 3}) {
        check_jacobian_against_differences(grid, {limiter, kappa});
      }
    }
    for (const ShearLaw law : {ShearLaw::newtonian, ShearLaw::eyring, ShearLaw::carreau}) {
      for (const double sliding : {0.0, -0.7}) {
        const Rheology rheology{law, 0.4, 8, sliding};
        check_jacobian_against_differences(grid, {}, {.rheology = rheology});
        check_jacobian_against_differences(grid, {},
                                           {.speed = 0.4, .rate = 30, .rheology = rheology});
        check_jacobian_against_differences(grid, {Limiter::van_albada, 0},
                                           {.rate = 5, .oil_layer = 0.2, .rheology = rheology});
      }
    }
    CHECK(check_newton_step_solves_its_system(grid) < 40);
  }
}

}  // namespace ehlcore::test
