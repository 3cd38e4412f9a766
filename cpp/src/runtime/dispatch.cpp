#include "runtime/dispatch.hpp"

#include <array>
#include <cstdlib>
#include <stdexcept>

#include "ehlcore/runtime.hpp"

namespace ehlcore {
namespace {

constexpr std::array<const char*, 3> names = {"baseline", "avx2", "avx512"};

InstructionSet best_instruction_set() {
#ifdef EHLCORE_X86_KERNELS
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) {
    return InstructionSet::baseline;
  }
  const bool avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512cd") &&
                      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl");
  return avx512 ? InstructionSet::avx512 : InstructionSet::avx2;
#else
  return InstructionSet::baseline;
#endif
}

InstructionSet choose_instruction_set() {
  const InstructionSet best = best_instruction_set();
  const char* variable = std::getenv("EHLCORE_ISA");
  const std::string wanted = variable != nullptr ? variable : "";
  if (wanted.empty()) return best;
  std::string allowed;
  for (int set = static_cast<int>(best); set >= 0; --set) {
    if (wanted == names.at(set)) return static_cast<InstructionSet>(set);
    allowed += std::string(names.at(set)) + (set > 0 ? ", " : "");
  }
  throw std::invalid_argument("EHLCORE_ISA is '" + wanted + "', but this machine has: " + allowed);
}

}  // namespace

InstructionSet active_instruction_set() {
  static const InstructionSet chosen = choose_instruction_set();
  return chosen;
}

std::string instruction_set() { return names.at(static_cast<int>(active_instruction_set())); }

std::vector<std::string> available_instruction_sets() {
  return {names.rend() - 1 - static_cast<int>(best_instruction_set()), names.rend()};
}

}  // namespace ehlcore
