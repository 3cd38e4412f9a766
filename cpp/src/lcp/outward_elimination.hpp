#pragma once

// The factorization that finds its own active set. Every unknown starts out held. One that pulls
// away from the obstacle is eliminated, which ties its two neighbours to each other, and they are
// looked at in turn. So each free stretch is factored from its inside outwards, as in WZ, and is
// substituted from its ends inwards. For an M-matrix a release only moves the others further from
// the obstacle, so none is ever taken back.

#include <vector>

#include "lcp/lcp_kernels.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {

class OutwardElimination {
 public:
  OutwardElimination(const LineLcp& line, const Obstacle& obstacle, const std::uint8_t* pinned,
                     double* x, double* work)
      : n_(line.a.n),
        is_ring_(line.is_ring),
        below_(line.a.data + 2 * line.a.stride),
        diagonal_(line.a.data + line.a.stride),
        above_(line.a.data),
        b_(line.b),
        obstacle_(obstacle),
        pinned_(pinned),
        x_(x),
        behind_(work),
        ahead_(work + n_) {
    constexpr std::size_t usual = 8;
    passed_.reserve(usual);
    streaks_.reserve(usual);
  }

  void factor() {
    // A ring's ends stay held until they meet. A line's are imaginary, and tied to nothing.
    first_ = is_ring_ ? 0 : -1;
    last_ = is_ring_ ? n_ - 1 : n_;
    Row before = row(first_), after = row(first_ + 1);
    for (widen(before, after); after.at < last_; widen(before, after)) {
      const Index next = next_to_pull(after.at + 1);
      passed_.push_back(before);
      if (next > after.at + 1) passed_.push_back(after);
      before = next > after.at + 1 ? row(next - 1) : after;
      after = row(next);
    }
    if (is_ring_) {
      passed_.push_back(before);
      first_ = -1;
      last_ = n_;
      before = take<right>(0);
      widen(after, before);
    }
  }

  void substitute() {
    for (; !streaks_.empty(); streaks_.pop_back()) {
      obstacle_.away > 0 ? substitute<true>(streaks_.back()) : substitute<false>(streaks_.back());
    }
  }

 private:
  static constexpr int left = 0, right = 1;
  static constexpr double least_pivot = 1e-9;  // as a share of the diagonal entry

  // A held unknown's equation, with the released ones eliminated. Keeping the sum of its entries in
  // place of the diagonal avoids cancellation, which would cost a long string half of its digits.
  struct Row {
    Index at;
    Index neighbour[2];
    double entry[2];
    double sum, load, value;
  };

  // Each pivot would wait for the division by the one before. So within a block, a row's values are
  // kept times the determinant of the rows before it, and then follow from products alone.
  struct Minor {
    double whole;   // the pivot
    double excess;  // the same, with the entry ahead added
    double load;
    double behind;  // its entry for the anchor
    double anchor;  // the anchor's entry for it
  };

  template <Index Length>
  struct alignas(vector_bytes) Minors {
    double excess[Length], load[Length], behind[Length], anchor[Length];
    double padded[Length + 2 * lane_count<Doubles>];
    double* whole() { return padded + lane_count<Doubles>; }  // with a place at each end
  };

  // Unknowns [first, end) that were released one after the other, moving away from `anchor`. The
  // last was then tied to `beyond`.
  struct Streak {
    Index first, end, anchor, beyond;
  };

  [[nodiscard]] EHLCORE_INLINE Row row(Index i, Index before, Index after, double west,
                                       double east) const {
    return {i, {before, after}, {west, east}, sum_of(west, diagonal_[i], east), b_[i], x_[i]};
  }

  [[nodiscard]] EHLCORE_INLINE Row inner_row(Index i) const {
    return row(i, i - 1, i + 1, below_[i - 1], above_[i + 1]);
  }

  [[nodiscard]] Row row(Index i) const {
    if (!is_real(i)) return {i, {i - 1, i + 1}, {0, 0}, 0, 0, 0};
    if (i > 0 && i < n_ - 1) return inner_row(i);
    if (i == 0) return row(0, is_ring_ ? n_ - 1 : -1, 1, is_ring_ ? below_[n_ - 1] : 0, above_[1]);
    return row(i, i - 1, is_ring_ ? 0 : n_, below_[i - 1], is_ring_ ? above_[0] : 0);
  }

  [[nodiscard]] bool is_real(Index i) const { return i >= 0 && i < n_; }
  [[nodiscard]] bool is_pinned(Index i) const { return pinned_ != nullptr && pinned_[i] != 0; }
  [[nodiscard]] double value_at(Index i) const { return is_real(i) ? x_[i] : 0; }

