#pragma once

#include <cstdint>
#include <vector>

#include "banded/band_matrix.hpp"
#include "ehlcore/paqif.hpp"
#include "lcp/held_matrix.hpp"

namespace ehlcore {

/// A point, and the bounds that are taken to hold it.
struct Guess {
  Buffer<double> x;
  Buffer<Position> position;

  explicit Guess(Index n) : x(n), position(n) {}
};

/// `start` (zero if null) clipped to the bounds, and held by those that it touches.
Guess clipped_guess(const Lcp& problem, const double* start);

void clip(const Lcp& problem, const double* from, double* to);

/// What a violation is measured against, to tell it from rounding error.
enum class Yardstick : std::uint8_t {
  largest_unknown,  ///< forgives more, but means nothing if the unknowns differ widely in scale
  own_terms,        ///< does not depend on any scaling
};

/// The primal-dual active-set method: solve with the held unknowns fixed, then hold those that
/// left their bounds and release those that pull away from them.
class ActiveSet {
 public:
  ActiveSet(const SurveyedLcp& problem, const AqifOptions& options, Yardstick yardstick);
  ActiveSet(const Lcp& problem, const AqifOptions& options)
      : ActiveSet({problem, options}, options, Yardstick::largest_unknown) {}

  /// Iterates from `guess` until it is the solution (true), or `patience` iterations in a row fail
  /// to lower the number of violations.
  bool improve(Guess& guess, Index patience);

  /// As improve(), but when out of patience it changes one unknown at a time, the last in
  /// violation. By Murty's argument that ends for every P-matrix.
  bool finish(Guess& guess, Index most_iterations);

  /// One solve: makes the equations of the unknowns that are not held true.
  bool solve_once(Guess& guess);

  [[nodiscard]] Index iterations() const { return iterations_; }
  [[nodiscard]] bool ill_conditioned() const { return ill_conditioned_; }

 private:
  struct Change {
    Index row;
    Position position;
  };
  struct Changes {
    std::vector<Change> list;
    Changes& operator+=(const Changes& other);
  };

  bool iterate(Guess& guess, Index patience, Index most_iterations, bool single_changes);
  void begin(Guess& guess);
  void move(Guess& guess, Index i, Position position) const;
  void update_residual(const Guess& guess);
  bool correct(Guess& guess);
  [[nodiscard]] bool has_rounding_settled(const Guess& guess) const;
  Changes find_changes(const Guess& guess, double slack);
  [[nodiscard]] Position next_position(const Guess& guess, Index i, double slack) const;

  SurveyedLcp problem_;
  AqifOptions options_;
  Yardstick yardstick_;
  Chain chain_;
  int threads_;
  HeldMatrix held_;
  Buffer<double> residual_;
  Buffer<double> correction_;
  double solution_norm_ = 0;
  double correction_norm_ = 0;
  Index iterations_ = 0;
  bool ill_conditioned_ = false;
};

}  // namespace ehlcore
