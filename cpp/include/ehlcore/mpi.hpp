#pragma once

// Link ehlcore::mpi for this header. It is all inline, so the library itself needs no MPI.

#include <mpi.h>

#include <limits>
#include <stdexcept>
#include <vector>

#include "ehlcore/communicator.hpp"

namespace ehlcore {

/// Works on a duplicate of `comm`, so its messages never meet the caller's. Making one is
/// collective, and it must be destroyed before MPI_Finalize.
class MpiCommunicator final : public Communicator {
 public:
  explicit MpiCommunicator(MPI_Comm comm) {
    MPI_Comm_dup(comm, &comm_);
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size_);
  }
  ~MpiCommunicator() override { MPI_Comm_free(&comm_); }
  MpiCommunicator(const MpiCommunicator&) = delete;
  MpiCommunicator& operator=(const MpiCommunicator&) = delete;

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void exchange(std::span<const std::byte> out, int to, std::span<std::byte> in,
                int from) override {
    MPI_Sendrecv(out.data(), count(std::ssize(out)), MPI_BYTE, partner(to), 0, in.data(),
                 count(std::ssize(in)), MPI_BYTE, partner(from), 0, comm_, MPI_STATUS_IGNORE);
  }

  void all_reduce(std::span<double> values, Reduction reduction) override {
    MPI_Allreduce(MPI_IN_PLACE, values.data(), count(std::ssize(values)), MPI_DOUBLE,
                  reduction == Reduction::sum ? MPI_SUM : MPI_MAX, comm_);
  }

  void all_to_all(const double* out, std::span<const Index> out_counts, double* in,
                  std::span<const Index> in_counts) override {
    const Runs sent(out_counts), received(in_counts);
    MPI_Alltoallv(out, sent.counts.data(), sent.starts.data(), MPI_DOUBLE, in,
                  received.counts.data(), received.starts.data(), MPI_DOUBLE, comm_);
  }

  std::unique_ptr<Communicator> subgroup(bool is_member) override {
    MPI_Comm members = MPI_COMM_NULL;
    MPI_Comm_split(comm_, is_member ? 0 : MPI_UNDEFINED, rank_, &members);
    if (!is_member) return nullptr;
    auto group = std::make_unique<MpiCommunicator>(members);
    MPI_Comm_free(&members);
    return group;
  }

 private:
  struct Runs {
    std::vector<int> counts, starts;

    explicit Runs(std::span<const Index> lengths) {
      Index start = 0;
      for (const Index length : lengths) {
        counts.push_back(count(length));
        starts.push_back(count(start));
        start += length;
      }
    }
  };

  static int partner(int rank) { return rank == nobody ? MPI_PROC_NULL : rank; }

  static int count(Index length) {
    if (length > std::numeric_limits<int>::max())
      throw std::length_error("a message is too long for MPI");
    return static_cast<int>(length);
  }

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace ehlcore
