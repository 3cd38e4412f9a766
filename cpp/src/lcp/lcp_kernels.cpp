#include "lcp/lcp_kernels.hpp"

#include "banded/banded_kernels.hpp"
#include "lcp/outward_elimination.hpp"
#include "lcp/verdict.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

void release(const LineLcp& line, const Obstacle& obstacle, const std::uint8_t* pinned, double* x,
             double* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  OutwardElimination elimination(line, obstacle, pinned, x, work);
  elimination.factor();
  elimination.substitute();
}

// An entry beside the diagonal, and its unknown.
template <class V>
struct Term {
  V entry, value;
};

template <class V>
EHLCORE_INLINE V load_bound(const Bound& bound, Index i) {
  return bound.stride == 0 ? broadcast<V>(*bound.values) : load<V>(bound.values + i);
}

template <class V>
class Maxima {
 public:
  EHLCORE_INLINE void add(const LineLcp& line, const double* solution, const double* start, Index i,
                          Term<V> west, Term<V> east) {
    const V x = load<V>(solution + i), b = load<V>(line.b + i);
    const V diagonal = load<V>(line.a.data + line.a.stride + i);
    const V lower = load_bound<V>(line.lower, i), upper = load_bound<V>(line.upper, i);
    const V before = west.entry * west.value, own = diagonal * x, after = east.entry * east.value;
    const V w = before + own + after - b, norm = abs(west.entry) + abs(diagonal) + abs(east.entry);
    const V scale = 1 / norm, terms = (abs(before) + abs(own) + abs(after)) * scale;
    const V violation = (w > 0 ? lower : upper) == x ? V{} : abs(w) * scale;
    const V room = min(x - lower, upper - x), load_size = abs(b) * scale;
    residual_ = max(residual_, abs(min(max(w, x - upper), x - lower)));
    solution_ = max(solution_, abs(x));
    violation_ = max(violation_, violation);
    excess_ = max(excess_, violation - lcp_tolerance * terms);
    terms_ = max(terms_, room > 0 ? terms : V{});
    cause_ = max(cause_, room > 0 ? load_size : abs(x));
    votes_ += room > 0 ? swamping_vote(load_size, terms) : V{};
    // Maxima drop a NaN, but this sum keeps it, and turns an infinity into one.
    poison_ += (w + norm + scale + load<V>(start + i)) * 0;
    poison_ += lower <= x ? (x <= upper ? V{} : V{} + 1) : V{} + 1;
  }

  [[nodiscard]] LineNorms norms() const {
    return {lane_max(residual_), lane_max(solution_), lane_max(violation_), lane_max(excess_),
            lane_max(terms_),    lane_max(cause_),    lane_sum(votes_),     lane_sum(poison_) == 0};
  }

 private:
  V residual_{}, solution_{}, violation_{}, excess_{}, terms_{}, cause_{}, votes_{}, poison_{};
};

LineNorms norms(const LineLcp& line, const double* x, const double* start, Index begin, Index end) {
  const Index n = line.a.n;
  const double *above = line.a.data, *below = above + 2 * line.a.stride;
  Maxima<double> single;
  const auto add_row = [&](Index i) {
    const auto term = [&](const double* entries, Index j, Index wrapped) -> Term<double> {
      if (j >= 0 && j < n) return {entries[j], x[j]};
      return {line.is_ring ? entries[wrapped] : 0, x[wrapped]};
    };
    single.add(line, x, start, i, term(below, i - 1, n - 1), term(above, i + 1, 0));
  };
  Maxima<Doubles> several;
  if (begin == 0) add_row(0);
  if (end == n) add_row(n - 1);
  // A row that counts twice changes no maximum, and hardly the vote.
  cover_with_vectors(max<Index>(begin, 1), min(end, n - 1), [&]<class V>(Index i, V) {
    if constexpr (lane_count<V> == 1) {
      add_row(i);
    } else {
      several.add(line, x, start, i, {load<V>(below + i - 1), load<V>(x + i - 1)},
                  {load<V>(above + i + 1), load<V>(x + i + 1)});
    }
  });
  return several.norms() += single.norms();
}

double largest(const double* values, Index begin, Index end) {
  Doubles most{}, poison{};
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    const Doubles size = abs(load<V>(values + i)) - Doubles{};
    most = max(most, size);
    poison += size * 0;
  });
  return lane_sum(poison) == 0 ? lane_max(most) : __builtin_inf();
}

using Bytes = std::int8_t __attribute__((vector_size(vector_bytes / sizeof(double))));

void mark_active(const Lcp& problem, const double* x, bool* active) {
  const Bound lower = problem.lower, upper = problem.upper;
  cover_with_vectors(0, problem.a.n, [=]<class V>(Index i, V) {
    const V own = load<V>(x + i);
    const auto is_at_bound = own == load_bound<V>(lower, i) || own == load_bound<V>(upper, i);
    if constexpr (lane_count<V> == 1) {
      active[i] = is_at_bound;
    } else {
      const Bytes marks = __builtin_convertvector(is_at_bound & 1, Bytes);
      std::memcpy(active + i, &marks, sizeof(marks));
    }
  });
}

}  // namespace

const LcpKernels& lcp_table() {
  static constexpr LcpKernels table{release, norms, largest, mark_active};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
