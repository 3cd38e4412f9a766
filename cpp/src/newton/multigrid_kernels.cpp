#include "newton/multigrid_kernels.hpp"

#include "banded/wz.hpp"
#include "simd/transpose.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class T>
Rows<T> rows_of(T* field, const MultigridLevel& level, const LineGroup& group) {
  return {field + group.first * level.stride + level.line_start, 2 * level.stride, group.count};
}

// Stores the flows from node i, turning those to neighbours that are not `open` into its leak.
template <class V, class Mask>
EHLCORE_INLINE void store_node(const MultigridLevel& level, Index i, Mask present,
                               Outflows<V> flows, const Outflows<Mask>& open, V leak) {
  const V centre = flows.west + flows.east + flows.south + flows.north + leak;
  const auto put = [&](float* field, V flow, Mask is_open) {
    store(field + i, present && is_open ? flow : V{});
    leak += is_open ? V{} : flow;
  };
  put(level.outflows.west, flows.west, open.west);
  put(level.outflows.east, flows.east, open.east);
  put(level.outflows.south, flows.south, open.south);
  put(level.outflows.north, flows.north, open.north);
  store(level.leak + i, present ? leak : V{});
  store(level.centre + i, present ? centre : V{});
}

void assemble(const Grid& grid, const double* balanced, const LocalRow& row, double scale, Index j,
              const MultigridLevel& any_level) {
  [[maybe_unused]] const FlushSubnormals flush;
  const MultigridLevel level = any_level;
  // The axis row owns half a cell, with nothing to its south.
  const auto northward = static_cast<float>(scale);
  const float along = j == 0 ? northward / 2 : northward, southward = j == 0 ? 0 : northward;
  const double* own = balanced + j * grid.nx;
  const Outflows<double*>& to = row.outflows;
  cover_with_vectors<Floats>(1, grid.nx - 1, [&]<class V>(Index i, V) {
    const auto at = [i](const double* field) { return load_as<V>(field + i); };
    const auto open = [&](Index offset) { return at(own + offset) != 0; };
    store_node<V>(level, j * level.stride + i, open(0),
                  {along * at(to.west), along * at(to.east), southward * at(to.south),
                   northward * at(to.north)},
                  {open(-1), open(1), open(grid.south(j)), open(grid.north())},
                  along * at(row.storage));
  });
}

// An odd row is eliminated as if its nodes traded oil with the rows beside them alone. That tells
// how far each follows an even node, which takes over that share of its flows. The coarse matrix
// so stays a conservative M-matrix, however steeply the viscosity varies.
void coarsen(const MultigridLevel& any_fine, Index j, const MultigridLevel& any_coarse) {
  [[maybe_unused]] const FlushSubnormals flush;
  const MultigridLevel fine = any_fine, coarse = any_coarse;
  const Outflows<float*>& f = fine.outflows;
  const Index stride = fine.stride;
  // Where the oil is nearly solid, it is carried along the row instead, and follows no further.
  constexpr float largest_share = 3;
  cover_with_vectors<Floats>(1, fine.columns - 1, [&]<class V>(Index i, V zero) {
    const auto at = [&](const float* field, Index offset = 0) {
      return load<V>(field + 2 * j * stride + i + offset);
    };
    Outflows<V> flows{at(f.west), at(f.east), zero, zero};
    V leak = at(fine.leak);
    const auto absorb = [&](Index row, V inflow, V onward) {
      const V exchange = at(f.south, row) + at(f.north, row) + at(fine.leak, row) + 1e-30F;
      const V share = min(inflow / exchange, broadcast<V>(largest_share));
      flows.west += share * at(f.west, row);
      flows.east += share * at(f.east, row);
      leak += inflow * (at(fine.leak, row) / exchange);
      return inflow * (onward / exchange);
    };
    flows.south = absorb(-stride, at(f.south), at(f.south, -stride));
    flows.north = absorb(stride, at(f.north), at(f.north, stride));
    const auto open = [&](Index offset) { return at(fine.centre, offset) != 0; };
    // What passes through an odd row has already been found to reach an equation.
    store_node<V>(coarse, j * stride + i, open(0), flows, {open(-1), open(1), open(0), open(0)},
                  leak);
  });
}

