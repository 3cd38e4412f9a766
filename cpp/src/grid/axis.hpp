#pragma once

#include <cmath>
#include <vector>

#include "grid/model.hpp"

namespace ehlcore {

/// Where the nodes lie along one direction: on an even lattice in a core, and ever further apart
/// beyond it. Across the motion, they may skip points of the lattice.
class Axis {
 public:
  /// All core.
  explicit Axis(Index nodes);
  /// `places` are in units of the core's spacing. The core runs from node `first` to node `last`.
  Axis(std::vector<double> places, Index first, Index last);

  [[nodiscard]] const std::vector<double>& places() const { return places_; }
  [[nodiscard]] Index nodes() const { return std::ssize(places_); }
  [[nodiscard]] Index first() const { return first_; }
  [[nodiscard]] Index last() const { return last_; }
  [[nodiscard]] Index lattice_point(Index node) const {
    return std::lround(places_[node] - places_[first_]);
  }
  [[nodiscard]] Index lattice_points() const { return lattice_point(last_) + 1; }
  [[nodiscard]] bool is_stretched() const {
    return first_ > 0 || last_ + 1 < nodes() || lattice_points() > nodes();
  }
  /// From that node on; good while this lives.
  [[nodiscard]] Stretch stretch(Index from = 0) const {
    return {widths_.data() + from, closeness_.data() + 1 + from};
  }

 private:
  std::vector<double> places_, widths_, closeness_;
  Index first_, last_;
};

struct Axes {
  Axis x;
  Axis y;

  static Axes uniform(const Grid& grid) { return {Axis(grid.nx), Axis(grid.ny)}; }
  [[nodiscard]] bool is_stretched() const { return x.is_stretched() || y.is_stretched(); }
};

}  // namespace ehlcore
