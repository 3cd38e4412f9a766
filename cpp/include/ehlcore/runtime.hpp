#pragma once

#include <functional>
#include <string>
#include <vector>

namespace ehlcore {

/// The instruction set in use: "avx512", "avx2" or "baseline". It is the best one that the
/// processor has, unless the environment variable EHLCORE_ISA names another.
std::string instruction_set();

/// The instruction sets that both this build and this processor have, best first.
std::vector<std::string> available_instruction_sets();

/// The thread count that `threads = 0` stands for: OpenMP's, or 1 in a build without it.
int default_threads();

bool has_openmp();

/// While this object lives, long computations started by its thread call `check` between steps.
/// To stop one, `check` throws.
class InterruptScope {
 public:
  explicit InterruptScope(std::function<void()> check);
  ~InterruptScope();
  InterruptScope(const InterruptScope&) = delete;
  InterruptScope& operator=(const InterruptScope&) = delete;

 private:
  std::function<void()> check_;
  const std::function<void()>* outer_;
};

}  // namespace ehlcore
