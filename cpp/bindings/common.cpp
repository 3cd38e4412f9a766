#include "common.hpp"

#include <stdexcept>
#include <vector>

namespace ehlcore::bindings {

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

Array empty_like(const Array& model) {
  return Array(std::vector<py::ssize_t>(model.shape(), model.shape() + model.ndim()));
}

Computation::Computation(const Communicator* comm)
    : last_check_(std::chrono::steady_clock::now()), interrupts_([this, comm] {
        const auto now = std::chrono::steady_clock::now();
        if (comm != nullptr || now - last_check_ < std::chrono::milliseconds(50)) return;
        last_check_ = now;
        const py::gil_scoped_acquire acquired;
        if (PyErr_CheckSignals() != 0) throw py::error_already_set();
      }) {}

}  // namespace ehlcore::bindings
