#include <cmath>
#include <ehlcore/aqif.hpp>
#include <ehlcore/mpi.hpp>
#include <vector>

// Each rank holds 100 columns of the matrix [-1 4 -1], and the solution is all ones.
double largest_error() {
  constexpr ehlcore::Index n = 100;
  ehlcore::MpiCommunicator comm(MPI_COMM_WORLD);
  std::vector<double> ab(3 * n, -1), b(n, 2), x(n);
  std::fill_n(ab.begin() + n, n, 4);
  if (comm.rank() == 0) b.front() = 3;
  if (comm.rank() == comm.size() - 1) b.back() = 3;
  ehlcore::aqif_solve({ab.data(), n, 1, 1, n}, b.data(), x.data(), 1, {.comm = &comm});
  double error = 0;
  for (const double value : x) error = std::max(error, std::abs(value - 1));
  return error;
}

int main() {
  MPI_Init(nullptr, nullptr);
  const double error = largest_error();
  MPI_Finalize();
  return error < 1e-14 ? 0 : 1;
}
