#pragma once

#include <vector>

#include "lcp/active_set.hpp"

namespace ehlcore {

class LinearSolver;

/// Mehrotra's predictor-corrector method. It needs a few dozen banded factorizations however far
/// the free boundary has to move, and serves to tell the active-set method which bounds hold.
class InteriorPoint {
 public:
  InteriorPoint(const Lcp& problem, const AqifOptions& options);

  /// Steps until the bounds that seem to hold stop changing. False once no step can be made.
  bool advance();

  [[nodiscard]] Guess guess() const;
  [[nodiscard]] Index iterations() const { return iterations_; }

 private:
  // One finite bound: gap = sign (x[row] - bound) > 0, with a multiplier > 0.
  struct Constraint {
    Index row;
    double sign;
    double gap;
    double multiplier = 0;
    double gap_step = 0;
    double multiplier_step = 0;
  };

  [[nodiscard]] bool is_fixed(Index i) const { return problem_.lower[i] == problem_.upper[i]; }
  [[nodiscard]] double starting_distance() const;
  void update_residual();
  void step();
  void find_direction(const LinearSolver& solver, double target);
  [[nodiscard]] double longest_step() const;
  [[nodiscard]] double mean_product(double length) const;

  Lcp problem_;
  AqifOptions options_;
  Chain chain_;
  BandMatrix newton_matrix_;
  std::vector<double> x_, residual_, direction_;
  std::vector<Constraint> constraints_;
  std::vector<Position> position_;
  double constraint_count_ = 0;  // on all ranks
  Index iterations_ = 0;
};

}  // namespace ehlcore
