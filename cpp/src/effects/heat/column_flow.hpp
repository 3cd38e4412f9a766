#pragma once

// All that happens within one column: its flow, its heat, and the derivatives of both.

#include "effects/heat/column_shear.hpp"
#include "effects/heat/tangent.hpp"
#include "effects/heat/warm_oil.hpp"

namespace ehlcore::EHLCORE_ISA {

/// Fields on the lattice, at a state or for a change of it. The fluxes are of mass.
template <class S>
struct LayerFields {
  explicit LayerFields(Index size)
      : temperature(size, S{}), flux_x(size, S{}), flux_y(size, S{}), residual(size, S{}) {}

  Buffer<S> temperature, flux_x, flux_y, residual;
};

/// What the columns tell Reynolds' equation, in fields on the grid. Each pair is for the node
/// before a column and the node after it.
struct ColumnFields {
  double* flow;
  double* conductance;      ///< minus the flow's derivative by the gradient
  double* log_fluidity[2];  ///< along y, over that of a Newtonian oil at the inlet's temperature
  double* log_fluidity_slope[2];
  double* shown[static_cast<Index>(HeatField::count)];

  [[nodiscard]] double* operator[](HeatField which) const {
    return shown[static_cast<Index>(which)];
  }
};

/// The derivative along y on a column, of a field on the grid. It is zero on the axis.
template <class S>
EHLCORE_INLINE double cross_gradient(const Grid& grid, const S* field, Place at) {
  if (grid.is_line() || (at.j == 0 && grid.mirrored)) return 0;
  const S* here = field + at.j * grid.nx + at.i;
  const Index north = at.j + 1 < grid.ny ? grid.nx : 0, south = at.j > 0 ? -grid.nx : 0;
  const S rise = (here[north] - here[south]) + (here[north + 1] - here[south + 1]);
  return rise * (north == 0 || south == 0 ? 0.5 : 0.25) / (grid.hy * grid.y.width[at.j]);
}

/// It fades as the pressure does before the oil cavitates, so Newton's method meets no jump there.
inline double wetness(const Grid& grid, const double* pressure, Place at) {
  const double* here = pressure + at.j * grid.nx + at.i;
  const double own = here[0] + here[1];
  const double beside = (at.i > 0 ? here[-1] : 0) + (at.i + 2 < grid.nx ? here[2] : 0);
  return own > 0 ? min(1.0, 8 * own / (own + beside)) : 0;
}

template <class Wide>
class ColumnFlow {
 public:
  struct Setting {
    const Lattice<Wide>& lattice;
    const HeatProblem& problem;
    const Across<Doubles>& across;
    const HeatState& state;
    const Conditions& conditions;
    const ReynoldsFields& nodes;
    const double* past_temperature;  ///< on the lattice, or null
    LayerFields<double>& layers;
    double* conductance;  ///< on the lattice, like the next
    double* capacity;
    const ColumnFields& out;
  };
  using View = typename Tangent<Wide>::template View<Doubles>;

  /// Leaves the energy equation's residual without what crosses from layer to layer.
  static void linearize(const Setting& setting, Place first, View tangent) {
    ColumnFlow column(setting, first, tangent);
    column.read_nodes();
    column.look_up_oil();
    const ColumnShear shear(setting.across, setting.state.rheology, column.newtonian_,
                            column.wall_stress_, setting.state.sliding);
    column.find_flow(shear);
    column.find_flow_derivatives(shear);
    column.find_heat(shear);
  }

 private:
  // NOLINTNEXTLINE(*-member-init): each step fills its own members
  ColumnFlow(const Setting& setting, Place first, View tangent)
      : s_(setting), across_(setting.across), first_(first), t_(tangent) {}

