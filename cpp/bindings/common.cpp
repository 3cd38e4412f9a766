#include "common.hpp"

#include <stdexcept>
#include <thread>
#include <vector>

namespace ehlcore::bindings {
namespace {

// Once Python is exiting, it ends a daemon thread that asks for the GIL by unwinding its stack.
// That would abort at the first destructor, so the thread waits here for the process to end.
[[gnu::noinline]] void take_gil(PyThreadState* thread) {
  struct Guard {
    bool has_returned = false;
    ~Guard() {
      while (!has_returned) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } guard;
  PyEval_RestoreThread(thread);
  guard.has_returned = true;
}

}  // namespace

void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

Array empty_like(const Array& model) {
  return Array(std::vector<py::ssize_t>(model.shape(), model.shape() + model.ndim()));
}

Computation::Computation(const Communicator* comm)
    : last_check_(std::chrono::steady_clock::now()),
      thread_(PyEval_SaveThread()),
      interrupts_([this, comm] {
        if (comm == nullptr) check_signals();
      }) {}

Computation::~Computation() { take_gil(thread_); }

void Computation::check_signals() {
  const auto now = std::chrono::steady_clock::now();
  if (now - last_check_ < std::chrono::milliseconds(50)) return;
  last_check_ = now;
  take_gil(thread_);
  const std::exception_ptr raised =
      PyErr_CheckSignals() != 0 ? std::make_exception_ptr(py::error_already_set()) : nullptr;
  PyEval_SaveThread();
  if (raised) std::rethrow_exception(raised);
}

}  // namespace ehlcore::bindings
