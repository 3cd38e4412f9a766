#pragma once

#include "grid/added_flows.hpp"
#include "grid/axis.hpp"
#include "grid/reynolds_kernels.hpp"
#include "grid/seams.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

/// The distance between fields of one allocation: enough to keep them in different cache sets.
Index field_stride(const Grid& grid);

/// Fills `out` for any pressure and film, with zeros on the edge.
void shear(const FilmModel& model, const FilmState& state, int threads, const ShearFields& out);

/// The discrete Reynolds equation on one grid, linearized about the last state it was given.
class Reynolds {
 public:
  /// Across ranks, `grid` is this rank's columns with their ghosts, `axes` are the whole grid's,
  /// and the methods are collective. The fields that they take must have their ghosts filled. Their
  /// results are good for the own columns, and `pressurized` for the ghosts too.
  Reynolds(const Grid& grid, Axes axes, Slabs slabs, const Fluid& fluid,
           const ElasticKernel& elastic, int threads);

  [[nodiscard]] const Slabs& slabs() const { return slabs_; }

  [[nodiscard]] const Grid& grid() const { return grid_; }
  [[nodiscard]] const Axes& axes() const { return axes_; }
  [[nodiscard]] const ReynoldsFields& fields() const { return fields_; }
  [[nodiscard]] const std::shared_ptr<const Convolution<double>>& deformation() const {
    return deformation_;
  }
  [[nodiscard]] int threads() const { return threads_; }

  [[nodiscard]] const EvenKernel& influence() const { return influence_; }
  /// A point contact's deformation once more, to the few digits that a Newton step needs.
  [[nodiscard]] std::unique_ptr<Convolution<float>> rough_deformation() const;

  /// The deformation of a node under unit pressure on its own cell, less any uniform part.
  [[nodiscard]] double compliance() const { return compliance_; }

  /// The integral of a pressure over the whole contact.
  template <class T>
  [[nodiscard]] double load(const T* pressure) const {
    return slabs_.chain.sum(own_load(pressure));
  }
  /// The same over this rank's columns.
  template <class T>
  [[nodiscard]] double own_load(const T* pressure) const;

  /// A film model that has unknowns of its own must live until the step is taken.
  void linearize(const Scheme& scheme, const double* pressure, const double* film,
                 const Conditions& conditions, const FilmModel& model,
                 const Cavitation& cavitation);

  /// Those of the latest linearization. The history that they point to may be gone.
  [[nodiscard]] const Conditions& conditions() const { return conditions_; }
  /// 1 at the nodes where F = 0 is to hold, and 0 at the others.
  [[nodiscard]] const double* balanced() const { return balanced_; }
  /// 1 at the nodes whose unknown is the pressure, and 0 at the others. Null if all are.
  [[nodiscard]] const double* is_pressure() const { return is_pressure_; }
  /// The flows that the film model adds, or null.
  [[nodiscard]] const FaceFields* faces() const { return faces_; }
  /// The film model's, or null. With them, the derivatives in faces() are only rough.
  [[nodiscard]] FilmUnknowns* film_unknowns() const { return film_unknowns_; }

  /// See ReynoldsKernels::local_jacobian. It leaves the ends of `row` alone.
  void local_jacobian(Index j, const LocalWedge& wedge, const LocalRow& row) const;
  /// See ReynoldsKernels::line_film_jacobian.
  void line_film_jacobian(double* out) const;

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

  [[nodiscard]] std::unique_ptr<Convolution<double>> exact_deformation(const ElasticKernel& elastic,
                                                                       int threads) const;
  double* new_field();
  const double* gather_source(const FilmModel& model, const FilmState& state);
  const double* interior();

  Axes axes_;
  Grid grid_;
  Slabs slabs_;
  Fluid fluid_;
  int threads_;
  const ReynoldsKernels& kernels_;
  EvenKernel influence_;
  std::shared_ptr<const Convolution<double>> deformation_;
  double compliance_;
  Buffer<double> memory_;
  Index fields_in_use_ = 0;
  ReynoldsFields fields_;
  Conditions conditions_;
  const double* balanced_ = fields_.pressurized;
  const double* is_pressure_ = nullptr;
  const FaceFields* faces_ = nullptr;
  FilmUnknowns* film_unknowns_ = nullptr;
  // These are made when they are first needed.
  Buffer<double> source_, interior_;
  std::unique_ptr<AddedFlows> added_flows_;
};

}  // namespace ehlcore