  template <class Value>
  [[nodiscard]] Doubles gather(const Value& value) const {
    return s_.lattice.template gather<Doubles>(first_, value);
  }
  [[nodiscard]] Doubles at_node(const double* field, Index side) const {
    return gather([&](Place at) { return field[s_.lattice.node(at) + side]; });
  }
  void put(double* field, Doubles values) const { s_.lattice.scatter(first_, values, field); }
  [[nodiscard]] Index layer(Index k) const {
    return s_.lattice.index(first_) + k * s_.lattice.to_layer;
  }

  void read_nodes() {
    const Grid& grid = s_.lattice.grid;
    const ReynoldsFields& f = s_.nodes;
    for (Index side = 0; side < 2; ++side) pressures_[side] = at_node(f.pressure, side);
    const Doubles own = at_node(f.film, 0), next = at_node(f.film, 1);
    set_shape(own, next);
    step_ = {gather([&](Place at) { return grid.x.closeness[at.i] / grid.hx; }),
             gather([&](Place at) { return 1 / (grid.hy * grid.y.width[at.j]); })};
    gradient_ = {(pressures_[1] - pressures_[0]) * step_.x,
                 gather([&](Place at) { return cross_gradient(grid, f.pressure, at); })};
    if (s_.state.only_slides) gradient_ = {Doubles{}, Doubles{}};
    read_texture();
    wall_stress_ = {film_ * passage_.x * gradient_.x, film_ * passage_.y * gradient_.y};
    set_damping((next - own) * step_.x,
                gather([&](Place at) { return cross_gradient(grid, f.film, at); }));
    t_.set(Whole::film, film_);
    t_.set(Whole::mass, mass_);
    t_.set(Whole::gradient_x, passage_.x * gradient_.x);
    t_.set(Whole::gradient_y, passage_.y * gradient_.y);
    t_.set(Whole::step_x, step_.x);
    t_.set(Whole::step_y, step_.y);
  }

  // As in face_value(). A closing film is sheared where it is thinnest, by its harmonic mean.
  void set_shape(Doubles own, Doubles next) {
    const bool closes = s_.lattice.grid.face_rule == FaceRule::closing;
    const Doubles mean = 0.5 * (own + next), slant = (own - next) / (own + next), none{};
    const Doubles resistance = 1 + (closes ? none : 2 * slant * slant);
    film_ = closes ? max(own * next / mean, 1e-6 * mean) : mean;
    mass_ = max(0.5 * (at_node(s_.nodes.mass, 0) + at_node(s_.nodes.mass, 1)), 1e-9 * film_);
    shape_ = 2 * film_ * film_ / (mass_ * resistance);
    t_.set(Whole::skew, closes ? none : -2 * slant / (film_ * resistance));
    t_.set(Whole::slant, closes ? slant : none);
  }

  void read_texture() {
    const Texture& texture = s_.conditions.texture;
    const auto mean = [&](const double* field, double if_smooth) {
      if (!texture) return broadcast<Doubles>(if_smooth);
      return 0.5 * (at_node(field, 0) + at_node(field, 1));
    };
    const double sliding = s_.state.sliding;
    passage_ = {mean(texture.along.value, 1), mean(texture.across.value, 1)};
    drift_ = sliding * mean(texture.drift.value, 0);
    rubbing_ = texture.friction * abs(sliding) * mean(texture.pressure.value, 0);
    t_.set(Whole::passage_x, passage_.x);
    t_.set(Whole::passage_y, passage_.y);
    t_.set(Whole::passage_x_by_film, mean(texture.along.slope, 0) * film_ / passage_.x);
    t_.set(Whole::passage_y_by_film, mean(texture.across.slope, 0) * film_ / passage_.y);
    t_.set(Whole::drift_by_film, sliding * mean(texture.drift.slope, 0) * film_);
    rubbing_by_film_ = texture.friction * abs(sliding) * mean(texture.pressure.slope, 0) * film_;
    oily_ = broadcast<Doubles>(1);
    if (texture.dry == nullptr) return;
    // The heat of the rubbing takes the place of the oil's, so their slopes are left to cancel.
    const Doubles own = 0.5 * at_node(texture.dry, 0), next = 0.5 * at_node(texture.dry, 1);
    oily_ -= own + next;
    rubbing_ = texture.friction * abs(sliding) * (own * pressures_[0] + next * pressures_[1]);
  }

