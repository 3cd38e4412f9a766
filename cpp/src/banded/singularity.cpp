// A double is an integer times a power of two, so it has an exact residue modulo an odd prime, and
// elimination on those residues makes no rounding error.

#include "banded/singularity.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

namespace ehlcore {
namespace {

using Residue = std::uint64_t;

// The residue of value * 2^1074, an integer; the common factor does not change the rank.
template <Residue Prime>
Residue residue(double value) {
  static constexpr auto powers_of_two = [] {
    std::array<std::uint32_t, 2047> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = Residue{2} * powers[i - 1] % Prime;
    return powers;
  }();
  constexpr std::uint64_t hidden_bit = std::uint64_t{1} << 52;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t exponent = (bits >> 52) & 2047;
  const std::uint64_t mantissa = (bits & (hidden_bit - 1)) | (exponent > 0 ? hidden_bit : 0);
  const Residue magnitude =
      mantissa % Prime * powers_of_two[exponent > 0 ? exponent - 1 : 0] % Prime;
  return value < 0 ? (Prime - magnitude) % Prime : magnitude;
}

// Eliminates one row from `columns`, which all start at it, and drops the pivot's column.
template <Residue Prime>
bool eliminate_row(std::vector<Residue>& columns, Index height) {
  auto found = columns.begin();
  while (found != columns.end() && *found == 0) found += height;
  if (found == columns.end()) return false;
  const auto pivot = columns.end() - height;
  if (found != pivot) std::swap_ranges(found, found + height, pivot);
  for (auto column = columns.begin(); column != pivot; column += height) {
    // Scaling the column by the pivot saves inverting it.
    const Residue factor = Prime - column[0];
    for (Index k = 1; k < height; ++k)
      column[k - 1] = (column[k] * pivot[0] + factor * pivot[k]) % Prime;
    column[height - 1] = 0;
  }
  columns.erase(pivot, columns.end());
  return true;
}

// By column operations, so that the ranks of a chain can take turns with the columns they hold.
template <Residue Prime>
bool is_singular_modulo(const BandView& a, const Chain& chain) {
  const Index height = a.lower + a.upper + 1, waiting = a.upper * height;
  // Those that can hold the next row's pivot, from that row on.
  std::vector<Residue> columns(chain.has_previous() ? waiting : 0);
  chain.receive(columns.data(), waiting, chain.previous());
  bool regular = true;
  for (Index j = 0; j < a.n && regular; ++j) {
    const Index first = chain.has_previous() ? j - a.upper : a.row_begin(j);
    const Index end = chain.has_next() ? j + a.lower + 1 : a.row_end(j);
    for (Index i = first; i < first + height; ++i)
      columns.push_back(i < end ? residue<Prime>(a(i, j)) : 0);
    if (std::ssize(columns) > waiting) regular = eliminate_row<Prime>(columns, height);
  }
  if (chain.has_next()) {
    columns.resize(waiting);
    chain.send(columns.data(), waiting, chain.next());
  }
  while (!chain.has_next() && regular && !columns.empty())
    regular = eliminate_row<Prime>(columns, height);
  return chain.any(!regular);
}

}  // namespace

bool is_exactly_singular(const BandView& a, const Chain& chain) {
  // Primes below 2^31, so that two products fit in 64 bits, and far from any power of two.
  return is_singular_modulo<2038074743>(a, chain) && is_singular_modulo<1824261409>(a, chain) &&
         is_singular_modulo<1611623773>(a, chain);
}

}  // namespace ehlcore
