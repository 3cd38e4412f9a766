#include "banded/wide/diagonal_kernels.hpp"

#include "banded/wide/tiles.hpp"
#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

using namespace wide;

// Whether value(i) is zero throughout. It stops soon after the first that is not.
template <class Value>
bool vanishes(Index length, const Value& value) {
  for (Index begin = 0, run = 4 * lanes; begin < length;
       begin += run, run = min<Index>(4 * run, 512)) {
    Doubles found{};
    cover_with_vectors(begin, min(begin + run, length), [&]<class V>(Index i, V) {
      found = value(i, V{}) - Doubles{} == 0 ? found : 1;
    });
    if (largest_lane(found) != 0) return false;
  }
  return true;
}

bool are_zero(const double* values, Index length) {
  return vanishes(length, [&]<class V>(Index i, V) { return load<V>(values + i); });
}

bool are_equal(const double* one, const double* other, Index length) {
  return vanishes(length,
                  [&]<class V>(Index i, V) { return load<V>(one + i) - load<V>(other + i); });
}

// Calls body(i, shifts, entries) for each vector of the rows [begin, end), and each group of
// diagonals that has entries there. The lanes outside the matrix are zero.
template <class Body>
EHLCORE_INLINE void for_each_group(const BandPattern& pattern, Index begin, Index end,
                                   const Body& body) {
  const Index n = pattern.band.n, count = std::ssize(pattern.diagonals);
  const auto take = [&]<Index Count>(Index d, Constant<Count>) {
    const double* from[Count];
    Index shifts[Count], least = n, greatest = -n;
    for (Index k = 0; k < Count; ++k) {
      from[k] = pattern.diagonals[d + k].by_row;
      shifts[k] = pattern.diagonals[d + k].shift;
      least = min(least, shifts[k]);
      greatest = max(greatest, shifts[k]);
    }
    const double* ahead[Count];
    for (Index k = 0; k < Count; ++k)
      ahead[k] = pattern.diagonals[min(d + Count + k, count - 1)].by_row;
    const Index stop = min(end, n - least);
    const Index whole_end = min(stop, n - max(greatest, Index{0}) - lanes + 1);
    Doubles entries[Count];
    for (Index i = max(begin, begin + (-greatest - begin) / lanes * lanes); i < stop;) {
      for (; i >= -least && i < whole_end; i += lanes) {
#pragma GCC unroll 8
        for (Index k = 0; k < Count; ++k) {
          entries[k] = load<Doubles>(from[k] + i);
          prefetch<2>(ahead[k], i);
        }
        body(i, shifts, entries);
      }
      if (i >= stop) break;
#pragma GCC unroll 8
      for (Index k = 0; k < Count; ++k)
        entries[k] = load_between(from[k] + i, -i - shifts[k], n - i - max(shifts[k], Index{0}));
      body(i, shifts, entries);
      i += lanes;
    }
  };
  constexpr Index most = lanes == 8 ? 8 : 4;
  Index d = 0;
  for (; d + most <= count; d += most) take(d, Constant<most>{});
  for (; d + 2 <= count; d += 2) take(d, Constant<2>{});
  if (d < count) take(d, Constant<1>{});
}

void row_norms(const BandPattern& pattern, Index begin, Index end, double* norms) {
  for (Index i = begin; i < end; ++i) norms[i] = 0;
  for_each_group(pattern, begin, end, [&](Index i, const auto&, const auto& entries) {
    auto sum = load_first<Doubles>(norms + i, end - i);
    for (const Doubles entry : entries) sum += abs(entry);
    store_first(norms + i, sum, end - i);
  });
}