  // The asperities' heat goes straight into the bodies, as each can take it under a flash.
  void add_rubbing(Doubles heating) const {
    double takes[2];
    for (Index body = 0; body < 2; ++body) {
      const HeatedBody& own = s_.problem.bodies[body];
      const double speed = s_.conditions.speed + (body == 0 ? 0.5 : -0.5) * s_.state.sliding;
      takes[body] = __builtin_sqrt(1.234 + 0.5 * own.peclet * abs(speed)) / own.resistance;
    }
    for (Index body = 0; body < 2; ++body) {
      const Doubles share = heating * (takes[body] / (takes[0] + takes[1]));
      double* residual = s_.layers.residual.data() + layer(wall_of(body, across_.count));
      store(residual, load<Doubles>(residual) - share * rubbing_);
      t_.set(body == 0 ? Whole::first_rubbing_by_film : Whole::second_rubbing_by_film,
             share * rubbing_by_film_);
    }
  }

  // Far up the inlet, oil crosses the layers faster than they can resolve, and the polynomial would
  // swing. The rate is taken from the film's slope: if it followed the flow, so would its
  // derivative.
  void set_damping(Doubles slope_x, Doubles slope_y) const {
    const double in_a_wedge = 0.07 * s_.conditions.speed + 0.09 * abs(s_.state.sliding);
    const Doubles peclet = s_.problem.peclet * in_a_wedge / static_cast<double>(across_.count) *
                           mass_ * square_root(slope_x * slope_x + slope_y * slope_y);
    t_.set(Whole::damping, peclet * peclet / ((1 + peclet) * film_));
  }

  // Each layer's fluidity is Simpson's mean along the way from node to node.
  void look_up_oil() {
    const WarmOil oil(s_.problem.oil);
    const Interval ends[2]{oil.at_pressure(pressures_[0]), oil.at_pressure(pressures_[1])};
    const Interval middle = oil.at_pressure(0.5 * (pressures_[0] + pressures_[1]));
    Doubles roots[2], slopes[2], density_by_heat{}, density_by_pressure{}, conductivity_slope{};
    for (Index side = 0; side < 2; ++side) {
      roots[side] = at_node(s_.nodes.root_fluidity, side);
      slopes[side] = at_node(s_.nodes.log_fluidity_slope, side);
    }
    for (Index k = 0; k < across_.count; ++k) {
      const Interval warmth = oil.at_rise(load<Doubles>(s_.layers.temperature.data() + layer(k)));
      const Property own = oil.get<&OilKnot::log_fluidity>(ends[0], warmth);
      const Property next = oil.get<&OilKnot::log_fluidity>(ends[1], warmth);
      const Doubles a = roots[0] * exponential(0.5 * own.value);
      const Doubles b = roots[1] * exponential(0.5 * next.value);
      const Doubles own_part = a * (a + 2 * b), sum = own_part + b * (b + 2 * a);
      const Doubles share = own_part / sum;
      newtonian_[k] = shape_ * sum;
      by_heat_[k] = next.by_heat + share * (own.by_heat - next.by_heat);
      t_.set(Part::by_heat, k, by_heat_[k]);
      t_.set(Part::by_own_pressure, k, share * (slopes[0] + own.by_pressure));
      t_.set(Part::by_next_pressure, k, (1 - share) * (slopes[1] + next.by_pressure));
      if (k == across_.count / 2) {
        middle_[0] = own;
        middle_[1] = next;
      }

      const Property density = oil.get<&OilKnot::density>(middle, warmth);
      const Property conductivity = oil.get<&OilKnot::conductivity>(middle, warmth);
      const double weight = across_.weight[k];
      density_[k] = density.value;
      expansion_[k] = oil.get<&OilKnot::expansion>(middle, warmth);
      capacity_[k] = weight * s_.problem.peclet * oil.get<&OilKnot::capacity>(middle, warmth).value;
      density_by_heat += weight * density.by_heat;
      density_by_pressure += weight * density.by_pressure;
      conductivity_slope += weight * conductivity.by_pressure / conductivity.value;
      t_.set(Part::density, k, density.value);
      // The step across the layers needs these two in full precision, so they wait on the lattice.
      store(s_.conductance + layer(k), weight * conductivity.value / film_);
      store(s_.capacity + layer(k), capacity_[k]);
    }
    density_by_heat_ = density_by_heat;
    t_.set(Whole::density_by_heat, density_by_heat);
    t_.set(Whole::density_by_pressure, density_by_pressure);
    t_.set(Whole::conductivity_by_pressure, conductivity_slope);
  }

