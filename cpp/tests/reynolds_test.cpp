#include <cmath>
#include <numbers>

#include "effects/asperity_table.hpp"
#include "effects/effects.hpp"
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
                const Conditions& conditions, const FilmModel& model,
                const Cavitation& cavitation) {
  reynolds.linearize(scheme, p.data(), h.data(), conditions, model, cavitation);
  Vector values(p.size());
  for (std::size_t i = 0; i < p.size(); ++i)
    values[i] = reynolds.balanced()[i] * reynolds.fields().residual[i];
  return values;
}

// Evenly spaced from node `first` to node `last`, and 15% further apart at each node beyond.
Axis stretched_axis(Index nodes, Index first, Index last) {
  Vector places(nodes);
  for (Index i = 1; i < nodes; ++i) {
    const auto beyond = std::max<Index>({first - i + 1, i - last, 0});
    places[i] = places[i - 1] + std::pow(1.15, static_cast<double>(beyond));
  }
  return {places, first, last};
}

// The paper's rule goes with a uniform grid here, and the other with a stretched one.
Axes axes_of(const Grid& grid) {
  if (grid.face_rule == FaceRule::mean) return Axes::uniform(grid);
  return {stretched_axis(grid.nx, 6, grid.nx - 5),
          grid.is_line() ? Axis(1) : stretched_axis(grid.ny, grid.mirrored ? 0 : 3, grid.ny - 5)};
}

std::unique_ptr<Cavitation> cavitation_for(double layer, const Vector& fill) {
  if (layer > 0) return EHLCORE_DISPATCH(oil_layer(layer, fill.data()));
  return EHLCORE_DISPATCH(complementarity());
}

// With an oil layer, the film is only partly full where the pressure is low.
void check_jacobian_against_differences(const Grid& grid, const Scheme& scheme,
                                        const FilmModel& model, Conditions conditions = {},
                                        double layer = 0, bool is_rough = false) {
  constexpr double step = 1e-8;
  Reynolds reynolds(grid, axes_of(grid), Slabs::whole(grid.nx), oil, *half_space(1), 1);
  const State s(grid);
  Vector unknown = random_vector(grid.size());
  const Vector dh = random_vector(grid.size());
  const Vector noise = random_vector(grid.size());
  const Vector history = plus(noise, 1.2 * conditions.rate, s.film);
  if (conditions.rate > 0) conditions.history = history.data();
  const auto is_partial = [&](Index i) {
    return layer > 0 && s.pressure[i] > 0 && s.pressure[i] < 0.02;
  };
  Vector dp(grid.size());
  for (Index i = 0; i < grid.size(); ++i) {
    if (layer > 0 && s.pressure[i] == 0) unknown[i] = 0;
    dp[i] = is_partial(i) ? 0 : unknown[i];
  }
  const auto residual_at = [&](double shift) {
    const Vector h = plus(s.film, shift, dh);
    Vector fill(grid.size(), 1);
    for (Index i = 0; i < grid.size(); ++i) {
      // The unknown is the oil's thickness, in units of the film that it was linearized about.
      if (is_partial(i)) fill[i] = (0.5 + 0.05 * noise[i] + shift * unknown[i]) * s.film[i] / h[i];
    }
    const Vector fields = rough_fields(h);
    if (is_rough) conditions.texture = texture_of(fields.data(), grid.size(), 1);
    return residual(reynolds, scheme, plus(s.pressure, shift, dp), h, conditions, model,
                    *cavitation_for(layer, fill));
  };
  const Vector ahead = residual_at(step), behind = residual_at(-step);
  residual_at(0);
  Vector derivative(grid.size());
  Jacobian<double>(reynolds).apply(unknown.data(), dp.data(), dh.data(), 0, derivative.data());
  const double size = distance(derivative, Vector(grid.size()));
  CHECK(size > 1);
  CHECK(distance(plus(behind, 2 * step, derivative), ahead) < 1e-6 * size * step);
}