  [[nodiscard]] EHLCORE_INLINE bool pulls(const Row& own, double west, double east) const {
    if (is_pinned(own.at)) return false;
    const double force = own.load - own.sum * own.value - own.entry[left] * (west - own.value) -
                         own.entry[right] * (east - own.value);
    return obstacle_.away * force > 0 || __builtin_isinf(own.value);
  }

  // An unknown without a safe pivot stays held. The last one of a singular matrix may belong so.
  [[nodiscard]] bool pulls(const Row& own) const {
    return own.at != first_ && own.at != last_ &&
           pivot_of(own) > least_pivot * abs(diagonal_[own.at]) &&
           pulls(own, value_at(own.neighbour[left]), value_at(own.neighbour[right]));
  }

  // Whether none of a vector's worth of fresh rows pulls.
  [[nodiscard]] bool are_at_rest(Index i) const {
    const auto at = [i](const double* values) { return load<Doubles>(values + i); };
    const Doubles west = at(below_ - 1), east = at(above_ + 1), value = at(x_);
    const Doubles force = at(b_) - sum_of(west, at(diagonal_), east) * value -
                          west * (at(x_ - 1) - value) - east * (at(x_ + 1) - value);
    return lane_sum(obstacle_.away * force <= 0 && abs(value) < __builtin_inf()
                        ? Doubles{}
                        : Doubles{} + 1) == 0;
  }

  [[nodiscard]] Index next_to_pull(Index i) const {
    constexpr Index width = lane_count<Doubles>;
    if (pinned_ != nullptr && i < n_ - 1) {
      const void* open = std::memchr(pinned_ + i, 0, n_ - 1 - i);
      i = open != nullptr ? static_cast<const std::uint8_t*>(open) - pinned_ : n_ - 1;
    }
    for (const Index from = i; i < n_ - 1; ++i) {
      if (is_pinned(i) || pulls(inner_row(i), x_[i - 1], x_[i + 1])) break;
      if (i - from != width) continue;
      while (i + 1 + width < n_ && are_at_rest(i + 1)) i += width;
    }
    return i;
  }

  // The nearest of the passed rows on that side. Only on a ring can one lie to the right.
  template <int Side>
  [[nodiscard]] const Row* nearest_passed() const {
    if (taken_ == passed_.size()) return nullptr;
    return Side == left ? &passed_.back() : &passed_[taken_];
  }

  template <int Side>
  Row take(Index i) {
    const Row* passed = nearest_passed<Side>();
    if (passed == nullptr || passed->at != i) return row(i);
    const Row found = *passed;
    if (Side == left) passed_.pop_back();
    if (Side == right) ++taken_;
    return found;
  }

  // Moves two neighbours apart until neither pulls.
  void widen(Row& before, Row& after) {
    advance<right>(after, before);
    while (advance<left>(before, after) && advance<right>(after, before)) continue;
  }

  // Releases `front` and those that follow it, while they pull. Returns whether it did.
  template <int Side>
  bool advance(Row& front, Row& anchor) {
    constexpr Index step = Side == right ? 1 : -1;
    const Index from = front.at;
    while (pulls(front)) {
      if (front.neighbour[Side] == anchor.at) cut_ring<Side>(front, anchor);
      const bool is_anchored = is_real(anchor.at) && !is_pinned(anchor.at);
      if (!is_anchored) turn_into_load<1 - Side>(front, anchor.value);
      const Index first = front.at, stop = end_of_fresh_rows<Side>(front, anchor);
      Index end = first + step;
      if (front.neighbour[Side] == end && (stop - end) * step > 0) {
        is_anchored ? release_streak<Side, true>(front, anchor, stop)
                    : release_streak<Side, false>(front, anchor, stop);
        end = front.at;
      } else {
        const Row next = take<Side>(front.neighbour[Side]);
        front = eliminate<Side, true>(front, anchor, next);
      }
      streaks_.push_back({first, end, is_anchored ? anchor.at : -1, front.at});
    }
    return front.at != from;
  }

  // For a neighbour that will never move.
  template <int Side>
  static void turn_into_load(Row& own, double value) {
    own.load -= own.entry[Side] * value;
    own.sum -= own.entry[Side];
    own.entry[Side] = 0;
  }

  // The last two of a ring are tied on both sides, which is the same as a line of two.
  template <int Side>
  void cut_ring(Row& front, Row& anchor) const {
    front.entry[1 - Side] += front.entry[Side];
    anchor.entry[Side] += anchor.entry[1 - Side];
    front.entry[Side] = anchor.entry[1 - Side] = 0;
    front.neighbour[Side] = Side == right ? n_ : -1;
    anchor.neighbour[1 - Side] = Side == right ? -1 : n_;
  }