  void find_flow(const ColumnShear& shear) {
    Profile<Doubles> leaning, cross_velocity;
    Doubles total{}, moment{};
    for (Index k = 0; k < across_.count; ++k) {
      const double z = across_.height[k];
      rate_x_[k] = shear.fluidity[k] * (shear.mean.x + z * wall_stress_.x);
      total += across_.weight[k] * shear.fluidity[k];
      moment += across_.weight[k] * z * shear.fluidity[k];
    }
    centroid_ = moment / total;
    across_.multiply(across_.integral, rate_x_, velocity_);
    if constexpr (is_plane<Wide>) {
      for (Index k = 0; k < across_.count; ++k)
        leaning[k] = shear.fluidity[k] * (across_.height[k] - centroid_);
      across_.multiply(across_.integral, leaning, cross_velocity);
    }
    Doubles flow{}, mean_density{}, spread{};
    for (Index k = 0; k < across_.count; ++k) {
      velocity_[k] += s_.conditions.speed - 0.5 * s_.state.sliding + drift_;
      const Doubles flux = mass_ * density_[k] * velocity_[k];
      const Doubles arm = across_.height[k] - centroid_;
      flow += across_.weight[k] * flux;
      mean_density += across_.weight[k] * density_[k];
      spread += across_.weight[k] * shear.fluidity[k] * arm * arm;
      store(s_.layers.flux_x.data() + layer(k), flux);
      t_.set(Part::velocity_x, k, velocity_[k]);
      if constexpr (is_plane<Wide>) {
        const Doubles v = cross_velocity[k] * wall_stress_.y;
        store(s_.layers.flux_y.data() + layer(k), mass_ * density_[k] * v);
        t_.set(Part::velocity_y, k, v);
      }
    }
    spread_ = spread + 1e-30 * total;
    const Doubles gain = logarithm(12 * mean_density * passage_.y * spread_ /
                                   (shear.boost * newtonian_[across_.count / 2]));
    for (Index side = 0; side < 2; ++side) {
      put(s_.out.log_fluidity[side], middle_[side].value + gain);
      put(s_.out.log_fluidity_slope[side], middle_[side].by_pressure);
    }
    put(s_.out.flow, flow);
    put(s_.out[HeatField::density], mean_density);
    t_.set(Whole::centroid, centroid_);
  }

