#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "ehlcore/band.hpp"

namespace ehlcore {

/// All that the distributed algorithms need of a parallel machine. ehlcore/mpi.hpp has one for an
/// MPI_Comm. Only the thread that called ehlcore uses it.
class Communicator {
 public:
  enum class Reduction : std::uint8_t { sum, max };
  static constexpr int nobody = -1;

  virtual ~Communicator() = default;

  [[nodiscard]] virtual int rank() const = 0;
  [[nodiscard]] virtual int size() const = 0;

  /// Sends and receives at once. Either partner may be `nobody`.
  virtual void exchange(std::span<const std::byte> out, int to, std::span<std::byte> in,
                        int from) = 0;

  /// In place. Every rank must get the same bits.
  virtual void all_reduce(std::span<double> values, Reduction reduction) = 0;

  /// Both buffers hold one run of values for each rank, in order; the counts are their lengths.
  virtual void all_to_all(const double* out, std::span<const Index> out_counts, double* in,
                          std::span<const Index> in_counts) = 0;

  /// The ranks that are members, in the same order; null on the others.
  virtual std::unique_ptr<Communicator> subgroup(bool is_member) = 0;
};

}  // namespace ehlcore
