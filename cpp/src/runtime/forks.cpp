// A forked child has none of libgomp's threads, whichever library started them. From the time that
// this one is loaded, they are ended before each fork. LLVM's runtime looks after itself.

#include "runtime/forks.hpp"

#if defined(_OPENMP) && defined(__linux__) && !defined(__clang__)

#include <omp.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cstdio>
#include <cstring>

namespace ehlcore {
namespace {

// The ninth field of this file has the kernel's flags. The second, a name, ends in a bracket.
bool is_a_fork_without_exec() {
  constexpr unsigned forked_without_exec = 0x40;
  char line[512] = {};
  if (std::FILE* file = std::fopen("/proc/self/stat", "r")) {
    line[std::fread(line, 1, sizeof(line) - 1, file)] = 0;
    std::fclose(file);
  }
  const char* fields = std::strrchr(line, ')');
  unsigned flags = 0;
  return fields != nullptr && std::sscanf(fields, ") %*c %*d %*d %*d %*d %*d %u", &flags) == 1 &&
         (flags & forked_without_exec) != 0;
}

void end_threads() {
  if (!may_have_lost_threads()) omp_pause_resource_all(omp_pause_soft);
}

[[maybe_unused]] const int registered = pthread_atfork(end_threads, nullptr, nullptr);
const bool was_loaded_after_a_fork = is_a_fork_without_exec();

}  // namespace

bool may_have_lost_threads() { return was_loaded_after_a_fork && syscall(SYS_gettid) == getpid(); }

}  // namespace ehlcore

#else

bool ehlcore::may_have_lost_threads() { return false; }

#endif
