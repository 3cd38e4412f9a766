// Every rank makes the same whole problem, and passes a view of its own columns.

#include <limits>

#include "banded/overlapped_solve.hpp"
#include "effects/heat/column_shares.hpp"
#include "ehlcore/mpi.hpp"
#include "ehlcore/paqif.hpp"
#include "support.hpp"

namespace ehlcore::test {
namespace {

struct Part {
  Index begin, end;

  // The shares grow with the rank, so the first few are tiny or empty when n is small.
  Part(Index n, const Communicator& comm) {
    const auto start = [&](Index rank) {
      return n * rank * rank / (Index{comm.size()} * comm.size());
    };
    begin = start(comm.rank());
    end = start(comm.rank() + 1);
  }

  [[nodiscard]] BandView of(const BandView& a) const {
    return {a.data + begin, end - begin, a.lower, a.upper, a.stride};
  }
  [[nodiscard]] Vector of(const Vector& whole) const {
    return {whole.begin() + begin, whole.begin() + end};
  }
};

SolveReport check_solve(const BandView& a, Communicator& comm) {
  const Part part(a.n, comm);
  const Vector expected = random_vector(a.n), b = part.of(multiply(a, expected));
  Vector x(b.size()), again(b.size());
  const SolveReport report = aqif_solve(part.of(a), b.data(), x.data(), 1, {.comm = &comm});
  CHECK(distance(x, part.of(expected)) < 1e-13);
  AqifFactors(part.of(a), {.comm = &comm}).solve(b.data(), again.data());
  CHECK(distance(again, x) < 1e-13);
  return report;
}

void check_wz_alone_solves(Index n, Index lower, Index upper, Communicator& comm) {
  const SolveReport report = check_solve(dominant_band(n, lower, upper).view(), comm);
  CHECK(!report.refined && !report.pivoted);
}

void check_blocks_alone_solve(Index lower, Index upper, Communicator& comm) {
  const BandMatrix a = dominant_band(300'000, lower, upper);
  const Part part(a.view().n, comm);
  const Vector expected = random_vector(a.view().n), b = part.of(multiply(a.view(), expected));
  Vector x(b.size());
  CHECK(overlapped_solve(part.of(a.view()), b.data(), x.data(), {.comm = &comm}).has_value());
  CHECK(distance(x, part.of(expected)) < 1e-14);
}

void check_pivoting_and_singularity(Index n, Communicator& comm) {
  BandMatrix a = dominant_band(n, 2, 3);
  for (Index i = 0; i < n; i += 2) {
    a(i, i) = a(i + 1, i + 1) = 0;
    a(i, i + 1) = a(i + 1, i) = 9;
    if (i > 0) a(i, i - 1) = 0;
  }
  check_solve(a.view(), comm);
  for (Index j = a.view().column_begin(n / 2); j < a.view().column_end(n / 2); ++j) a(n / 2, j) = 0;
  CHECK(throws<SingularMatrixError>([&] { check_solve(a.view(), comm); }));
  a(n - 1, n - 1) = std::numeric_limits<double>::infinity();
  CHECK(throws<std::invalid_argument>([&] { check_solve(a.view(), comm); }));
}

void check_complementarity(Index n, Communicator& comm) {
  const double lower = -0.05, upper = 0.1;
  const BandMatrix a = dominant_band(n, 2, 1);
  const Vector b = random_vector(n);
  Vector whole(n);
  CHECK(paqif_solve({a.view(), b.data(), {&lower}, {&upper}}, nullptr, whole.data()).converged);
  const Part part(n, comm);
  Vector x(part.end - part.begin);
  const Lcp own{part.of(a.view()), b.data() + part.begin, {&lower}, {&upper}};
  CHECK(paqif_solve(own, nullptr, x.data(), LcpMethod::exact, {.comm = &comm}).converged);
  CHECK(distance(x, part.of(whole)) < 1e-14);
}

// The columns that are asked for reach past several ranks.
void check_far_columns_arrive(Communicator& comm) {
  constexpr Index each = 8, depth = 19;
  Slabs slabs{Chain(&comm), {}};
  for (Index r = 0; r <= comm.size(); ++r) slabs.starts.push_back(r * each);
  const ColumnShares own(slabs, {1});
  Vector values(slabs.held() + 2 * depth, -1.0);
  double* held = values.data() + depth;
  for (Index i = own.begin; i < own.end; ++i) held[i] = static_cast<double>(own.first + i);
  own.share(held, 1, depth);
  for (Index i = own.begin - depth; i < own.end + depth; ++i) {
    const Index column = own.first + i;
    if (column >= 0 && column < own.total) CHECK(held[i] == static_cast<double>(column));
  }
}

}  // namespace

void run() {
  MPI_Init(nullptr, nullptr);
  {
    MpiCommunicator comm(MPI_COMM_WORLD);
    for (const Index n : {3, 150, 3001}) {
      for (const auto& [lower, upper] : {std::pair{1, 1}, {2, 2}, {0, 3}})
        check_wz_alone_solves(n, lower, upper, comm);
      check_complementarity(n, comm);
    }
    check_wz_alone_solves(200'000, 2, 2, comm);
    check_blocks_alone_solve(2, 2, comm);
    check_blocks_alone_solve(1, 3, comm);
    for (const Index n : {100, 2000}) check_pivoting_and_singularity(n, comm);
    check_far_columns_arrive(comm);
  }
  MPI_Finalize();
}

}  // namespace ehlcore::test
