#include "effects/heat/heat.hpp"

#include <cmath>

#include "effects/asperity_table.hpp"
#include "newton/newton_system.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

constexpr Index layers = 5, knots_each_way = 64;
constexpr double inlet = 300, temperature_step = 0.01;
constexpr Rheology newtonian{.stress_scale = 0};

// Of the polynomial that is 1 at point k and 0 at the others, from the lowest power.
Vector basis(const Vector& points, Index k) {
  Vector powers{1};
  for (Index m = 0; m < layers; ++m) {
    if (m == k) continue;
    Vector next(powers.size() + 1);
    for (std::size_t n = 0; n < powers.size(); ++n) {
      next[n + 1] += powers[n] / (points[k] - points[m]);
      next[n] -= powers[n] * points[m] / (points[k] - points[m]);
    }
    powers = next;
  }
  return powers;
}

Layers lobatto() {
  const double inner = std::sqrt(3.0 / 28);
  const Vector square(layers * layers);
  Layers made{{-0.5, -inner, 0, inner, 0.5}, Vector(layers), square, square, square};
  for (Index k = 0; k < layers; ++k) {
    const Vector powers = basis(made.height, k);
    for (Index at = 0; at < layers; ++at) {
      for (int n = 0; n < layers; ++n) {
        const double z = made.height[at];
        if (n > 0) made.derivative[at * layers + k] += n * powers[n] * std::pow(z, n - 1);
        made.integral[at * layers + k] +=
            powers[n] * (std::pow(z, n + 1) - std::pow(-0.5, n + 1)) / (n + 1);
      }
    }
    made.weight[k] = made.integral[(layers - 1) * layers + k];
  }
  return made;
}

// An oil whose viscosity falls by `slope` in each kelvin, at any pressure.
std::vector<OilKnot> oil_knots(double slope, double expansion) {
  std::vector<OilKnot> knots;
  for (Index n = 0; n < knots_each_way * knots_each_way; ++n) {
    const double rise =
        inlet * std::expm1(static_cast<double>(n % knots_each_way - 8) * temperature_step);
    knots.push_back({static_cast<float>(slope * rise), static_cast<float>(1 - expansion * rise),
                     static_cast<float>(expansion * (inlet + rise)), 1, 1});
  }
  return knots;
}

// Each row conducts alone, as if it were a mode.
CrossModes separate_rows(Index rows) {
  Vector identity(rows * rows);
  for (Index j = 0; j < rows; ++j) identity[j * rows + j] = 1;
  return {Vector(rows, 0.5), identity, identity, 0.5};
}

struct Setup {
  Fluid fluid;
  std::vector<OilKnot> knots;
  double peclet, brinkman, resistance;
  HeatState state;
  bool is_rough = false;
};

class Contact {
 public:
  Contact(const Grid& grid, Setup setup, double peak, double curvature)
      : pressure(grid.size()),
        film(grid.size()),
        rise((grid.nx - 1) * layers * grid.ny),
        setup_(std::move(setup)),
        reynolds_(grid, Axes::uniform(grid), Slabs::whole(grid.nx), setup_.fluid, *half_space(1),
                  2),
        system_(NewtonSystem::of(reynolds_)) {
    for (Index n = 0; n < grid.size(); ++n) {
      const Index j = n / grid.nx, i = n % grid.nx;
      const double x = static_cast<double>(i) * grid.hx - 2;
      const double y = static_cast<double>(grid.mirrored ? j : j - grid.ny / 2) * grid.hy;
      const bool is_edge = grid.is_edge(j) || i == 0 || i == grid.nx - 1;
      pressure[n] = is_edge ? 0 : peak * std::exp(-(x * x + y * y) / 2);
      film[n] = 0.5 + curvature * (x * x + y * y);
    }
    std::vector<Index> reach(grid.nx - 1, 1);
    std::fill_n(reach.begin(), 11, 3);
    const HeatedBody body{setup_.resistance, 20, 0};
    heat_ = EHLCORE_DISPATCH(heated_film(
        reynolds_.grid(), reynolds_.slabs(),
        {lobatto(),
         {setup_.knots.data(), knots_each_way, knots_each_way, 8, 1, 0.05, temperature_step, inlet},
         setup_.peclet,
         setup_.brinkman,
         {body, body},
         separate_rows(grid.ny),
         Vector(grid.nx - 1, 1),
         Vector(grid.ny, 1),
         reach,
         grid.mirrored ? 0 : grid.ny / 2},
        2));
  }