// Copies `length` rows from `first` of every side, with zeros beyond the matrix's n rows.
void copy_sides(const double* from, const StridedSides& layout, Index n, Index first, Index length,
                double* to) {
  if (layout.row_stride == 1) {
    for (Index k = 0; k < layout.count; ++k) {
      for (Index j = 0, i = first; j < length; j += lanes, i += lanes)
        store(to + k * length + j, load_between(from + layout.place(i, k), -i, n - i));
    }
    return;
  }
  for (Index j = 0, i = first; j < length; j += lanes, i += lanes) {
    for (Index k = 0; k < layout.count; k += lanes) {
      Doubles square[lanes];
#pragma GCC unroll 8
      for (Index r = 0; r < lanes; ++r) {
        const bool is_inside = i + r >= 0 && i + r < n;
        square[r] =
            load_between(from + layout.place(i + r, k), 0, is_inside ? layout.count - k : 0);
        prefetch(from, layout.place(i + r + lanes, k));
      }
      transpose(square);
#pragma GCC unroll 8
      for (Index s = 0; s < lanes; ++s) {
        if (k + s < layout.count) store(to + (k + s) * length + j, square[s]);
      }
    }
  }
}

// The sums over some rows, which stay in the cache while the diagonals pass by.
template <bool HasTerms>
class RowTotals {
 public:
  RowTotals(const BandPattern& pattern, const ResidualRows& rows)
      : a_(pattern.band),
        begin_(rows.begin),
        end_(rows.end),
        count_(rows.sides.count),
        // Odd numbers of vectors, so that the sides do not fall in one set of the cache.
        b_length_((ceil_div(end_ - begin_, lanes) | 1) * lanes),
        x_length_((ceil_div(b_length_ + a_.lower + a_.upper, lanes) | 1) * lanes),
        memory_((b_length_ + x_length_) * count_ + b_length_ * (1 + per_side * count_)),
        b_(memory_.data()),
        x_(b_ + b_length_ * count_),
        sums_(reinterpret_cast<Doubles*>(x_ + x_length_ * count_)) {
    copy_sides(rows.sides.x, rows.sides, a_.n, begin_ - a_.lower, x_length_, x_);
    std::memset(sums_, 0, b_length_ * (1 + per_side * count_) * sizeof(double));
    if (HasTerms && count_ == 1) {
      add_up(pattern, Constant<1>{});
    } else {
      add_up(pattern, count_);
    }
    copy_sides(rows.sides.b, rows.sides, a_.n, begin_, b_length_, b_);
  }

  // Returns the norms that depend on the matrix alone, and leaves the reciprocals of the rows'.
  ResidualNorms measure_matrix() {
    Doubles lopsidedness{}, largest{}, inverse{}, poison{};
    for (Index i = begin_; i < end_; i += lanes) {
      Doubles& norm = *sums_at(i, count_);
      const Doubles scale = only_between(1 / norm, 0, end_ - i);
      const Doubles diagonal = load_between(a_.diagonal(0) + i, 0, end_ - i);
      lopsidedness = max(lopsidedness, (norm - abs(diagonal)) * scale);
      largest = max(largest, only_between(norm, 0, end_ - i));
      inverse = max(inverse, scale);
      poison += norm * 0;
      norm = scale;
    }
    return {.lopsidedness = largest_lane(lopsidedness),
            .largest_row = largest_lane(largest),
            .largest_row_inverse = largest_lane(inverse),
            .finite = lane_sum(poison) == 0};
  }

