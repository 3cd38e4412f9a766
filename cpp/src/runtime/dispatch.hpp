#pragma once

#include <cstdint>

// Each *_kernels.cpp is compiled once for each instruction set, into a namespace of that name, and
// hands out a table of function pointers. These macros declare the tables and pick one.

namespace ehlcore {

enum class InstructionSet : std::uint8_t { baseline, avx2, avx512 };

InstructionSet active_instruction_set();

/// The member `doubles` or `floats` of a table.
template <class T, class Table>
const auto& in_precision(const Table& table) {
  if constexpr (sizeof(T) == sizeof(double)) {
    return table.doubles;
  } else {
    return table.floats;
  }
}

}  // namespace ehlcore

#define EHLCORE_FOR_EACH_ISA(declaration) \
  namespace baseline {                    \
  declaration;                            \
  }                                       \
  namespace avx2 {                        \
  declaration;                            \
  }                                       \
  namespace avx512 {                      \
  declaration;                            \
  }

#ifdef EHLCORE_X86_KERNELS
#define EHLCORE_DISPATCH(call)                                       \
  (active_instruction_set() == InstructionSet::avx512 ? avx512::call \
   : active_instruction_set() == InstructionSet::avx2 ? avx2::call   \
                                                      : baseline::call)
#else
#define EHLCORE_DISPATCH(call) (baseline::call)
#endif