  // Those that the preconditioners need.
  void find_flow_derivatives(const ColumnShear& shear) {
    Profile<Doubles> masses, by_rate;
    for (Index k = 0; k < across_.count; ++k) masses[k] = across_.weight[k] * mass_ * density_[k];
    across_.multiply(across_.integral_transposed, masses, by_rate);
    Doubles by_stress{}, by_lean{}, lean{};
    for (Index k = 0; k < across_.count; ++k) {
      const double z = across_.height[k];
      const Doubles x = shear.mean.x + z * wall_stress_.x;
      const Doubles slope = shear.fluidity[k] * (1 + shear.bend[k] * x * x);
      by_stress += by_rate[k] * slope;
      by_lean += by_rate[k] * slope * z;
      lean += across_.weight[k] * slope * z;
      t_.set(Part::fluidity, k, shear.fluidity[k]);
      t_.set(Part::bend, k, shear.bend[k]);
    }
    const Doubles by_sliding = by_stress / shear.yielding.xx, per_spread = 1 / spread_;
    put(s_.out.conductance, film_ * passage_.x * (by_sliding * lean - by_lean));
    for (Index k = 0; k < across_.count; ++k) {
      const double weight = across_.weight[k];
      const Doubles arm = across_.height[k] - centroid_;
      t_.set(Part::flow_by_heat, k,
             (by_rate[k] - weight * by_sliding) * rate_x_[k] * by_heat_[k] +
                 weight * mass_ * velocity_[k] * density_by_heat_);
      // With thinning, the stress of sliding gives way, and the fluidity hardly changes.
      const Doubles x = shear.mean.x;
      t_.set(Part::cross_flow_by_heat, k,
             weight * shear.fluidity[k] * by_heat_[k] *
                 (arm * arm * per_spread - shear.bend[k] * x * x / shear.yielding.xx));
    }
    const auto one = broadcast<Doubles>(1);
    const Planar along = shear.yielding.solve({one, Doubles{}});
    t_.set(Whole::compliance_xx, along.x);
    t_.set(Whole::compliance_xy, along.y);
    t_.set(Whole::compliance_yy, shear.yielding.solve({Doubles{}, one}).y);
    t_.set(Whole::stress_x, shear.mean.x);
    t_.set(Whole::stress_y, shear.mean.y);
  }

  // Where `stress` is above the limit, viscous flow makes only a share of the sliding. The oil
  // slips for the rest, evenly across the film. Returns the stress on the shear rate, and the
  // slip's work.
  [[nodiscard]] Planar limited(Doubles stress) const {
    const HeatState& state = s_.state;
    const Doubles wet =
        gather([&](Place at) { return wetness(s_.lattice.grid, s_.nodes.pressure, at); });
    const Doubles limit = state.limit + state.limit_slope * 0.5 * (pressures_[0] + pressures_[1]);
    const auto is_limited = abs(stress) > limit;
    const Doubles signed_wet = stress < 0 ? -wet : wet, none{};
    const Doubles borne = signed_wet * min(abs(stress), limit);
    const Doubles share = is_limited ? limit / abs(stress) : 1 - none;
    const Doubles by_stress = is_limited ? none : wet;
    const Doubles by_pressure = is_limited ? signed_wet * state.limit_slope : none;
    const Doubles viscous = state.focus * share * borne;
    const Doubles viscous_by_stress = state.focus * (is_limited ? -wet * share * share : wet);
    const Doubles viscous_by_pressure = 2 * state.focus * share * by_pressure;
    t_.set(Whole::heating_stress, viscous);
    t_.set(Whole::heating_by_stress, viscous_by_stress);
    t_.set(Whole::heating_by_pressure, viscous_by_pressure);
    t_.set(Whole::slip_by_stress, state.sliding * (by_stress - viscous_by_stress));
    t_.set(Whole::slip_by_pressure, state.sliding * (by_pressure - viscous_by_pressure));
    t_.set(Whole::reach, 1.5 - (state.only_slides ? logarithm(share + 1e-20) : none));
    put(s_.out[HeatField::stress], borne);
    put(s_.out[HeatField::wetness], wet);
    return {viscous, (borne - viscous) * state.sliding};
  }

