#pragma once

#include "elastic/convolution.hpp"
#include "grid/reynolds_kernels.hpp"
#include "grid/thinning.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

/// The distance between fields of one allocation: enough to keep them in different cache sets.
Index field_stride(const Grid& grid);

/// The deformation of a point contact's grid.
template <class T>
std::unique_ptr<Convolution<T>> plane_deformation(const Grid& grid, const Slabs& slabs,
                                                  int threads) {
  // The kernel is proportional to the size of the cells.
  return point_convolution<T>({grid.ny, slabs, grid.mirrored, true}, grid.softness * grid.hy,
                              grid.softness * grid.hx, threads);
}

/// The discrete Reynolds equation on one grid, linearized about the last state it was given.
class Reynolds {
 public:
  /// Across ranks, `grid` is this rank's columns with their ghosts, and the methods are collective.
  /// The fields that they take must have their ghosts filled. Their results are good for the own
  /// columns, and `pressurized` also for two before those and one after.
  Reynolds(const Grid& grid, Slabs slabs, const Fluid& fluid, int threads);

  [[nodiscard]] const Slabs& slabs() const { return slabs_; }

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const ReynoldsFields& fields() const { return fields_; }
  [[nodiscard]] const std::shared_ptr<const Convolution<double>>& deformation() const {
    return deformation_;
  }
  [[nodiscard]] int threads() const { return threads_; }

  /// The deformation of a node under unit pressure on its own cell, less any uniform part.
  [[nodiscard]] double compliance() const { return compliance_; }

  /// The integral of a pressure over the whole contact.
  template <class T>
  [[nodiscard]] double load(const T* pressure) const;

  /// Across ranks, `conditions` can have neither a fill nor shear thinning.
  void linearize(const Scheme& scheme, const double* pressure, const double* film,
                 const Conditions& conditions = {});

  /// Those of the latest linearization. The fields that they point to may be gone.
  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  [[nodiscard]] bool conserves_mass() const { return conditions_.fill != nullptr; }
  /// 1 at the nodes where F = 0 is to hold, and 0 at the others.
  [[nodiscard]] const double* balanced() const {
    return conserves_mass() ? interior_.data() : fields_.pressurized;
  }
  /// Null for a Newtonian oil.
  [[nodiscard]] const ThinningFields* thinning() const {
    return conditions_.rheology.law == ShearLaw::newtonian ? nullptr : &thinning_->faces();
  }

  /// See ReynoldsKernels::local_jacobian. It leaves the ends of `row` alone.
  void local_jacobian(Index j, const LocalWedge& wedge, const LocalRow& row) const;

  /// Calls task(begin, end) on ranges of the nodes, in parallel.
  template <class Task>
  void for_nodes(const Task& task) const {
    parallel_ranges(grid_.size(), nodes_per_task, threads_, task);
  }

  /// The same, adding up what the tasks return.
  template <class Task>
  [[nodiscard]] auto sum_over_nodes(const Task& task) const {
    return parallel_sum(grid_.size(), nodes_per_task, threads_, task);
  }

  /// Calls task(j) on the rows that are not edges, in parallel.
  template <class Task>
  void for_rows(const Task& task) const {
    parallel_for(grid_.ny, threads_, [&](Index j) {
      if (!grid_.is_edge(j)) task(j);
    });
  }

 private:
  static constexpr Index nodes_per_task = 4096;

  double* new_field();
  const double* gather_source(const double* film);
  void drain();

  Grid grid_;
  Slabs slabs_;
  Fluid fluid_;
  int threads_;
  const ReynoldsKernels& kernels_;
  std::shared_ptr<const Convolution<double>> deformation_;
  double compliance_;
  Buffer<double> memory_;
  Index fields_in_use_ = 0;
  ReynoldsFields fields_;
  Conditions conditions_;
  // These are made when they are first needed.
  Buffer<double> source_, interior_;
  std::unique_ptr<Thinning> thinning_;
};

}  // namespace ehlcore
