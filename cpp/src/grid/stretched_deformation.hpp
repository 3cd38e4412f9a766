#pragma once

#include "grid/axis.hpp"
#include "grid/seams.hpp"

namespace ehlcore {

/// The deformation under the pressure in the core alone, continued level beyond it. That is close
/// enough for the changes within a Newton step, whose error the next step removes.
std::unique_ptr<Convolution<float>> core_deformation(const Grid& grid, const Axes& axes,
                                                     const Slabs& slabs,
                                                     const EvenKernel& influence, int threads);

/// The whole deformation. Two nodes influence each other on the first of three nested uniform
/// lattices that holds them both: the core, and two coarser ones around it. Ranks share the core,
/// and each has all of the coarser ones.
std::unique_ptr<Convolution<double>> stretched_deformation(const Grid& grid, const Axes& axes,
                                                           const Slabs& slabs,
                                                           const ElasticKernel& elastic,
                                                           int threads);

}  // namespace ehlcore
