#pragma once

#include "effects/heat/column_matrix.hpp"
#include "effects/heat/conduction.hpp"
#include "effects/heat/line_band.hpp"

namespace ehlcore::EHLCORE_ISA {

/// A LineBand, with the methods of PlaneSweeps.
class LineSolve {
 public:
  LineSolve(const Lattice<Doubles>& lattice, const Across<Doubles>& across,
            const HeatProblem& problem)
      : lattice_(lattice),
        across_(across),
        band_(lattice.grid, problem, problem.heated_length, lattice.threads) {}

  void update(Tangent<Doubles>& tangent, std::array<double, 2> speeds) {
    constexpr Index lanes = lane_count<Doubles>;
    band_.set_speeds(speeds);
    lattice_.for_bundles([&](Index bundle) {
      const auto t = tangent.of(bundle);
      Doubles block[most_layers * most_layers];
      column_matrix(across_, t, block);
      for (Index lane = 0; lane < min(lanes, lattice_.columns - bundle * lanes); ++lane) {
        band_.set_column(bundle * lanes + lane, reinterpret_cast<const double*>(block) + lane,
                         t.at(Part::carried_x, 0) + lane, lanes);
      }
    });
    band_.factor();
  }

  void solve(const double* residual, double* temperature) {
    const Index start = lattice_.index({0, 0});
    band_.solve(residual + start, temperature + start, lattice_.to_layer);
  }

 private:
  const Lattice<Doubles>& lattice_;
  const Across<Doubles>& across_;
  LineBand band_;
};

}  // namespace ehlcore::EHLCORE_ISA