// Returns the number of Krylov steps. A solid contact of this stiffness bears on all inner nodes,
// and the surface gives way with this compliance where the pressure is high.
Index check_newton_step_solves_its_system(const Grid& grid, double stiffness,
                                          double compliance = 0) {
  Reynolds reynolds(grid, Axes::uniform(grid), Slabs::whole(grid.nx), oil, *half_space(1), 2);
  const std::unique_ptr<NewtonSystem> system = NewtonSystem::of(reynolds, stiffness > 0);
  const State s(grid);
  const Vector before =
      residual(reynolds, {}, s.pressure, s.film, {}, *EHLCORE_DISPATCH(newtonian_film()),
               *EHLCORE_DISPATCH(complementarity()));
  const Vector nothing(grid.size());
  const Vector solid = plus(nothing, 0.02 * stiffness, s.pressure);
  const Vector by_film = plus(nothing, -stiffness, s.pressure), total = plus(s.pressure, 1, solid);
  Vector deformation(grid.size()), p(grid.size()), h(grid.size()), change(grid.size());
  Vector yielding(grid.size());
  for (Index i = 0; i < grid.size(); ++i) yielding[i] = s.pressure[i] > 0.7 ? compliance : 0;
  const auto deform = [&](const Vector& pressure) {
    reynolds.deformation()->apply(pressure.data(), deformation.data());
    for (Index i = 0; i < grid.size(); ++i) deformation[i] += yielding[i] * pressure[i];
  };
  deform(total);
  // The film starts a little away from where the pressure puts it.
  const Vector mismatch = plus(nothing, 0.01, s.pressure);
  const Vector gap = plus(plus(s.film, -1, deformation), 1, mismatch);
  const SolidContact contact{
      .pressure = solid.data(), .by_film = by_film.data(), .yielding = yielding.data()};
  const NewtonStep step = system->solve({s.film.data(), gap.data(), 0, contact}, 1.5, 1e-6, 100);

  // So short a step meets no bound.
  constexpr double share = 1e-6;
  system->advance(s.film.data(), share, p.data(), h.data());
  const Vector dp = plus(Vector(p.size()), 1 / share, plus(p, -1, s.pressure));
  const Vector dh = plus(Vector(p.size()), 1 / share, plus(h, -1, s.film));
  Vector total_change = dp;
  for (Index i = 0; i < grid.size(); ++i) total_change[i] += by_film[i] * dh[i];
  deform(total_change);
  const Vector film_change = plus(deformation, step.offset_change, Vector(p.size(), 1));
  CHECK(distance(plus(film_change, 1, mismatch), dh) < 1e-4);
  Jacobian<double>(reynolds).apply(dp.data(), dp.data(), dh.data(), 0, change.data());
  CHECK(distance(plus(before, 1, change), nothing) < 1e-3 * distance(before, nothing));
  CHECK(std::abs(reynolds.load(plus(total, 1, total_change).data()) - 1.5) < 1e-5);
  return step.krylov.iterations;
}

// Against a direct sum over the cells, for a pressure with a slight, wide tail.
void check_stretched_deformation(const Grid& grid) {
  const Axes axes{
      stretched_axis(grid.nx, 24, grid.nx - 20),
      grid.is_line() ? Axis(1) : stretched_axis(grid.ny, grid.mirrored ? 0 : 20, grid.ny - 21)};
  const Reynolds reynolds(grid, axes, Slabs::whole(grid.nx), oil, *half_space(1), 2);
  const Grid& g = reynolds.grid();
  const auto x = [&](Index i) { return (axes.x.places()[i] - axes.x.places()[g.nx / 2]) * g.hx; };
  const auto y = [&](Index j) {
    return (axes.y.places()[j] - axes.y.places()[g.mirrored ? 0 : g.ny / 2]) * g.hy;
  };
  Vector pressure(g.size()), found(g.size());
  for (Index n = 0; n < g.size(); ++n) {
    const Index j = n / g.nx, i = n % g.nx;
    if (!g.is_edge(j) && i > 0 && i < g.nx - 1)
      pressure[n] = std::pow(1 + 4 * (x(i) * x(i) + y(j) * y(j)), -2.0);
  }
  reynolds.deformation()->apply(pressure.data(), found.data());
  const auto of_cell = [&](Index j, Index i, double along, double across) {
    const double a = g.x.width[i] * g.hx / 2, b = g.y.width[j] * g.hy / 2;
    const auto strip = [](double t) { return t * (std::log(std::abs(t)) - 1); };
    if (g.is_line()) return (strip(along - a) - strip(along + a)) / std::numbers::pi;
    const auto corner = [](double s, double t) {
      return s * std::asinh(t / std::abs(s)) + t * std::asinh(s / std::abs(t));
    };
    return 2 / std::pow(std::numbers::pi, 2) *
           (corner(along + a, across + b) - corner(along - a, across + b) -
            corner(along + a, across - b) + corner(along - a, across - b));
  };
  for (Index target = 0; target < g.size(); target += g.is_line() ? 1 : 37) {
    const double at_x = x(target % g.nx), at_y = y(target / g.nx);
    double sum = 0;
    for (Index n = 0; n < g.size(); ++n) {
      const Index j = n / g.nx, i = n % g.nx;
      sum += pressure[n] * of_cell(j, i, x(i) - at_x, y(j) - at_y);
      if (g.mirrored && j > 0) sum += pressure[n] * of_cell(j, i, x(i) - at_x, -y(j) - at_y);
    }
    // What matters is the error beside the gap.
    CHECK(std::abs(found[target] - sum) < 1e-3 * (0.2 + (at_x * at_x + at_y * at_y) / 2));
  }
}

