// Cavitation as a complementarity problem: P >= 0, F >= 0 and P F = 0.

#include "effects/effects.hpp"
#include "grid/differences.hpp"
#include "grid/faces.hpp"
#include "runtime/buffer.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// A Newton step would pressurize one more node. Where oil hardly leaves the row, what flows into
// that node must go on until the cavitated nodes beyond have taken it up, so they all join at once.
class RowSpread {
 public:
  RowSpread(const FilmState& state, const Resistance& resistance, Index j,
            const ReynoldsFields& fields)
      : differences_(state.grid, state.conditions, j),
        f_(fields),
        rule_(state.grid.face_rule),
        compliance_(resistance.compliance),
        first_(j * state.grid.nx + max(state.grid.ghosts_before, Index{1})),
        last_((j + 1) * state.grid.nx - 1 - max(state.grid.ghosts_after, Index{1})) {}

  static bool acts_on(const Grid& grid, Index j) {
    return grid.face_rule != FaceRule::mean && (grid.is_line() || grid.y.width[j] > 1);
  }

  void from_each_node() const {
    for (Index i = first_; i <= last_; ++i) {
      if (!overflows(i)) continue;
      for (const Index way : {-1, 1}) {
        if (f_.pressure[i - way] != 0) pour(i + way, way, -f_.residual[i]);
      }
    }
  }

  // Takes what the rank before has left over, and returns what this one leaves for the next.
  [[nodiscard]] double pass(Index way, double surplus) const {
    const Index entry = way > 0 ? first_ : last_, exit = way > 0 ? last_ : first_;
    if (const double left = surplus > 0 ? pour(entry, way, surplus) : 0; left > 0) return left;
    Index i = exit;
    while (i != entry && f_.pressure[i] == 0 && f_.pressure[i - way] == 0) i -= way;
    return overflows(i) && f_.pressure[i - way] != 0 ? pour(i + way, way, -f_.residual[i]) : 0;
  }

 private:
  [[nodiscard]] bool overflows(Index i) const {
    if (f_.pressure[i] > 0 || f_.residual[i] >= 0) return false;
    const Outflows<double> shape = differences_.shapes<double>(i);
    const double epsilon = face_value(rule_, f_, loader<double>(i), 0).epsilon;
    const double yielding =
        compliance_ * (differences_.transit_rate + differences_.rate<double>(i));
    return epsilon * shape.east > 16 * (epsilon * shape.north + yielding);
  }

  // Returns what is left at the end of the own columns.
  // NOLINTNEXTLINE(modernize-use-nodiscard): it is called for its effect too
  double pour(Index k, Index way, double surplus) const {
    for (; k >= first_ && k <= last_; k += way) {
      surplus -= f_.residual[k];
      if (f_.pressure[k] != 0 || surplus <= 0) return 0;
      f_.pressurized[k] = 1;
    }
    return surplus;
  }

  Differences<double> differences_;
  ReynoldsFields f_;
  FaceRule rule_;
  double compliance_;
  Index first_, last_;
};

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
    if (RowSpread::acts_on(state.grid, j)) RowSpread(state, resistance, j, f).from_each_node();
  }

  void join_rows(const FilmState& state, const Resistance& resistance, const Chain& chain,
                 const ReynoldsFields& fields) const override {
    const Grid& grid = state.grid;
    if (!grid.has_far_field) return;
    for (const Index way : {-1, 1}) {
      Buffer<double> surplus(grid.ny, 0.0);
      chain.receive(surplus.data(), grid.ny, way > 0 ? chain.previous() : chain.next());
      for (Index j = 0; j < grid.ny; ++j) {
        if (!grid.is_edge(j) && RowSpread::acts_on(grid, j))
          surplus[j] = RowSpread(state, resistance, j, fields).pass(way, surplus[j]);
      }
      chain.send(surplus.data(), grid.ny, way > 0 ? chain.next() : chain.previous());
    }
  }
};

}  // namespace

std::unique_ptr<Cavitation> complementarity() { return std::make_unique<Complementarity>(); }

}  // namespace ehlcore::EHLCORE_ISA
