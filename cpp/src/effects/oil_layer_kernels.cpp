// Cavitation that conserves mass (Jakobsson, Floberg and Olsson). Where there is no pressure, the
// unknown is the oil's thickness, in units of the film that it was linearized about.

#include <cmath>

#include "effects/effects.hpp"
#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

class OilLayer final : public Cavitation {
 public:
  OilLayer(double thickness, const double* fill, bool may_close)
      : thickness_(thickness), fill_(fill), may_close_(may_close) {}

  // A layer of oil enters as it is, and leaves as it is.
  [[nodiscard]] Openings openings() const override { return {thickness_ < HUGE_VAL, true}; }

  void prepare_row(const FilmState& state, Index j, const ReynoldsFields& fields) const override {
    const ReynoldsFields f = fields;
    const double* fills = fill_;
    const Index inlet = j * state.grid.nx;
    if (f.mass[inlet] > thickness_) {
      f.mass[inlet] = thickness_;
      f.density[inlet] = 0;
    }
    for_each_vector(inlet + 1, inlet + state.grid.nx - 1, [&]<class V>(Index i, V zero) {
      const V fill = load<V>(fills + i), full = load<V>(f.mass + i);
      const auto pressurized = fill >= 1;
      store(f.pressurized + i, pressurized ? broadcast<V>(1) : zero);
      store(f.mass + i, fill * full);
      store(f.mass_by_pressure + i, pressurized ? load<V>(f.mass_by_pressure + i) : full);
      store(f.density + i, pressurized ? load<V>(f.density + i) : zero);
    });
  }

  [[nodiscard]] bool has_own_unknown() const override { return true; }

  // A node changes sides when its unknown leaves its range: a primal-dual active-set step.
  void advance(const ReynoldsFields& fields, const double* new_film, double share, Index begin,
               Index end, double* values) const override {
    const ReynoldsFields f = fields;
    for_each_vector(begin, end, [&]<class V>(Index i, V) {
      const V change = share * load<V>(values + i), full = broadcast<V>(1);
      const V before = load<V>(f.mass + i), oil = before + load<V>(f.mass_by_pressure + i) * change;
      const V kept = oil > 0 ? oil : 1e-3 * before;
      const V partial = (may_close_ ? kept : oil) / load<V>(new_film + i);
      const V if_pressurized =
          load<V>(f.pressure + i) + change < 0 ? broadcast<V>(nearly_full) : full;
      store(values + i, load<V>(f.pressurized + i) != 0 ? if_pressurized : min(partial, full));
    });
  }

 private:
  double thickness_;
  const double* fill_;
  bool may_close_;
};

}  // namespace

std::unique_ptr<Cavitation> oil_layer(double thickness, const double* fill, bool may_close) {
  return std::make_unique<OilLayer>(thickness, fill, may_close);
}

}  // namespace ehlcore::EHLCORE_ISA
