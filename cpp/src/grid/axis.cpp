#include "grid/axis.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace ehlcore {
namespace {

std::vector<double> counting(Index count) {
  std::vector<double> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0.0);
  return numbers;
}

}  // namespace

Axis::Axis(Index nodes)
    : places_(counting(nodes)),
      widths_(nodes, 1),
      closeness_(nodes + 1, 1),
      first_(0),
      last_(nodes - 1) {}

Axis::Axis(std::vector<double> places, Index first, Index last)
    : places_(std::move(places)),
      widths_(places_.size(), 1),
      closeness_(places_.size() + 1, 1),
      first_(first),
      last_(last) {
  if (first < 0 || first > last || last >= nodes() ||
      std::ranges::adjacent_find(places_, std::greater_equal()) != places_.end()) {
    throw std::invalid_argument("an axis must rise, and hold its core");
  }
  for (Index i = first; i < last; ++i) {
    if (lattice_point(i + 1) == lattice_point(i))
      throw std::invalid_argument("a core must lie on its lattice");
  }
  if (!is_stretched()) return;
  for (Index i = 0; i + 1 < nodes(); ++i) {
    closeness_[i + 1] = 1 / (places_[i + 1] - places_[i]);
    if (i > 0) widths_[i] = (places_[i + 1] - places_[i - 1]) / 2;
  }
  // The first node may lie on an axis of symmetry.
  closeness_[0] = closeness_[1];
  widths_[0] = 1 / closeness_[1];
}

}  // namespace ehlcore
