#pragma once

#include <memory>

#include "banded/sides.hpp"
#include "banded/wide/pattern.hpp"
#include "runtime/dispatch.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

/// A square part of the matrix on its diagonal, whose rows and columns a front counts from its own
/// first. Where `step` is -1 they run backwards through the matrix.
struct WideShape {
  Index first = 0;
  Index step = 1;
  Index order = 0;
  Index pivots = 0;  ///< how many unknowns to eliminate: all, or a multiple of `block`
  Index lower = 0;   ///< the bandwidths as the front sees them, in whole vectors
  Index upper = 0;
  Index block = 0;  ///< how many are eliminated at a time, in whole vectors
  /// Whether to factor as L D L', which needs pivots of one sign, and not as L U with row swaps.
  bool definite = false;
  bool takes_over = false;  ///< whether other fronts end in it

  [[nodiscard]] Index in_matrix(Index i) const { return first + step * i; }
  /// What the front works on, with any rows of the identity that fill its last block.
  [[nodiscard]] Index padded_pivots() const { return round_up(pivots, block); }
  [[nodiscard]] Index columns() const { return std::max(order, padded_pivots()); }
  [[nodiscard]] Index rows() const { return std::min(columns(), padded_pivots() + lower); }
};

/// Right-hand sides that are solved together, and a front's working copy of them.
struct WorkingRows {
  Sides sides;
  Index width = 0;         ///< 1, or their count in whole vectors
  double* rows = nullptr;  ///< aligned: `width` values for each of WideShape::columns() rows
};

/// Blocked elimination that moves along the band from one end, and the factors that it leaves.
class WideFront {
 public:
  virtual ~WideFront() = default;

  [[nodiscard]] virtual const WideShape& shape() const = 0;
  [[nodiscard]] virtual bool is_finished() const = 0;
  [[nodiscard]] virtual bool has_swapped_rows() const = 0;

  /// Loads the rows that the next panel needs. Otherwise that does so, on one thread.
  virtual void fetch(int threads) = 0;
  /// Factors the next block of columns. Returns false if a pivot is unsafe, which ends the front.
  virtual bool factor_panel() = 0;
  /// How many columns beyond the panel it changes.
  [[nodiscard]] virtual Index trailing_columns() const = 0;
  /// Applies the panel to some of those, in whole vectors. Threads may take separate ranges.
  virtual void update(Index begin, Index end) = 0;

  /// After the first fetch(): takes the rows that a finished front has changed but not eliminated.
  virtual void take_over(const WideFront& finished) = 0;

  /// Copies the rows [begin, end) of `b` to the working copy.
  virtual void read(const WorkingRows& work, Index begin, Index end) const = 0;
  /// Solves with L. The first `present` rows have been read, and it reads the others.
  virtual void forward(const WorkingRows& work, Index present) const = 0;
  /// Solves with U, given the unknowns beyond the pivots, and writes the pivots' rows of `x`.
  virtual void backward(const WorkingRows& work) const = 0;
};

/// In doubles, and whole cache lines.
struct FrontMemory {
  Index kept = 0;
  Index working = 0;  ///< until the front is finished and taken over
};

struct WideFrontKernels {
  Index lanes;
  FrontMemory (*memory)(const WideShape& shape);
  /// `pattern` is needed as long as `working`.
  std::unique_ptr<WideFront> (*make)(const BandPattern& pattern, const WideShape& shape,
                                     double* kept, double* working);
};

EHLCORE_FOR_EACH_ISA(const WideFrontKernels& wide_front_table())

}  // namespace ehlcore