  // The first row beyond `front` that is at an end, or that an elimination has changed.
  template <int Side>
  [[nodiscard]] Index end_of_fresh_rows(const Row& front, const Row& anchor) const {
    const Row* passed = nearest_passed<Side>();
    const Index changed = passed != nullptr ? passed->at : anchor.at;
    if (Side == right) return changed > front.at ? changed : n_ - 1;
    return changed < front.at ? max<Index>(changed, 0) : 0;
  }

  // Goes on through fresh rows: singly, and in blocks once it has come some way.
  template <int Side, bool IsAnchored>
  void release_streak(Row& front, Row& anchor, Index stop) {
    constexpr Index step = Side == right ? 1 : -1, short_block = 8, long_block = 48;
    const Index start_of_blocks = front.at + 3 * step;
    const auto rows_left = [&] { return (stop - front.at) * step - 1; };
    do {
      front = eliminate<Side, IsAnchored>(front, anchor, inner_row(front.at + step));
      if (front.at != start_of_blocks) continue;
      if (rows_left() < short_block || !release_block<Side, IsAnchored, short_block>(front, anchor))
        continue;
      while (rows_left() >= long_block &&
             release_block<Side, IsAnchored, long_block>(front, anchor))
        continue;
      while (rows_left() >= short_block &&
             release_block<Side, IsAnchored, short_block>(front, anchor))
        continue;
    } while (rows_left() > 0 && pulls(front));
  }

  // Releases `Length` rows from `front` on, if all of them pull. Returns whether they do.
  template <int Side, bool IsAnchored, Index Length>
  [[gnu::noinline]] bool release_block(Row& front, Row& anchor) {
    constexpr Index step = Side == right ? 1 : -1;
    constexpr int back = 1 - Side;
    const Index first = Side == right ? front.at : front.at + 1 - Length;
    if (pinned_ != nullptr && std::memchr(pinned_ + first, 1, Length) != nullptr) return false;
    const double scale = 1 / pivot_of(front);
    Minors<Length> minors;
    const Minor last = find_minors<Side, IsAnchored>(
        first, scale,
        {1, (front.sum - front.entry[back]) * scale, front.load * scale, front.entry[back] * scale,
         anchor.entry[Side] * scale},
        minors);
    const double* entries_ahead = Side == right ? above_ + 1 : below_ - 1;
    Doubles faults{}, anchor_load{}, anchor_sum{};
    for (Index k = 0, i = first; k < Length; k += lane_count<Doubles>, i += lane_count<Doubles>) {
      const auto at = [](const double* values) { return load<Doubles>(values); };
      const Doubles whole = at(minors.whole() + k), before = scale * at(minors.whole() + k - step);
      const Doubles excess = at(minors.excess + k), own_load = at(minors.load + k);
      const Doubles behind = IsAnchored ? at(minors.behind + k) : Doubles{};
      const Doubles ahead = before * at(entries_ahead + i), value = at(x_ + i);
      Doubles force = own_load - excess * value - ahead * (at(x_ + i + step) - value);
      if (IsAnchored) force -= behind * anchor.value;
      const auto is_released = (obstacle_.away * force > 0 || abs(value) == __builtin_inf()) &&
                               whole > least_pivot * before * abs(at(diagonal_ + i)) &&
                               whole > 0x1p-200 && whole < 0x1p200;
      faults = is_released ? faults : Doubles{} + 1;
      const Doubles both = 1 / (whole * before), inverse = both * before;
      store(minors.load + k, own_load * inverse);
      store(ahead_ + i, ahead * inverse);
      if constexpr (IsAnchored) {
        store(behind_ + i, behind * inverse);
        const Doubles multiplier = at(minors.anchor + k) * both;
        anchor_load -= multiplier * own_load;
        anchor_sum -= multiplier * (excess + behind);
      }
    }
    if (lane_sum(faults) != 0) return false;
    std::memcpy(x_ + first, minors.load, sizeof(minors.load));
    const double inverse = 1 / (scale * minors.whole()[Side == right ? Length - 1 : 0]);
    front = inner_row(front.at + Length * step);
    front.neighbour[back] = anchor.at;
    front.entry[back] = last.behind * inverse;
    front.sum = (last.excess + last.behind) * inverse;
    front.load = last.load * inverse;
    if constexpr (IsAnchored) {
      anchor.neighbour[Side] = front.at;
      anchor.entry[Side] = last.anchor * inverse;
      anchor.sum += lane_sum(anchor_sum);
      anchor.load += lane_sum(anchor_load);
    }
    return true;
  }

