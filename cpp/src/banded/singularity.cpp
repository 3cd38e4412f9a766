// A double is an integer times a power of two, so it has an exact residue modulo an odd prime, and
// elimination on those residues makes no rounding error.

#include "banded/singularity.hpp"

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "runtime/buffer.hpp"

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

template <Residue Prime>
bool is_singular_modulo(const BandView& a) {
  const Index width = a.lower + a.upper + 1;
  // The rows that can hold the pivot of column j, each from that column on.
  std::vector<std::vector<Residue>> rows;
  const auto read_row = [&](Index i, Index j, std::vector<Residue>& row) {
    row.assign(width, 0);
    for (Index k = a.column_begin(i); k < a.column_end(i); ++k)
      row[k - j] = residue<Prime>(a(i, k));
  };
  for (Index i = 0; i < a.row_end(0); ++i) read_row(i, 0, rows.emplace_back());

  for (Index j = 0; j < a.n; ++j) {
    const auto found = std::ranges::find_if(rows, [](const auto& row) { return row[0] != 0; });
    if (found == rows.end()) return true;
    std::swap(*found, rows.back());
    const std::vector<Residue>& pivot = rows.back();
    for (auto row = rows.begin(); row + 1 != rows.end(); ++row) {
      // Scaling the row by the pivot saves inverting it.
      const Residue factor = Prime - (*row)[0];
      for (Index k = 1; k < width; ++k) {
        (*row)[k - 1] = ((*row)[k] * pivot[0] + factor * pivot[k]) % Prime;
      }
      row->back() = 0;
    }
    if (j + a.lower + 1 < a.n) {
      read_row(j + a.lower + 1, j + 1, rows.back());
    } else {
      rows.pop_back();
    }
  }
  return false;
}

}  // namespace

bool is_exactly_singular(const BandView& a) {
  // Primes below 2^31, so that two products fit in 64 bits, and far from any power of two.
  return is_singular_modulo<2038074743>(a) && is_singular_modulo<1824261409>(a) &&
         is_singular_modulo<1611623773>(a);
}

}  // namespace ehlcore
