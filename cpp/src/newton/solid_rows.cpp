#include "newton/solid_rows.hpp"

namespace ehlcore {

template <class T>
SolidRows<T>::SolidRows(const Reynolds& reynolds)
    : reynolds_(reynolds),
      total_(reynolds.grid().size()),
      total_change_(total_.size()),
      residual_(total_.size()) {}

template <class T>
const double* SolidRows<T>::total(const double* oil_pressure) {
  for_each_node([&](Index i) { total_[i] = oil_pressure[i] + solid_.pressure[i]; });
  return total_.data();
}

template <class T>
const T* SolidRows<T>::total_change(const T* oil_change, const T* q) {
  for_each_node([&](Index i) { total_change_[i] = oil_change[i] + q[i]; });
  return total_change_.data();
}

template <class T>
void SolidRows<T>::set_residual(const T* q, const T* film, T offset) {
  for_each_node([&](Index i) {
    residual_[i] = q[i] - static_cast<T>(solid_.by_film[i] * (film[i] + offset));
  });
}

template <class T>
void SolidRows<T>::set_defect(const T* film) {
  for_each_node([&](Index i) { residual_[i] = static_cast<T>(solid_.by_film[i] * film[i]); });
}

template class SolidRows<float>;
template class SolidRows<double>;

}  // namespace ehlcore
