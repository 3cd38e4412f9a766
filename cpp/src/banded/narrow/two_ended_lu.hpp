#pragma once

#include <array>
#include <vector>

#include "banded/narrow/front.hpp"
#include "runtime/buffer.hpp"

namespace ehlcore {

/// In rough nanoseconds.
inline Index work_of_a_solve(const BandView& a) { return a.n * (3 + (a.lower + a.upper) / 2); }

/// Rows among which the residual of one side has an excess.
struct Flaw {
  Index side, begin, end;
};

/// The factors of front.hpp, in memory that someone else owns. Two threads take an end each, with
/// the same arithmetic as one. Nothing is checked here but the size of the pivots.
class TwoEndedLu {
 public:
  /// In doubles. What only exchanges would fill is not touched without them.
  static Index memory_size(const BandView& a);

  /// `a` is trimmed, narrow and not empty. It and `memory` outlive the factors.
  TwoEndedLu(const BandView& a, double* memory, int allowed_threads);

  /// Whether the other methods may be called.
  [[nodiscard]] bool safe() const { return safe_; }
  [[nodiscard]] bool has_exchanges() const { return has_exchanges_; }
  [[nodiscard]] const BandView& matrix() const { return a_; }

  /// Whether no pivot is small beside the given norm of its column, either.
  [[nodiscard]] bool has_safe_pivots(const double* column_norms) const;

  /// `x` may be `b`.
  void solve(const double* b, double* x, int threads) const;
  /// For 2 to SidesSums::most_sides. Writes the norms of each one's residual. After exchanges
  /// they leave out any excess, and the rows that have one are returned.
  std::vector<Flaw> solve(const Sides& sides, int threads, ResidualNorms* norms) const;

  /// Solves as it factors, which takes half the memory. Returns false at an exchange or an unsafe
  /// pivot, and for a tridiagonal matrix, whose kernel needs the room for fill.
  static bool solve_without_exchanges(const BandView& a, const double* b, double* x,
                                      int allowed_threads);

 private:
  explicit TwoEndedLu(const BandView& a);

  void lay_out(double* memory, Index full_steps);
  void forward(const Sides& sides, int threads) const;
  void backward(const Sides& side, int threads) const;

  BandView a_;
  std::array<Front, 2> fronts_;
  Middle middle_{};
  bool safe_ = false, has_exchanges_ = false;
};

/// The same with memory of its own.
struct StoredLu {
  StoredLu(const BandView& a, int allowed_threads)
      : memory(TwoEndedLu::memory_size(a)), factors(a, memory.data(), allowed_threads) {}

  Buffer<double> memory;
  TwoEndedLu factors;
};

}  // namespace ehlcore
