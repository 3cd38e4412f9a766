#include "banded/wide/diagonal_kernels.hpp"

#include <new>

#include "banded/norm_sums.hpp"
#include "banded/wide/batch_residual.hpp"
#include "banded/wide/diagonal_groups.hpp"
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
    if (greatest_lane(found) != 0) return false;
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

void row_norms(const BandPattern& pattern, Index begin, Index end, double* norms) {
  for (Index i = begin; i < end; ++i) norms[i] = 0;
  for_each_group(pattern, begin, end, [&](const auto&, Index i, const auto& entries) {
    auto sum = load_first<Doubles>(norms + i, end - i);
    for (const Doubles entry : entries) sum += abs(entry);
    store_first(norms + i, sum, end - i);
  });
}

// With the rows in the lanes. Their sums stay in the cache while the diagonals pass by.
ResidualNorms measure_one(const BandPattern& pattern, const ResidualRows& rows, double* residual) {
  struct Totals {
    Doubles norm, product, terms;
  };
  const BandView& a = pattern.band;
  const Index begin = rows.begin, end = rows.end, length = round_up(end - begin, lanes);
  const Index x_length = round_up(length + a.lower + a.upper + 1, lanes), first = begin - a.lower;
  Scratch memory(x_length + 3 * length);
  double* x = memory.data();
  for (Index j = first; j < first + x_length; j += lanes)
    store(x + (j - first), load_between(rows.sides.x + j, -j, a.n - j));
  auto* totals = new (x + x_length) Totals[length / lanes]{};
  const auto add = [=]<std::size_t N>(const auto& group, Index i, const Doubles(&entries)[N])
                       __attribute__((always_inline)) {
                         Doubles known[N];
                         group.unknowns(x + (i - first), known);
                         Totals& own = totals[static_cast<std::size_t>(i - begin) / lanes];
                         Totals sum = own;
#pragma GCC unroll 8
                         for (std::size_t d = 0; d < N; ++d) {
                           sum.norm += abs(entries[d]);
                           sum.product += entries[d] * known[d];
                           sum.terms += abs(entries[d]) * abs(known[d]);
                         }
                         own = sum;
                       };
  for_each_group(pattern, begin, end, add);

  MatrixSums matrix;
  SolutionSums solution;
  for (Index i = begin; i < end; i += lanes, ++totals) {
    const auto rows_of = [&](const double* values) { return load_between(values + i, 0, end - i); };
    // Lanes beyond the end repeat the first row of the matrix, with a solution of zero.
    const auto is_row = lane_numbers() < static_cast<double>(end - i);
    const Doubles scale = matrix.add(is_row ? totals->norm : totals->norm[0],
                                     is_row ? rows_of(a.diagonal(0)) : a.diagonal(0)[i]);
    const Doubles b = rows_of(rows.sides.b), rest = is_row ? b - totals->product : 0;
    solution.add(rest, is_row ? totals->terms : 0, b, rows_of(rows.sides.x), scale);
    if (residual != nullptr) store_first(residual + i, rest, end - i);
  }
  ResidualNorms norms;
  matrix.write(norms);
  solution.write(
      norms, [](Doubles v) { return greatest_lane(v); }, [](Doubles v) { return lane_sum(v); });
  norms.swamped_lead += static_cast<double>(length - (end - begin));  // which voted against
  return norms;
}

void measure(const BandPattern& pattern, const ResidualRows& rows, ResidualNorms* norms,
             double* residual) {
  if (rows.sides.count > 1 || rows.sides.row_stride != 1)
    return BatchResidual(pattern, rows).measure(norms);
  *norms = measure_one(pattern, rows, residual);
}

}  // namespace

const DiagonalKernels& diagonal_table() {
  static constexpr DiagonalKernels table{are_zero, are_equal, measure, row_norms};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
