#include "banded/scaling.hpp"

namespace ehlcore {

BandMatrix Scaling::applied_to(const BandView& a, const Chain& chain) const {
  BandMatrix scaled(a.n, a.lower, a.upper);
  for (Index j = 0; j < a.n; ++j) {
    for_rows_of_column(a, j, chain,
                       [&](Index i) { scaled(i, j) = shifted(a(i, j), rows[i] + columns[j]); });
  }
  return scaled;
}

Scaling scaling_into_range(const BandView& a, const Chain& chain) {
  RowValues<double> largest(a);
  for (Index j = 0; j < a.n; ++j) {
    for_rows_of_column(a, j, chain,
                       [&](Index i) { largest[i] = std::max(largest[i], std::abs(a(i, j))); });
  }
  largest.take_largest(chain);
  Scaling scaling(a);
  for (Index i = -a.upper; i < a.n + a.lower; ++i) {
    if (largest[i] > 0) scaling.rows[i] = -exponent_of(largest[i]);
  }
  for (Index j = 0; j < a.n; ++j) {
    Index most = exponent_of(0);
    for_rows_of_column(a, j, chain, [&](Index i) {
      most = std::max(most, exponent_of(a(i, j)) + scaling.rows[i]);
    });
    scaling.columns[j] = -most;
  }
  return scaling;
}

// Column by column: the rows met so far give the column its scale, and it gives them theirs.
RowValues<Index> comparable_rows(const BandView& a, const Chain& chain) {
  struct Mean {
    double value = 0;
    double count = 0;
    void add(double one) { value += (one - value) / ++count; }
  };
  RowValues<Mean> sizes(a);
  sizes.receive_from_previous(chain);
  for (Index j = 0; j < a.n; ++j) {
    Mean column;
    for_rows_of_column(a, j, chain, [&](Index i) {
      if (a(i, j) != 0 && sizes[i].count > 0) column.add(std::logb(a(i, j)) - sizes[i].value);
    });
    for_rows_of_column(a, j, chain, [&](Index i) {
      if (a(i, j) != 0) sizes[i].add(std::logb(a(i, j)) - column.value);
    });
  }
  sizes.send_to_next(chain);
  RowValues<Index> rows(a);
  for (Index i = 0; i < a.n + a.lower; ++i) rows[i] = -std::llround(sizes[i].value);
  return rows;
}

}  // namespace ehlcore
