#include "newton/step_kernels.hpp"

#include <limits>

#include "simd/lanes.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

template <class T>
void split(const ReynoldsFields& fields, Index begin, Index end, double* kept, T* lost) {
  const ReynoldsFields f = fields;
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    const V pressure = load<V>(f.pressure + i), own = load<V>(f.pressurized + i) * pressure;
    store(kept + i, own);
    store_as(lost + i, own - pressure);
  });
}

template <class T>
void close_film(const double* film, const double* gap, double offset, Index begin, Index end,
                double* change, T* narrow_change) {
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    const V value = load<V>(change + i) + offset + (load<V>(gap + i) - load<V>(film + i));
    store(change + i, value);
    store_as(narrow_change + i, value);
  });
}

template <class T>
void defect(const double* residual, const double* balanced, Index begin, Index end, T* change) {
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    store_as(change + i, -load<V>(balanced + i) * load<V>(residual + i) - load_as<V>(change + i));
  });
}

template <class V, class T>
EHLCORE_INLINE V pressure_change(const StepFields<T>& s, Index i) {
  return load<V>(s.kept_pressure + i) - load<V>(s.pressure + i) + load_as<V>(s.pressure_change + i);
}

template <class V, class T>
EHLCORE_INLINE V film_change(const StepFields<T>& s, Index i) {
  return load<V>(s.known_film_change + i) + load_as<V>(s.deformation_change + i) + s.offset_change;
}

template <class T>
StepSize measure(const StepFields<T>& step, Index begin, Index end) {
  const StepFields<T> s = step;
  Doubles loss{}, gain{}, change{}, peak{}, own{};
  const bool has_own_unknown = s.unknown_change != s.pressure_change;
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    const Doubles relative =
        film_change<V>(s, i) / (load<V>(s.film + i) + s.slight_film) - Doubles{};
    loss = max(loss, -relative);
    gain = max(gain, relative);
    change = max(change, abs(pressure_change<V>(s, i)) - Doubles{});
    peak = max(peak, load<V>(s.pressure + i) - Doubles{});
    if (!has_own_unknown) return;
    const V own_change = load_as<V>(s.unknown_change + i) - load_as<V>(s.pressure_change + i);
    own = max(own, abs(own_change) - Doubles{});
  });
  return {lane_max(loss), lane_max(gain), lane_max(change), lane_max(peak), lane_max(own)};
}

template <class T>
double advance(const StepFields<T>& step, double share, Index begin, Index end, double* pressure,
               double* film) {
  const StepFields<T> s = step;
  auto least = broadcast<Doubles>(std::numeric_limits<double>::infinity());
  for_each_vector(begin, end, [&]<class V>(Index i, V zero) {
    const V old = load<V>(s.film + i);
    const V fresh = max(old + min(share * film_change<V>(s, i), old + s.slight_film), 0.25 * old);
    store(pressure + i, max(load<V>(s.pressure + i) + share * pressure_change<V>(s, i), zero));
    store(film + i, fresh);
    least = min(least, fresh - Doubles{});
  });
  return -lane_max(-least);
}

template <class T>
void select(const double* is_pressure, const T* unknown, Index begin, Index end, T* pressure) {
  for_each_vector(begin, end, [&]<class V>(Index i, V) {
    store_as(pressure + i, load<V>(is_pressure + i) * load_as<V>(unknown + i));
  });
}

template <class T>
constexpr StepKernels<T> kernels{split<T>,   close_film<T>, defect<T>,
                                 measure<T>, advance<T>,    select<T>};

}  // namespace

const StepTables& step_table() {
  static constexpr StepTables table{kernels<double>, kernels<float>};
  return table;
}

}  // namespace ehlcore::EHLCORE_ISA
