#pragma once

#include "grid/reynolds.hpp"

namespace ehlcore {

/// The rows that a solid contact adds to a Newton step: at each node, the change q of its pressure
/// is `by_film` times that of the film. The film's depends on q, so q is an unknown.
template <class T>
class SolidRows {
 public:
  /// `reynolds` must outlive this.
  explicit SolidRows(const Reynolds& reynolds);

  /// `solid` must stay as it is until the step is found.
  void update(const SolidContact& solid) { solid_ = solid; }

  /// The sum of the oil's pressure and the solid's; good until the next call.
  const double* total(const double* oil_pressure);
  /// The same for their changes.
  const T* total_change(const T* oil_change, const T* q);

  /// Adds to a deformation how far the surface sinks under the pressure `total`.
  template <class S>
  void add_yield(const S* total, S* deformation) const {
    if (solid_.yielding == nullptr) return;
    for_each_node(
        [&](Index i) { deformation[i] += static_cast<S>(solid_.yielding[i]) * total[i]; });
  }

  /// Turns a change of the separation, `change` + `offset`, into that of the film. Returns what is
  /// left of the offset.
  template <class S>
  S open(S* change, S offset) const {
    if (solid_.opening == nullptr) return offset;
    for_each_node(
        [&](Index i) { change[i] = static_cast<S>(solid_.opening[i]) * (change[i] + offset); });
    return 0;
  }

  /// Sets the rows' residual for the changes `q`, and `film` + `offset`.
  void set_residual(const T* q, const T* film, T offset);
  /// Sets it to what q must make up for, if the film is known to change by `film`.
  void set_defect(const T* film);
  T* residual() { return residual_.data(); }

 private:
  template <class Task>
  void for_each_node(const Task& task) const {
    reynolds_.for_nodes([&](Index begin, Index end) {
      for (Index i = begin; i < end; ++i) task(i);
    });
  }

  const Reynolds& reynolds_;
  SolidContact solid_{};
  Buffer<double> total_;
  Buffer<T> total_change_, residual_;
};

}  // namespace ehlcore
