// Cavitation as a complementarity problem: P >= 0, F >= 0 and P F = 0.

#include "effects/effects.hpp"
#include "grid/differences.hpp"
#include "grid/faces.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// A Newton step would pressurize one more node. Where oil hardly leaves the row, what flows into
// that node must go on until the cavitated nodes beyond have taken it up, so they all join at once.
void spread_along_row(const Grid& grid, const Differences<double>& differences, double compliance,
                      Index j, const ReynoldsFields& f) {
  const auto stays_in_row = [&](Index i) {
    const Outflows<double> shape = differences.shapes<double>(i);
    const double epsilon = face_value(grid.face_rule, f, loader<double>(i), 0).epsilon;
    const double yielding = compliance * (differences.transit_rate + differences.rate<double>(i));
    return epsilon * shape.east > 16 * (epsilon * shape.north + yielding);
  };
  const Index first = j * grid.nx + 1, last = (j + 1) * grid.nx - 2;
  for (Index i = first; i <= last; ++i) {
    if (f.pressure[i] > 0 || f.residual[i] >= 0 || !stays_in_row(i)) continue;
    for (const Index way : {-1, 1}) {
      if (f.pressure[i - way] == 0) continue;
      double surplus = -f.residual[i];
      for (Index k = i + way; k >= first && k <= last && f.pressure[k] == 0; k += way) {
        surplus -= f.residual[k];
        if (surplus <= 0) break;
        f.pressurized[k] = 1;
      }
    }
  }
}

class Complementarity final : public Cavitation {
 public:
  // A node is pressurized if a Jacobi step would leave it a pressure.
  void finish_row(const FilmState& state, const Resistance& resistance, Index j,
                  const ReynoldsFields& fields) const override {
    const ReynoldsFields f = fields;
    const FaceFields* faces = resistance.faces;
    const Differences<double> differences(state.grid, state.conditions, j);
    const double compliance = resistance.compliance;
    const Index nx = state.grid.nx;
    cover_with_vectors(j * nx + 1, (j + 1) * nx - 1, [&]<class V>(Index i, V zero) {
      const auto conductance = [](const FaceValue<V>& face, Index) { return face.epsilon; };
      V diagonal = differences.over_faces<V>(f, i, conductance) +
                   compliance * (differences.transit_rate + differences.rate<V>(i));
      if (faces != nullptr) {
        const Outflows<V> more = face_outflows<V>(*faces, i, differences.south);
        diagonal += max(more.west + more.east + more.south + more.north, zero);
      }
      const auto pressurized = load<V>(f.pressure + i) * diagonal > load<V>(f.residual + i);
      store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
    });
    const Grid& grid = state.grid;
    if (grid.face_rule != FaceRule::mean && (grid.is_line() || grid.y.width[j] > 1)) {
      spread_along_row(grid, differences, compliance, j, f);
    }
  }
};

}  // namespace

std::unique_ptr<Cavitation> complementarity() { return std::make_unique<Complementarity>(); }

}  // namespace ehlcore::EHLCORE_ISA
