#include "newton/multigrid_kernels.hpp"

#include "banded/wz.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class T>
Rows<T> rows_of(T* field, const MultigridLevel& level, const LineGroup& group) {
  return {field + group.first * level.stride, 2 * level.stride, group.count};
}

template <class V>
struct Stencil {
  V west, centre, east, south, north;
};

// The stencil at node i, without its links to nodes that have no equation.
template <class V>
EHLCORE_INLINE Stencil<V> stencil_at(const MultigridLevel& level, Index i, bool has_south,
                                     bool has_north) {
  const StencilRow<float>& s = level.stencil;
  const auto link = [&](const float* field, Index offset) {
    return load<V>(s.centre + i + offset) != 0 ? load<V>(field + i) : V{};
  };
  return {link(s.west, -1), load<V>(s.centre + i), link(s.east, 1),
          has_south ? link(s.south, -level.stride) : V{},
          has_north ? link(s.north, level.stride) : V{}};
}

// The Galerkin product for linear interpolation in y has nine points. Each corner is then written
// as its two neighbours less the centre, which is exact for linear functions and leaves five.
void coarsen(const MultigridLevel& any_fine, Index j, const MultigridLevel& coarse) {
  const MultigridLevel fine = any_fine;
  const StencilRow<float> out = coarse.stencil;
  const Index from = 2 * j * fine.stride, to = j * fine.stride;
  const bool has_below = j > 0, has_above = 2 * j + 1 < fine.rows;
  for_each_vector<Floats>(1, fine.line.size - 1, [&]<class V>(Index i, V zero) {
    const auto own = stencil_at<V>(fine, from + i, true, true);
    const auto below = stencil_at<V>(fine, from + i - fine.stride, has_below, true);
    const auto above = stencil_at<V>(fine, from + i + fine.stride, true, has_above);
    const V along_below = below.west + below.east, along_above = above.west + above.east;
    const auto put = [&](float* field, V value) {
      store(field + to + i, own.centre != 0 ? value : zero);
    };
    put(out.west, own.west + 0.5F * (below.west + above.west));
    put(out.east, own.east + 0.5F * (below.east + above.east));
    put(out.south, 0.5F * (own.south + below.south) + 0.25F * (below.centre + along_below));
    put(out.north, 0.5F * (own.north + above.north) + 0.25F * (above.centre + along_above));
    put(out.centre, own.centre + 0.5F * (own.south + own.north + below.north + above.south) +
                        0.25F * (below.centre + above.centre - along_below - along_above));
  });
}

void factor(const MultigridLevel& level, const LineGroup& group, float* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  auto* matrix = reinterpret_cast<Floats*>(work);
  const Index size = level.line.size;
  // Column j holds the east entry of row j - 1, its own centre, and the west entry of row j + 1.
  pack<Floats>(rows_of<const float>(level.stencil.east - 1, level, group), size, matrix, 3);
  pack<Floats>(rows_of<const float>(level.stencil.centre, level, group), size, matrix + 1, 3);
  pack<Floats>(rows_of<const float>(level.stencil.west + 1, level, group), size, matrix + 2, 3);
  for (Index j = 0; j < size; ++j) {
    Floats& centre = matrix[3 * j + 1];
    centre = centre != 0 ? centre : broadcast<Floats>(1);
  }
  wz_factor<Floats, 1>(level.line, matrix,
                       reinterpret_cast<Floats*>(level.factors + group.factor_offset), nullptr,
                       nullptr);
}

// Writes what is left of the right-hand side of row j after the pull of the rows beside it.
void subtract_neighbours(const MultigridLevel& any_level, Index j, float* out) {
  const MultigridLevel level = any_level;
  const Index start = j * level.stride;
  for (Index i = start; i < start + level.line.size; i += lane_count<Floats>) {
    const auto at = [i](const float* field, Index offset = 0) {
      return load<Floats>(field + i + offset);
    };
    store(out + i - start, at(level.rhs) -
                               at(level.stencil.south) * at(level.solution, -level.stride) -
                               at(level.stencil.north) * at(level.solution, level.stride));
  }
}

void relax(const MultigridLevel& level, const LineGroup& group, bool from_zero, float* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (Index k = 0; k < group.count && !from_zero; ++k) {
    const Index j = group.first + 2 * k;
    subtract_neighbours(level, j, level.solution + j * level.stride);
  }
  auto* packed = reinterpret_cast<Floats*>(work);
  const auto* factors = reinterpret_cast<const Floats*>(level.factors + group.factor_offset);
  const Index size = level.line.size;
  pack<Floats>(rows_of<const float>(from_zero ? level.rhs : level.solution, level, group), size,
               packed);
  wz_forward<Floats, 1>(level.line, factors, packed);
  packed[0] = packed[size - 1] = Floats{};
  wz_backward<Floats, 1>(level.line, factors, packed);
  unpack<Floats>(packed, size, rows_of(level.solution, level, group));
}

void restrict_residual(const MultigridLevel& fine, Index j, const MultigridLevel& coarse) {
  [[maybe_unused]] const FlushSubnormals flush;
  subtract_neighbours(fine, 2 * j, coarse.rhs + j * coarse.stride);
}

}  // namespace

const MultigridKernels& multigrid_table() {
  static constexpr MultigridKernels table{lane_count<Floats>, coarsen, factor, relax,
                                          restrict_residual};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
