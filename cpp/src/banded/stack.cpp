#include "banded/stack.hpp"

#include "banded/accuracy.hpp"
#include "banded/bring_in.hpp"
#include "banded/overlapped_solve.hpp"

namespace ehlcore {

std::vector<char> solve_across_systems(const BandStack& stack, const double* b, double* x,
                                       const AqifOptions& options) {
  constexpr Index group = 8, doubles_in_cache = Index{1} << 14;
  const BandView& a = stack.first;
  const Index n = a.n, size = (a.lower + a.upper + 1) * a.stride;
  if (!leaves_method_open(options) || options.comm != nullptr || stack.count < group ||
      n <= std::max(a.lower, a.upper) || size > doubles_in_cache) {
    return {};
  }
  std::vector<char> solved(stack.count);
  const int threads = threads_for(options.threads, stack.count * size);
  parallel_ranges(stack.count, group, threads, [&](Index begin, Index end) {
    check_interrupt();
    const Blocks blocks{stack[begin], b + begin * n, end - begin, size, n};
    if (outgrows_cache(a, stack.count * n)) {
      const Index rows = blocks.count * n;
      bring_in({blocks.first.data, rows, a.lower, a.upper, rows}, blocks.b, 0, rows);
    }
    if (!solve_blocks(blocks, x + begin * n)) return;
    for (Index s = begin; s < end; ++s) {
      const ResidualNorms norms =
          banded_kernels().residual_norms(stack[s], b + s * n, x + s * n, 0, n);
      solved[s] = static_cast<char>(is_settled(norms));
    }
  });
  return solved;
}

}  // namespace ehlcore
