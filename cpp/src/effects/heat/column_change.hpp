#pragma once

// The derivative of all that happens within one column.

#include "effects/heat/column_flow.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The changes of what the columns tell Reynolds' equation; see ColumnFields.
template <class T>
struct ColumnChanges {
  T* flow;
  T* log_fluidity;
  T* density;
};

template <class Wide>
class ColumnChange {
 public:
  using T = Scalar<Wide>;
  struct Setting {
    const Lattice<Wide>& lattice;
    const Across<Wide>& across;
    const FilmChange<T>& change;
    const T* mass;  ///< its change at the nodes
    bool is_transient;
    LayerFields<T>& layers;
    const ColumnChanges<T>& out;
  };
  using View = typename Tangent<Wide>::template View<Wide>;

  /// Returns the change of the log conductivity.
  static Wide apply(const Setting& setting, Place first, View tangent) {
    ColumnChange column(setting, first, tangent);
    column.read_nodes();
    column.find_rates();
    column.find_heat();
    return tangent(Whole::conductivity_by_pressure) * column.pressure_ - column.log_film_;
  }

 private:
  struct Pair {
    Wide x;
    Wide y;
  };

  // NOLINTNEXTLINE(*-member-init): each step fills its own members
  ColumnChange(const Setting& setting, Place first, View tangent)
      : s_(setting), across_(setting.across), first_(first), t_(tangent) {}

  [[nodiscard]] Wide at_node(const T* field, Index side) const {
    return s_.lattice.template gather<Wide>(
        first_, [&](Place at) { return field[s_.lattice.node(at) + side]; });
  }
  [[nodiscard]] Index layer(Index k) const {
    return s_.lattice.index(first_) + k * s_.lattice.to_layer;
  }
  [[nodiscard]] Wide temperature(Index k) const {
    return load<Wide>(s_.layers.temperature.data() + layer(k));
  }
  [[nodiscard]] Pair stress(Index k) const {
    const T z = across_.height[k];
    return {mean_.x + z * wall_.x, is_plane<Wide> ? mean_.y + z * wall_.y : Wide{}};
  }

  void read_nodes() {
    constexpr T half = 0.5;
    const FilmChange<T>& change = s_.change;
    for (Index side = 0; side < 2; ++side) pressures_[side] = at_node(change.pressure, side);
    const Wide own = at_node(change.film, 0), next = at_node(change.film, 1),
               film = t_(Whole::film);
    pressure_ = half * (pressures_[0] + pressures_[1]);
    const Wide slant = t_(Whole::slant), mean = half * (own + next) + change.offset;
    log_film_ = (mean + slant * (slant * mean - (own - next))) / film;
    mass_ = half * (at_node(s_.mass, 0) + at_node(s_.mass, 1));
    log_shape_ = 2 * log_film_ - mass_ / t_(Whole::mass) + t_(Whole::skew) * (own - next);
    gradient_ = {(pressures_[1] - pressures_[0]) * t_(Whole::step_x), Wide{}};
    if constexpr (is_plane<Wide>) {
      gradient_.y = s_.lattice.template gather<Wide>(
          first_, [&](Place at) { return cross_gradient(s_.lattice.grid, change.pressure, at); });
    }
    mean_ = {t_(Whole::stress_x), t_(Whole::stress_y)};
    wall_ = {film * t_(Whole::gradient_x), film * t_(Whole::gradient_y)};
    wall_change_ = {film * t_(Whole::passage_x) * gradient_.x +
                        (1 + t_(Whole::passage_x_by_film)) * log_film_ * wall_.x,
                    film * t_(Whole::passage_y) * gradient_.y +
                        (1 + t_(Whole::passage_y_by_film)) * log_film_ * wall_.y};
  }

  void find_rates() {
    Pair surplus{};
    Wide middle{};
    for (Index k = 0; k < across_.count; ++k) {
      const T z = across_.height[k];
      const Pair at = stress(k);
      const Wide pressed = log_shape_ + t_(Part::by_own_pressure, k) * pressures_[0] +
                           t_(Part::by_next_pressure, k) * pressures_[1];
      if (k == across_.count / 2) middle = pressed;
      log_fluidity_[k] = pressed + t_(Part::by_heat, k) * temperature(k) +
                         z * t_(Part::bend, k) * (at.x * wall_change_.x + at.y * wall_change_.y);
      const Wide weight = across_.weight[k] * t_(Part::fluidity, k);
      surplus.x += weight * (log_fluidity_[k] * at.x + z * wall_change_.x);
      if (is_plane<Wide>) surplus.y += weight * (log_fluidity_[k] * at.y + z * wall_change_.y);
    }
    const Wide cross = t_(Whole::compliance_xy);
    mean_change_ = {-t_(Whole::compliance_xx) * surplus.x - cross * surplus.y,
                    -cross * surplus.x - t_(Whole::compliance_yy) * surplus.y};
    Wide spread{}, spread_change{};
    for (Index k = 0; k < across_.count; ++k) {
      const T z = across_.height[k];
      const Pair at = stress(k);
      const Wide fluidity = t_(Part::fluidity, k);
      const Wide growth =
          log_fluidity_[k] + t_(Part::bend, k) * (at.x * mean_change_.x + at.y * mean_change_.y);
      rate_x_[k] = fluidity * (growth * at.x + mean_change_.x + z * wall_change_.x);
      if constexpr (is_plane<Wide>) {
        rate_y_[k] = fluidity * (growth * at.y + mean_change_.y + z * wall_change_.y);
        const Wide arm = z - t_(Whole::centroid), part = across_.weight[k] * fluidity * arm * arm;
        spread += part;
        spread_change += part * growth;
      }
    }
    cross_gain_ =
        spread_change / (spread + T{1e-35F}) - middle + t_(Whole::passage_y_by_film) * log_film_;
  }

