#pragma once

#include <functional>

#include "banded/band_matrix.hpp"
#include "ehlcore/aqif.hpp"
#include "runtime/chain.hpp"

namespace ehlcore {

/// The distributed solvers need each rank's part to be longer than a few bandwidths, so that it
/// meets its two neighbours only. Shorter parts move to a neighbour here, and their ranks sit out.
/// In a serial run, or if every part is long enough, nothing is copied.
class Regrouping {
 public:
  /// Collective. Checks that the ranks agree on the bandwidths and on `same_everywhere`.
  Regrouping(const BandView& a, const AqifOptions& options, Index same_everywhere = 0);

  /// This rank's columns afterwards. There are none if it sits out.
  [[nodiscard]] const BandView& matrix() const { return matrix_; }
  /// With the communicator of the ranks that take part, or none if that is only this one.
  [[nodiscard]] const AqifOptions& options() const { return options_; }
  [[nodiscard]] bool moves_data() const { return !out_counts_.empty(); }

  /// Move `count` vectors to the ranks that take part, and back. Only if moves_data().
  [[nodiscard]] Buffer<double> collect(const double* vectors, Index count = 1) const;
  void hand_back(const double* collected, double* vectors, Index count = 1) const;

  /// Runs `work` on the ranks that take part. If it throws there, which it must do on all of them,
  /// those that sit out throw too.
  void run(const std::function<void()>& work) const;

  /// Runs solve(b, x) on the ranks that take part, and gives every rank its rows and the report.
  SolveReport solve(const double* b, double* x, Index count,
                    const std::function<SolveReport(const double*, double*)>& solve) const;

  [[nodiscard]] const Chain& everyone() const { return everyone_; }

 private:
  void move_columns(const BandView& a, const std::vector<Index>& lengths,
                    const std::vector<int>& holders);

  Chain everyone_;
  Index own_length_;
  BandView matrix_;
  AqifOptions options_;
  std::unique_ptr<Communicator> subgroup_;
  std::vector<Index> out_counts_, in_counts_;
  Buffer<double> columns_;
};

}  // namespace ehlcore
