#include "grid/interpolation.hpp"

#include <vector>

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

struct Bracket {
  Index before;
  Index after;
  double weight;

  Bracket(double place, Index count) {
    const double within = place > 0 ? std::min(place, static_cast<double>(count - 1)) : 0.0;
    before = static_cast<Index>(within);
    after = std::min(before + 1, count - 1);
    weight = within - static_cast<double>(before);
  }

  [[nodiscard]] double of(const double* values) const {
    return values[before] + weight * (values[after] - values[before]);
  }
};

}  // namespace

void interpolate(const double* field, Index ny, Index nx, std::span<const double> rows,
                 std::span<const double> columns, int threads, double* out) {
  std::vector<Bracket> along;
  along.reserve(columns.size());
  for (const double column : columns) along.emplace_back(column, nx);
  const Index count = std::ssize(columns);
  parallel_for(std::ssize(rows), threads_for(threads, 3 * std::ssize(rows) * count), [&](Index j) {
    const Bracket across(rows[j], ny);
    for (Index i = 0; i < count; ++i) {
      const double below = along[i].of(field + across.before * nx);
      out[j * count + i] = below + across.weight * (along[i].of(field + across.after * nx) - below);
    }
  });
}

}  // namespace ehlcore