  Vector residual() {
    setup_.state.temperature = rise.data();
    heat_->set(setup_.state);
    const Vector laws = rough_fields(film);
    Conditions conditions{.sliding = setup_.state.sliding};
    if (setup_.is_rough) conditions.texture = texture_of(laws.data(), std::ssize(film), 1);
    reynolds_.linearize({}, pressure.data(), film.data(), conditions, *heat_, *cavitation_);
    Vector values(pressure.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = reynolds_.balanced()[i] * reynolds_.fields().residual[i];
    return values;
  }

  // A Newton step for the temperature alone. Returns its size.
  double settle() {
    residual();
    Vector next(rise.size());
    const double size = system_->settle_film_unknowns(1e-5, 100, next.data());
    rise = next;
    return size;
  }

  void take_share_of_a_step(double share) {
    residual();
    Vector gap(film.size()), p(film.size()), h(film.size()), t(rise.size());
    reynolds_.deformation()->apply(pressure.data(), gap.data());
    for (std::size_t i = 0; i < gap.size(); ++i) gap[i] = film[i] - gap[i];
    system_->solve({film.data(), gap.data(), 0}, reynolds_.load(pressure.data()), 1e-6, 200);
    system_->advance(film.data(), share, p.data(), h.data());
    system_->advance_film_unknowns(share, t.data());
    pressure = p;
    film = h;
    rise = t;
  }

  [[nodiscard]] const HeatedFilm& heat() const { return *heat_; }

  Vector pressure, film, rise;

 private:
  Setup setup_;
  Reynolds reynolds_;
  std::unique_ptr<NewtonSystem> system_;
  std::unique_ptr<Cavitation> cavitation_ = EHLCORE_DISPATCH(complementarity());
  std::unique_ptr<HeatedFilm> heat_;
};

HeatState sliding_at(double speed, Rheology rheology) {
  HeatState state;
  state.sliding = speed;
  state.rheology = rheology;
  return state;
}

// Crook's Couette flow between cold walls.
void check_couette_flow(const Grid& grid) {
  constexpr double slope = 0.04, brinkman = 50, sliding = 1.2;
  Contact contact(grid,
                  {{}, oil_knots(slope, 0), 1e-6, brinkman, 1e-9, sliding_at(sliding, newtonian)},
                  1e-6, 0);
  const Index row = grid.mirrored ? 0 : grid.ny / 2, column = grid.nx / 2;
  const auto stress = [&] {
    contact.residual();
    return contact.heat().field(HeatField::stress)[row * grid.nx + column];
  };
  const double cold = stress();
  for (int step = 0; step < 8; ++step) contact.settle();
  const double psi = slope * brinkman * cold * sliding * contact.film[0] / 8;
  const double middle = contact.rise[(column * layers + layers / 2) * grid.ny + row];
  const double fall = std::asinh(std::sqrt(psi)) / std::sqrt(psi * (1 + psi));
  CHECK(psi > 0.02);
  CHECK(std::abs(slope * middle / std::log1p(psi) - 1) < 2e-3);
  CHECK(std::abs(stress() / (cold * fall) - 1) < 2e-3);
}

// With exact derivatives, a short step takes its share off Reynolds' residual. It leaves the energy
// equation as well solved as it was, to first order.
void check_newton_step(const Grid& grid, const Rheology& rheology, bool is_rough) {
  constexpr double share = 1e-3;
  const Fluid fluid{.speed = 0.5, .alpha = 3, .p0 = 0.35, .z = 0.68, .compression = 0.34};
  Contact contact(grid,
                  {fluid, oil_knots(0.03, 7e-4), 3, 8, 0.5, sliding_at(-0.7, rheology), is_rough},
                  1, 0.1);
  for (int step = 0; step < 12; ++step) contact.settle();
  CHECK(contact.settle() < 1e-6);
  const Vector nothing(contact.pressure.size()), settled = contact.rise;
  CHECK(distance(settled, Vector(settled.size())) > 0.3);

  Vector expected = contact.residual();
  const double size = distance(expected, nothing);
  for (double& value : expected) value *= 1 - share;
  contact.take_share_of_a_step(share);
  CHECK(distance(contact.residual(), expected) < 0.01 * share * size);
  const Vector stepped = contact.rise;
  contact.settle();
  CHECK(distance(contact.rise, stepped) < 0.01 * distance(stepped, settled));
}

}  // namespace

void run() {
  for (Grid grid : {Grid{1, 61, 1, 0.06, false}, Grid{14, 30, 0.12, 0.12, true},
                    Grid{21, 27, 0.15, 0.13, false}}) {
    grid.face_rule = FaceRule::integral;
    check_couette_flow(grid);
    for (const Rheology& rheology :
         {newtonian, Rheology{ShearLaw::eyring, 1, 3}, Rheology{ShearLaw::carreau, 0.4, 3}}) {
      for (const bool is_rough : {false, true}) check_newton_step(grid, rheology, is_rough);
    }
    grid.face_rule = FaceRule::closing;
    check_newton_step(grid, newtonian, false);
  }
}

}  // namespace ehlcore::test
