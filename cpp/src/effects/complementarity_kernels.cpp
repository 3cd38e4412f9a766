// Cavitation as a complementarity problem: P >= 0, F >= 0 and P F = 0.

#include "effects/effects.hpp"
#include "grid/differences.hpp"
#include "grid/faces.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

class Complementarity final : public Cavitation {
 public:
  // A node is pressurized if a Jacobi step would leave it a pressure.
  void finish_row(const FilmState& state, const Resistance& resistance, Index j,
                  const ReynoldsFields& fields) const override {
    const ReynoldsFields f = fields;
    const FaceFields* faces = resistance.faces;
    const Differences<double> differences(state.grid, state.conditions, j);
    const double yielding = resistance.compliance * (differences.transit_rate + differences.rate);
    const Index nx = state.grid.nx;
    cover_with_vectors(j * nx + 1, (j + 1) * nx - 1, [&]<class V>(Index i, V zero) {
      V diagonal = differences.diffusion_diagonal<V>(f.epsilon + i) + yielding;
      if (faces != nullptr) {
        const Outflows<V> more = face_outflows<V>(*faces, i, differences.south);
        diagonal += max(more.west + more.east + more.south + more.north, zero);
      }
      const auto pressurized = load<V>(f.pressure + i) * diagonal > load<V>(f.residual + i);
      store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
    });
  }
};

}  // namespace

std::unique_ptr<Cavitation> complementarity() { return std::make_unique<Complementarity>(); }

}  // namespace ehlcore::EHLCORE_ISA