  void find_heat() {
    Profile<Wide> velocity_x, velocity_y;
    across_.multiply(across_.integral, rate_x_, velocity_x);
    if constexpr (is_plane<Wide>) across_.multiply(across_.integral, rate_y_, velocity_y);
    const Wide mass = t_(Whole::mass), heating_stress = t_(Whole::heating_stress);
    const Wide heating_change =
        t_(Whole::heating_by_stress) * mean_change_.x + t_(Whole::heating_by_pressure) * pressure_;
    const Wide slip =
        t_(Whole::slip_by_stress) * mean_change_.x + t_(Whole::slip_by_pressure) * pressure_;
    const Wide pressed = t_(Whole::density_by_pressure) * pressure_;
    const Wide drift = t_(Whole::drift_by_film) * log_film_,
               whole_wall = wall_.x / t_(Whole::passage_x);
    const Wide whole_wall_change = t_(Whole::film) * gradient_.x + log_film_ * whole_wall;
    Wide flow{}, mean_density{};
    for (Index k = 0; k < across_.count; ++k) {
      const T z = across_.height[k], weight = across_.weight[k];
      const Pair at = stress(k);
      const Wide density = pressed + t_(Whole::density_by_heat) * temperature(k);
      const Wide held = mass * t_(Part::density, k), fluidity = t_(Part::fluidity, k);
      const Wide held_change = mass_ * t_(Part::density, k) + mass * density;
      const Wide flux_x = held_change * t_(Part::velocity_x, k) + held * (velocity_x[k] + drift);
      Wide work = (heating_change + z * whole_wall_change) * (fluidity * at.x) +
                  (heating_stress + z * whole_wall) * rate_x_[k] + slip;
      Wide squeezing = t_(Part::velocity_x, k) * gradient_.x;
      Wide residual = t_(Part::by_flux_x, k) * flux_x + t_(Part::local, k) * temperature(k) +
                      t_(Part::by_pressure, k) * pressure_;
      if constexpr (is_plane<Wide>) {
        const Wide flux_y = held_change * t_(Part::velocity_y, k) + held * velocity_y[k];
        work += at.y * ((mean_change_.y + z * wall_change_.y) * fluidity + rate_y_[k]);
        squeezing += t_(Part::velocity_y, k) * gradient_.y;
        residual += t_(Part::by_flux_y, k) * flux_y;
        store(s_.layers.flux_y.data() + layer(k), flux_y);
      }
      if (k == wall_of(0, across_.count)) residual -= t_(Whole::first_rubbing_by_film) * log_film_;
      if (k == wall_of(1, across_.count)) residual -= t_(Whole::second_rubbing_by_film) * log_film_;
      if (s_.is_transient) residual += t_(Part::by_mass, k) * held_change;
      residual -= weight * t_(Whole::heating) * work + t_(Part::compression, k) * held * squeezing;
      store(s_.layers.flux_x.data() + layer(k), flux_x);
      store(s_.layers.residual.data() + layer(k), residual);
      flow += weight * flux_x;
      mean_density += weight * density;
    }
    s_.lattice.scatter(first_, flow, s_.out.flow);
    if (is_plane<Wide>) s_.lattice.scatter(first_, cross_gain_ + mean_density, s_.out.log_fluidity);
    if (s_.is_transient) s_.lattice.scatter(first_, mean_density, s_.out.density);
  }

  const Setting& s_;
  const Across<Wide>& across_;
  Place first_;
  View t_;
  Pair mean_, wall_;  // the stresses at the linearization; all that follow are changes
  Pair gradient_, wall_change_, mean_change_;
  Wide pressures_[2], pressure_, log_film_, mass_, log_shape_, cross_gain_;
  Profile<Wide> log_fluidity_, rate_x_, rate_y_;
};

}  // namespace ehlcore::EHLCORE_ISA