  void find_heat(const ColumnShear& shear) {
    const HeatProblem& problem = s_.problem;
    const Doubles heated =
        gather([&](Place at) { return problem.heated_columns[at.i] * problem.heated_rows[at.j]; });
    const Doubles whole = s_.state.share * problem.brinkman * heated, heating = whole * oily_;
    const auto [stress, slip] = limited(shear.mean.x);
    t_.set(Whole::heated, heated);
    t_.set(Whole::heating, heating);
    const double rate = s_.past_temperature == nullptr ? 0 : s_.conditions.rate;
    Doubles pressure_rate{}, dissipation{}, runaway{};
    if (rate > 0) {
      const double* past = s_.state.pressure_history;
      pressure_rate =
          0.5 * (rate * (pressures_[0] + pressures_[1]) - at_node(past, 0) - at_node(past, 1));
    }
    for (Index k = 0; k < across_.count; ++k) {
      const double z = across_.height[k];
      const double* temperature = s_.layers.temperature.data() + layer(k);
      const Doubles mass = mass_ * density_[k], flux_x = mass * velocity_[k];
      const Doubles weight = across_.weight[k] * heating,
                    compression = weight * expansion_[k].value;
      const Doubles along = capacity_[k] * step_.x;
      Doubles work = (stress + z * film_ * gradient_.x) * rate_x_[k] + slip;
      Doubles squeezing = flux_x * gradient_.x + mass * pressure_rate;
      const Doubles by_flux_x =
          along * upwind(temperature, s_.lattice.to_column, flux_x) - compression * gradient_.x;
      Doubles residual = by_flux_x * flux_x;
      if constexpr (is_plane<Wide>) {
        const auto flux_y = load<Doubles>(s_.layers.flux_y.data() + layer(k));
        const Doubles y = shear.mean.y + z * wall_stress_.y, aside = capacity_[k] * step_.y;
        const Doubles by_flux_y =
            aside * upwind(temperature, 1, flux_y) - compression * gradient_.y;
        work += shear.fluidity[k] * y * y;
        squeezing += flux_y * gradient_.y;
        residual += by_flux_y * flux_y;
        t_.set(Part::by_flux_y, k, by_flux_y);
        t_.set(Part::carried_y, k, aside * flux_y);
      }
      if (rate > 0) {
        const Doubles warming =
            rate * load<Doubles>(temperature) - load<Doubles>(s_.past_temperature + layer(k));
        const Doubles by_mass = capacity_[k] * warming - compression * pressure_rate;
        residual += by_mass * mass;
        t_.set(Part::by_mass, k, by_mass);
      }
      const Doubles cooling =
          4 * load<Doubles>(s_.conductance + layer(k)) / (across_.weight[k] * across_.weight[k]);
      runaway = max(runaway, weight * stress * rate_x_[k] * by_heat_[k] / cooling);
      dissipation += across_.weight[k] * work;
      store(s_.layers.residual.data() + layer(k), residual - weight * work);
      t_.set(Part::compression, k, compression);
      t_.set(Part::by_flux_x, k, s_.state.only_slides ? Doubles{} : by_flux_x);
      t_.set(Part::carried_x, k, along * flux_x);
      t_.set(Part::local, k,
             rate * capacity_[k] * mass - weight * expansion_[k].by_heat * squeezing);
      t_.set(Part::by_pressure, k,
             -weight * expansion_[k].by_pressure * squeezing - rate * compression * mass);
    }
    add_rubbing(whole);
    put(s_.out[HeatField::dissipation], oily_ * dissipation + rubbing_);
    put(s_.out[HeatField::runaway], runaway);
  }

  const Setting& s_;
  const Across<Doubles>& across_;
  Place first_;
  View t_;
  Doubles pressures_[2], film_, mass_, shape_, centroid_, spread_, density_by_heat_;
  Doubles drift_, oily_, rubbing_, rubbing_by_film_;
  Planar step_, gradient_, passage_;
  Planar wall_stress_;  // the difference of the stresses on the two walls
  Property middle_[2];  // the log fluidity at mid-film, at the two nodes' pressures
  Profile<Doubles> newtonian_, by_heat_, density_, capacity_, rate_x_, velocity_;
  Profile<Property> expansion_;
};

}  // namespace ehlcore::EHLCORE_ISA