void factor(const MultigridLevel& level, const LineGroup& group, float* corners, float* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  auto* matrix = reinterpret_cast<Floats*>(work);
  const Index size = level.line.size;
  pack<Floats>(rows_of<const float>(level.outflows.west, level, group), size, matrix, 3);
  pack<Floats>(rows_of<const float>(level.centre, level, group), size, matrix + 1, 3);
  pack<Floats>(rows_of<const float>(level.outflows.east, level, group), size, matrix + 2, 3);
  for (Floats* column = matrix; column != matrix + 3 * size; column += 3) {
    column[0] = -column[0];
    column[1] = column[1] != 0 ? column[1] : broadcast<Floats>(1);
    column[2] = -column[2];
  }
  matrix[1] = Floats{};  // the previous rank counts this diagonal entry
  wz_factor<Floats, 1>(level.line, matrix,
                       reinterpret_cast<Floats*>(level.factors + group.factor_offset),
                       reinterpret_cast<Floats*>(corners), nullptr);
}

// Writes the right-hand side of row j plus what flows in from the rows beside it.
void add_inflows(const MultigridLevel& any_level, Index j, float* out) {
  const MultigridLevel level = any_level;
  const Index start = j * level.stride;
  for (Index i = start; i < start + level.columns; i += lane_count<Floats>) {
    const auto at = [i](const float* field, Index offset = 0) {
      return load<Floats>(field + i + offset);
    };
    // For the next row of this colour: the hardware would only find these streams near their ends.
    prefetch(level.rhs, i + 2 * level.stride);
    prefetch(level.outflows.north, i + level.stride);
    prefetch(level.outflows.south, i + 3 * level.stride);
    prefetch(level.solution, i + 3 * level.stride);
    prefetch(out, i - start + 2 * level.stride);
    store(out + i - start,
          at(level.rhs) +
              at(level.outflows.north, -level.stride) * at(level.solution, -level.stride) +
              at(level.outflows.south, level.stride) * at(level.solution, level.stride));
  }
}

void forward(const MultigridLevel& level, const LineGroup& group, bool from_zero, float* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  for (Index k = 0; k < group.count && !from_zero; ++k) {
    const Index j = group.first + 2 * k;
    add_inflows(level, j, level.solution + j * level.stride);
  }
  auto* packed = reinterpret_cast<Floats*>(work);
  const auto* factors = reinterpret_cast<const Floats*>(level.factors + group.factor_offset);
  const Index size = level.line.size;
  pack<Floats>(rows_of<const float>(from_zero ? level.rhs : level.solution, level, group), size,
               packed);
  packed[0] = Floats{};  // the previous rank counts it
  wz_forward<Floats, 1>(level.line, factors, packed);
}

void backward(const MultigridLevel& level, const LineGroup& group, float* work) {
  [[maybe_unused]] const FlushSubnormals flush;
  auto* packed = reinterpret_cast<Floats*>(work);
  wz_backward<Floats, 1>(
      level.line, reinterpret_cast<const Floats*>(level.factors + group.factor_offset), packed);
  unpack<Floats>(packed, level.line.size, rows_of(level.solution, level, group));
}

void restrict_residual(const MultigridLevel& fine, Index j, const MultigridLevel& coarse) {
  [[maybe_unused]] const FlushSubnormals flush;
  add_inflows(fine, 2 * j, coarse.rhs + j * coarse.stride);
}

}  // namespace

const MultigridKernels& multigrid_table() {
  static constexpr MultigridKernels table{
      lane_count<Floats>, assemble, coarsen, factor, forward, backward, restrict_residual};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
