#pragma once

#include <stdexcept>
#include <string>

#include "ehlcore/aqif.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {

/// Matrices of one shape, each stored directly after the one before.
struct BandStack {
  BandView first;
  Index count = 0;

  BandView operator[](Index s) const {
    BandView a = first;
    a.data += s * (a.lower + a.upper + 1) * a.stride;
    return a;
  }
};

/// Solves what it can of a stack with one right-hand side each, a system to a SIMD lane. Returns
/// which of them have an accurate solution that raises no doubt; empty if it tried none.
std::vector<char> solve_across_systems(const BandStack& stack, const double* b, double* x,
                                       const AqifOptions& options);

/// Calls task(s, options) for each system, which costs about `solves` solves. The threads go to
/// the systems when there are enough of those, else to the partitions within each.
template <class Task>
void for_each_system(const BandStack& stack, Index solves, AqifOptions options, const Task& task) {
  if (stack.count == 1) return task(0, options);
  const BandView& a = stack.first;
  const Index work = 500 + solves * a.n * (4 + a.lower + a.upper);
  // Ranks must meet the systems in the same order.
  int threads = options.comm != nullptr ? 1 : threads_for(options.threads, stack.count * work);
  if (stack.count >= threads && options.comm == nullptr) {
    options.threads = 1;
  } else {
    threads = 1;
  }
  parallel_for(stack.count, threads, [&](Index s) {
    const auto located = [s](const std::exception& error) {
      return "system " + std::to_string(s) + " of the stack: " + error.what();
    };
    check_interrupt();
    try {
      task(s, options);
    } catch (const SingularMatrixError& error) {
      throw SingularMatrixError(located(error));
    } catch (const std::invalid_argument& error) {
      throw std::invalid_argument(located(error));
    }
  });
}

}  // namespace ehlcore