  // Fills in those of the rows from `first`, given the front's, and returns the next row's.
  template <int Side, bool IsAnchored, Index Length>
  EHLCORE_INLINE Minor find_minors(Index first, double scale, Minor own,
                                   Minors<Length>& minors) const {
    constexpr Index step = Side == right ? 1 : -1;
    // First the arrays hold the factors that lead from each row to the next.
    for (Index k = 0; k < Length; k += lane_count<Doubles>) {
      const Index next = first + k + step;
      const auto west = load<Doubles>(below_ + next - 1), east = load<Doubles>(above_ + next + 1);
      const Doubles sum = sum_of(west, load<Doubles>(diagonal_ + next), east);
      store(minors.whole() + k, scale * (sum - (Side == right ? east : west)));
      store(minors.excess + k, scale * sum);
      store(minors.load + k, scale * load<Doubles>(b_ + next));
      store(minors.behind + k, -scale * (Side == right ? west : east));
      if (IsAnchored)
        store(minors.anchor + k, -scale * load<Doubles>((Side == right ? above_ : below_) + next));
    }
    minors.whole()[Side == right ? -1 : Length] = 1;
#pragma GCC unroll 8
    for (Index count = 0; count < Length; ++count) {
      const Index k = Side == right ? count : Length - 1 - count;
      const double weight = minors.behind[k], carried = weight * own.excess, whole = own.whole;
      own.whole = carried + whole * swapped(minors.whole()[k], whole);
      own.excess = carried + whole * swapped(minors.excess[k], own.excess);
      own.load = weight * own.load + whole * swapped(minors.load[k], own.load);
      if constexpr (IsAnchored) {
        own.behind *= swapped(minors.behind[k], own.behind);
        own.anchor *= swapped(minors.anchor[k], own.anchor);
      }
    }
    return own;
  }

  // Unlike std::exchange, this is compiled apart for each instruction set.
  EHLCORE_INLINE static double swapped(double& place, double value) {
    const double old = place;
    place = value;
    return old;
  }

  // In this order the sum is exact if it is nearly zero.
  template <class V>
  EHLCORE_INLINE static V sum_of(V west, V diagonal, V east) {
    return (diagonal + min(west, east)) + max(west, east);
  }

  static double pivot_of(const Row& own) { return own.sum - own.entry[left] - own.entry[right]; }

  // Returns `next` with `own` eliminated. Leaving out an anchor that cannot move saves work and
  // memory.
  template <int Side, bool IsAnchored>
  EHLCORE_INLINE Row eliminate(const Row& own, Row& anchor, Row next) {
    const double inverse = 1 / pivot_of(own);
    constexpr int back = 1 - Side;
    x_[own.at] = own.load * inverse;
    if (IsAnchored) behind_[own.at] = own.entry[back] * inverse;
    ahead_[own.at] = own.entry[Side] * inverse;
    const auto absorb = [&](Row& other, int side, Index partner) __attribute__((always_inline)) {
      const double multiplier = -other.entry[side] * inverse;
      other.sum += multiplier * own.sum;
      other.load += multiplier * own.load;
      other.entry[side] = multiplier * own.entry[side];
      other.neighbour[side] = partner;
    };
    absorb(next, back, anchor.at);
    if (IsAnchored) absorb(anchor, Side, next.at);
    if (!IsAnchored) next.entry[back] = 0;
    return next;
  }

  template <bool IsLower>
  void substitute(const Streak& streak) {
    const Index step = streak.end > streak.first ? 1 : -1;
    const Bound bound = obstacle_.bound;
    const double anchor = value_at(streak.anchor);
    double value = value_at(streak.beyond);
    for (Index i = streak.end; i != streak.first;) {
      i -= step;
      value = (anchor != 0 ? x_[i] - behind_[i] * anchor : x_[i]) - ahead_[i] * value;
      const double limit = bound.values[i * bound.stride];
      x_[i] = IsLower ? max(limit, value) : min(limit, value);
    }
  }

  Index n_, first_ = 0, last_ = 0;
  bool is_ring_;
  const double *below_, *diagonal_, *above_, *b_;
  Obstacle obstacle_;
  const std::uint8_t* pinned_;
  double* x_;                // for a released unknown, its load over its pivot
  double *behind_, *ahead_;  // and its two entries
  std::vector<Row> passed_;  // the held rows on either side of each free stretch so far
  std::size_t taken_ = 0;    // from its start
  std::vector<Streak> streaks_;
};

}  // namespace ehlcore::EHLCORE_ISA