void check_jacobians(const Grid& grid) {
  const std::unique_ptr<FilmModel> models[] = {
      EHLCORE_DISPATCH(newtonian_film()), EHLCORE_DISPATCH(thinning_film({ShearLaw::eyring, 1, 8})),
      EHLCORE_DISPATCH(thinning_film({ShearLaw::carreau, 0.4, 8}))};
  for (const Limiter limiter : {Limiter::none, Limiter::minmod, Limiter::van_leer,
                                Limiter::van_albada, Limiter::koren, Limiter::superbee}) {
    for (const double kappa : {-1.0, 0.0, 1.0 / 3}) {
      check_jacobian_against_differences(grid, {limiter, kappa}, *models[0]);
    }
  }
  check_jacobian_against_differences(grid, {Limiter::van_albada, 1.0 / 3, 0, 0.02}, *models[0]);
  for (const auto& model : models) {
    for (const double sliding : {0.0, -0.7}) {
      check_jacobian_against_differences(grid, {}, *model, {.sliding = sliding});
      check_jacobian_against_differences(grid, {}, *model, {.sliding = sliding}, 0, true);
      check_jacobian_against_differences(grid, {}, *models[0], {.sliding = sliding}, 0.2, true);
      check_jacobian_against_differences(grid, {}, *model,
                                         {.speed = 0.4, .sliding = sliding, .rate = 30});
      check_jacobian_against_differences(grid, {Limiter::van_albada, 0}, *model,
                                         {.sliding = sliding, .rate = 5}, 0.2);
    }
  }
}

void check_closing_film(Grid grid) {
  CHECK(check_newton_step_solves_its_system(grid, 0.5, 2) < 40);
  grid.face_rule = FaceRule::closing;
  for (const auto& model : {EHLCORE_DISPATCH(newtonian_film()),
                            EHLCORE_DISPATCH(thinning_film({ShearLaw::eyring, 1, 8}))}) {
    for (const double kappa : {-1.0, 0.0}) {
      for (const bool is_rough : {false, true}) {
        check_jacobian_against_differences(grid, {Limiter::fading, kappa, 0, 0.02}, *model,
                                           {.sliding = -0.7, .rate = 5}, is_rough ? 0 : 0.2,
                                           is_rough);
      }
    }
  }
}

}  // namespace

void run() {
  for (Grid grid : {Grid{1, 61, 1, 0.05, false}, Grid{18, 30, 0.1, 0.11, true},
                    Grid{24, 37, 0.15, 0.09, false}}) {
    for (const double stiffness : {0.0, 0.5, 5.0}) {
      CHECK(check_newton_step_solves_its_system(grid, stiffness) < 40);
    }
    for (const FaceRule rule : {FaceRule::mean, FaceRule::integral}) {
      grid.face_rule = rule;
      check_jacobians(grid);
    }
  }
  for (const Grid& grid : {Grid{1, 125, 1, 0.04, false}, Grid{45, 101, 0.06, 0.05, true},
                           Grid{85, 101, 0.07, 0.05, false}}) {
    check_stretched_deformation(grid);
  }
  check_closing_film({1, 61, 1, 0.05, false});
  check_closing_film({18, 30, 0.1, 0.11, true});
}

}  // namespace ehlcore::test
