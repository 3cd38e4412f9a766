// A Communicator that calls a Python object, which calls mpi4py. So the extension links no MPI, and
// works with whichever one mpi4py has.

#include <pybind11/stl.h>

#include <numeric>
#include <vector>

#include "common.hpp"

namespace ehlcore::bindings {
namespace {

py::memoryview view_of(const void* data, std::size_t bytes) {
  static char nothing = 0;
  // Python only writes to the views that the caller gave as writable.
  return py::memoryview::from_memory(bytes > 0 ? const_cast<void*>(data) : &nothing,
                                     static_cast<py::ssize_t>(bytes));
}

py::tuple runs_of(const double* data, std::span<const Index> counts) {
  const auto total =
      static_cast<std::size_t>(std::accumulate(counts.begin(), counts.end(), Index{0}));
  return py::make_tuple(view_of(data, total * sizeof(double)),
                        std::vector(counts.begin(), counts.end()));
}

class PythonCommunicator final : public Communicator {
 public:
  explicit PythonCommunicator(py::object ranks)
      : ranks_(std::move(ranks)),
        exchange_(ranks_.attr("exchange")),
        rank_(ranks_.attr("rank").cast<int>()),
        size_(ranks_.attr("size").cast<int>()) {}
  ~PythonCommunicator() override {
    const PyGILState_STATE state = PyGILState_Ensure();
    exchange_.release().dec_ref();
    ranks_.release().dec_ref();
    PyGILState_Release(state);
  }

  [[nodiscard]] int rank() const override { return rank_; }
  [[nodiscard]] int size() const override { return size_; }

  void exchange(std::span<const std::byte> out, int to, std::span<std::byte> in,
                int from) override {
    const py::gil_scoped_acquire acquired;
    exchange_(view_of(out.data(), out.size()), to, view_of(in.data(), in.size()), from);
  }

  void all_reduce(std::span<double> values, Reduction reduction) override {
    const py::gil_scoped_acquire acquired;
    ranks_.attr("all_reduce")(view_of(values.data(), values.size_bytes()),
                              reduction == Reduction::max);
  }

  void all_to_all(const double* out, std::span<const Index> out_counts, double* in,
                  std::span<const Index> in_counts) override {
    const py::gil_scoped_acquire acquired;
    ranks_.attr("all_to_all")(runs_of(out, out_counts), runs_of(in, in_counts));
  }

  std::unique_ptr<Communicator> subgroup(bool is_member) override {
    const py::gil_scoped_acquire acquired;
    py::object members = ranks_.attr("subgroup")(is_member);
    if (!is_member) return nullptr;
    return std::make_unique<PythonCommunicator>(std::move(members));
  }

 private:
  py::object ranks_;
  py::object exchange_;  // looked up once, since a V-cycle calls it dozens of times
  int rank_;
  int size_;
};

}  // namespace

void bind_communicator(py::module_& module) {
  py::class_<Communicator>(module, "Communicator").def(py::init([](py::object ranks) {
    return std::unique_ptr<Communicator>(std::make_unique<PythonCommunicator>(std::move(ranks)));
  }));
}

}  // namespace ehlcore::bindings