  // Adds the others to those, for side k.
  ResidualNorms measure_side(ResidualNorms norms, Index k, double* residuals) const {
    const double* x = x_ + k * x_length_;
    // No row's terms exceed its norm times the largest unknown that it has.
    Doubles bound{};
    for (Index j = 0; !HasTerms && j < x_length_; j += lanes)
      bound = max(bound, abs(load<Doubles>(x + j)));
    bound = broadcast<Doubles>(largest_lane(bound));
    Doubles most[6] = {}, votes{}, poison{};
    for (Index i = begin_; i < end_; i += lanes) {
      const Doubles* sums = sums_at(i, count_);
      const auto b = load<Doubles>(b_ + k * b_length_ + i - begin_);
      const Doubles scale = sums[0], rest = b - sums[1 + per_side * k];
      if (residuals != nullptr) store_first(residuals + i, rest, end_ - i);
      const Doubles residual = abs(rest) * scale, rhs = abs(b) * scale;
      const Doubles terms = HasTerms ? sums[2 + 2 * k] * scale : bound;
      const Doubles swamping = rhs > 0 ? terms - worst_condition * rhs : 0;
      const Doubles unknown = scale > 0 ? abs(load<Doubles>(x + a_.lower + i - begin_)) : 0;
      const Doubles excess = excess_of(residual, HasTerms ? terms + rhs : rhs);
      const Doubles measures[] = {residual, rhs, unknown, terms, excess, swamping};
#pragma GCC unroll 6
      for (Index m = 0; m < 6; ++m) most[m] = max(most[m], measures[m]);
      const Doubles worst_vote = swamping > 0 ? Doubles{} + 1 : Doubles{} - 1;
      votes += scale > 0 ? (HasTerms ? swamping_vote(rhs, terms) : worst_vote) : 0;
      poison += residual * 0;
    }
    norms.residual = largest_lane(most[0]);
    norms.rhs = largest_lane(most[1]);
    norms.solution = largest_lane(most[2]);
    norms.terms = largest_lane(most[3]);
    norms.excess = largest_lane(most[4]);
    norms.swamping = largest_lane(most[5]);
    norms.swamped_lead = lane_sum(votes);
    norms.finite = norms.finite && lane_sum(poison) == 0;
    return norms;
  }

 private:
  static constexpr Index per_side = HasTerms ? 2 : 1;

  // The rows' norms, and then A x and perhaps |A| |x| for each side.
  [[nodiscard]] Doubles* sums_at(Index i, Index count) const {
    return sums_ + static_cast<std::size_t>(i - begin_) / lanes * (1 + per_side * count);
  }

  template <class Count>
  void add_up(const BandPattern& pattern, Count count) {
    const Index stride = x_length_, first = begin_ - a_.lower;
    const double* x = x_;
    const auto add = [&]<std::size_t N>(Index i, const Index(&shifts)[N],
                                        const Doubles(&entries)[N]) __attribute__((always_inline)) {
      Doubles* sums = sums_at(i, count);
      Doubles norm{};
#pragma GCC unroll 8
      for (const Doubles entry : entries) norm += abs(entry);
      *sums++ += norm;
      for (Index k = 0; k < count; ++k, sums += per_side) {
        const double* own = x + k * stride + (i - first);
        Doubles product = sums[0], terms = sums[per_side - 1];
#pragma GCC unroll 8
        for (std::size_t d = 0; d < N; ++d) {
          const Doubles term = entries[d] * load<Doubles>(own + shifts[d]);
          product += term;
          if constexpr (HasTerms) terms += abs(term);
        }
        sums[per_side - 1] = terms;
        sums[0] = product;
      }
    };
    for_each_group(pattern, begin_, end_, add);
  }

  BandView a_;
  Index begin_, end_, count_, b_length_, x_length_;
  Scratch memory_;
  double* b_;
  double* x_;
  Doubles* sums_;
};

void measure(const BandPattern& pattern, const ResidualRows& rows, ResidualNorms* norms,
             double* residual) {
  const auto take_norms = [&](auto&& totals) {
    const ResidualNorms of_matrix = totals.measure_matrix();
    for (Index k = 0; k < rows.sides.count; ++k)
      norms[k] = totals.measure_side(of_matrix, k, k == 0 ? residual : nullptr);
  };
  if (rows.allows_bounds) {
    take_norms(RowTotals<false>(pattern, rows));
  } else {
    take_norms(RowTotals<true>(pattern, rows));
  }
}

}  // namespace

const DiagonalKernels& diagonal_table() {
  static constexpr DiagonalKernels table{are_zero, are_equal, measure, row_norms};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
