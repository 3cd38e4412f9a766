#pragma once

// What a sweep along x knows of a body: a few terms of its response, for each row on its own.

#include "effects/heat/conduction.hpp"

namespace ehlcore::EHLCORE_ISA {

using Quad = float __attribute__((vector_size(16)));

/// At one column. The pairs are for the sweep along x and the one against it.
struct WallMemory {
  float own;        ///< the answer to the column's own flux
  Quad weight[2];   ///< of the terms that the sweep brings
  Quad renewed[2];  ///< the share of each that the column's flux replaces
};

/// Fills every second entry of `walls`.
inline void describe_wall(const Grid& grid, const HeatProblem& problem, const HeatedBody& body,
                          double speed, WallMemory* walls) {
  constexpr Index terms = 4;
  const BodyResponse response(problem.modes.usual_square, body.peclet * speed, grid.hx,
                              problem.heated_length);
  const std::vector<Depth> depths = response.depths(terms);
  const double local = response.local(terms) + body.layer;
  for (Index i = 0; i + 1 < grid.nx; ++i) {
    WallMemory& wall = walls[2 * i];
    if (i > 0 && abs(grid.x.closeness[i] / grid.x.closeness[i - 1] - 1) < 1e-9) {
      wall = walls[2 * (i - 1)];
      continue;
    }
    double answer = local;
    for (Index way = 0; way < 2; ++way) {
      for (Index m = 0; m < terms; ++m) {
        const Trail trail = response.trail(depths[m], way == 0 ? 1 : -1);
        const double gain = decayed(0.5 * trail.rate * grid.hx / grid.x.closeness[i]);
        answer += trail.weight * gain;
        wall.weight[way][m] = static_cast<float>(body.resistance * trail.weight * (1 - gain));
        wall.renewed[way][m] = static_cast<float>(gain * (2 - gain));
      }
    }
    wall.own = static_cast<float>(body.resistance * answer);
  }
}

}  // namespace ehlcore::EHLCORE_ISA
