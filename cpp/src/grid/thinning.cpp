#include "grid/thinning.hpp"

#include "grid/reynolds.hpp"

namespace ehlcore {

Thinning::Thinning(const Grid& grid, int threads)
    : grid_(grid),
      threads_(threads_for(threads, 200 * grid.size())),
      memory_(Index{sizeof(ThinningFields) / sizeof(double*)} * field_stride(grid), 0.0) {
  Index count = 0;
  const auto field = [&] { return memory_.data() + field_stride(grid) * count++; };
  for (FaceFlows* faces : {&faces_.east, &faces_.north}) {
    *faces = {field(), field(), field(), field(), field(), field()};
  }
}

void Thinning::linearize(const Rheology& rheology, const ReynoldsFields& fields, const double* film,
                         double* source) {
  const ShearKernels& kernels = EHLCORE_DISPATCH(shear_table());
  parallel_for(grid_.ny, threads_,
               [&](Index j) { kernels.faces(grid_, rheology, fields, film, j, faces_); });
  parallel_for(grid_.ny, threads_, [&](Index j) {
    if (!grid_.is_edge(j)) kernels.add_outflow(grid_, faces_, j, source);
  });
}

void shear(const Grid& grid, const Fluid& fluid, const Rheology& rheology, const double* pressure,
           const double* film, int threads, const ShearFields& out) {
  const ShearKernels& kernels = EHLCORE_DISPATCH(shear_table());
  parallel_for(grid.ny, threads_for(threads, 20 * grid.size()), [&](Index j) {
    for (double* field : {out.stress, out.flow_work})
      std::fill_n(field + j * grid.nx, grid.nx, 0.0);
    if (!grid.is_edge(j)) kernels.shear(grid, fluid, rheology, pressure, film, j, out);
  });
}

}  // namespace ehlcore
