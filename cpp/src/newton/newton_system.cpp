#include "newton/newton_system.hpp"

#include <cmath>
#include <limits>
#include <optional>
#include <stdexcept>

#include "ehlcore/errors.hpp"
#include "grid/jacobian.hpp"
#include "krylov/vector_kernels.hpp"
#include "newton/preconditioner.hpp"
#include "newton/solid_rows.hpp"
#include "newton/step_kernels.hpp"

namespace ehlcore {
namespace {

// A step is needed to two digits, so it can be found in precision T. The residual that it answers
// is always in double precision, and so is the solution that the steps converge to.
//
// A vector of the system is a field of changes of the unknowns, followed by the change of H0, and
// with a solid contact by the changes of its pressure. Last come the film model's own unknowns, if
// it has any. Its ghosts are zero, so that they count in no inner product.
template <class T>
class KrylovSystem final : public NewtonSystem {
 public:
  KrylovSystem(const Reynolds& reynolds, std::shared_ptr<const Convolution<T>> deformation,
               std::unique_ptr<Preconditioner<T>> preconditioner, bool has_solid_contact)
      : reynolds_(reynolds),
        nodes_(reynolds.grid().size()),
        film_start_((has_solid_contact ? 2 : 1) * nodes_ + 1),
        kernels_(step_kernels<T>()),
        deformation_(std::move(deformation)),
        jacobian_(reynolds),
        preconditioner_(std::move(preconditioner)),
        kept_(nodes_),
        known_film_(nodes_),
        film_(nodes_),
        residual_(nodes_, T{}),
        offset_response_(film_start_) {
    if (has_solid_contact) solid_.emplace(reynolds);
  }

  [[nodiscard]] const Reynolds& reynolds() const override { return reynolds_; }
  [[nodiscard]] bool has_solid_contact() const override { return solid_.has_value(); }

  NewtonStep solve(const Iterate& from, double load, double tolerance,
                   Index most_iterations) override {
    const auto preconditioned_jacobian = [&](T* in, T* out) {
      precondition(reynolds_.own_load(residual_change(in, out)), out);
    };
    constexpr NewtonStep broken{.krylov = {0, std::numeric_limits<double>::infinity()}};
    KrylovReport report;
    try {
      fit_to_film();
      prepare(from);
      set_right_hand_side(from, load);
      report = gmres_->solve(preconditioned_jacobian, tolerance, most_iterations, solution_.data());
    } catch (const SingularMatrixError&) {
      return broken;
    } catch (const std::invalid_argument&) {
      return broken;  // the state has overflowed
    }
    fill_ghosts(solution_.data());
    deform(with_solid(pressure_of(solution_.data()), solution_.data()));
    film_offset_ = open_film(offset_of(solution_.data()));
    const StepSize size = reynolds_.sum_over_nodes(
        [&](Index begin, Index end) { return kernels_.measure(step(from.film), begin, end); });
    return {offset_of(solution_.data()),
            report,
            size.film_loss,
            size.film_gain,
            size.pressure_change,
            size.peak_pressure,
            std::max(size.own_change,
                     film_rows_ ? film_rows_->measure(film_part(solution_.data())) : 0)};
  }

  double advance(const double* film, double share, double* new_pressure,
                 double* new_film) const override {
    return reynolds_
        .sum_over_nodes([&](Index begin, Index end) {
          return Least{kernels_.advance(step(film), share, begin, end, new_pressure, new_film)};
        })
        .value;
  }

  void advance_own(const Cavitation& cavitation, const double* new_film, double share,
                   double* new_field) const override {
    reynolds_.for_nodes([&](Index begin, Index end) {
      std::copy(solution_.data() + begin, solution_.data() + end, new_field + begin);
      cavitation.advance(reynolds_.fields(), new_film, share, begin, end, new_field);
    });
  }

  void advance_film_unknowns(double share, double* values) override {
    film_rows_->advance(film_part(solution_.data()), share, values);
  }

  double settle_film_unknowns(double tolerance, Index most_iterations, double* values) override {
    fit_to_film();
    const T* zero = cleared(film_);
    const FilmChange<T> none{zero, zero, zero, 0};
    Gmres<T> gmres(film_size_, reynolds_.threads(), chain());
    T* step = film_part(solution_.data());
    try {
      film_rows_->update();
      film_rows_->eliminate(none, nullptr, true, nullptr, nullptr, gmres.right_hand_side());
      const auto jacobian = [&](T* in, T* out) {
        film_rows_->eliminate(none, in, false, nullptr, nullptr, out);
      };
      if (!std::isfinite(gmres.solve(jacobian, tolerance, most_iterations, step).reduction))
        return HUGE_VAL;
    } catch (const SingularMatrixError&) {
      return HUGE_VAL;
    } catch (const std::invalid_argument&) {
      return HUGE_VAL;
    }
    film_rows_->advance(step, -1, values);
    return film_rows_->measure(step);
  }

 private:
  struct Least {
    double value = std::numeric_limits<double>::infinity();
    void operator+=(Least other) { value = std::min(value, other.value); }
  };

  [[nodiscard]] const Chain& chain() const { return reynolds_.slabs().chain; }

  [[nodiscard]] StepFields<T> step(const double* film) const {
    return {reynolds_.fields().pressure,
            film,
            kept_.data(),
            known_film_.data(),
            reynolds_.is_pressure() == nullptr ? solution_.data() : selected_.data(),
            film_.data(),
            film_offset_,
            solution_.data(),
            slight_film_};
  }

  // The pressures among the unknowns; good until the next call.
  const T* pressure_of(const T* unknown) {
    if (reynolds_.is_pressure() == nullptr) return unknown;
    if (selected_.size() == 0) selected_ = Buffer<T>(nodes_);
    reynolds_.for_nodes([&](Index begin, Index end) {
      kernels_.select(reynolds_.is_pressure(), unknown, begin, end, selected_.data());
    });
    return selected_.data();
  }

  T offset_of(const T* vector) const { return static_cast<T>(vector[nodes_] / offset_weight_); }
  T* solid_part(T* vector) const { return vector + nodes_ + 1; }
  T* film_part(T* vector) const { return vector + film_start_; }

  void fill_ghosts(T* vector) const {
    reynolds_.slabs().fill_ghosts(vector, reynolds_.grid().ny);
    if (solid_) reynolds_.slabs().fill_ghosts(solid_part(vector), reynolds_.grid().ny);
  }

  void clear_ghosts(T* vector) const {
    reynolds_.slabs().clear_ghosts(vector, reynolds_.grid().ny);
    if (solid_) reynolds_.slabs().clear_ghosts(solid_part(vector), reynolds_.grid().ny);
  }

  // The film model may change from one linearization to the next.
  void fit_to_film() {
    FilmUnknowns* unknowns = reynolds_.film_unknowns();
    film_rows_ = unknowns == nullptr ? nullptr : std::get<FilmRows<T>*>(unknowns->rows());
    const Index size = unknowns == nullptr ? 0 : unknowns->size();
    if (gmres_ && size == film_size_) return;
    film_size_ = size;
    gmres_.reset();
    gmres_ = std::make_unique<Gmres<T>>(film_start_ + size, reynolds_.threads(), chain());
    solution_ = Buffer<T>(film_start_ + size);
    film_offset_response_ = Buffer<T>(size);
  }

  // Sets the film model's part of `out`, and leaves in the residual what that does not explain.
  void eliminate_film(const FilmChange<T>& change, const T* own, bool with_defect, T* out) {
    if (film_rows_ == nullptr) return;
    film_rows_->eliminate(change, own, with_defect, reynolds_.balanced(), residual_.data(), out);
  }

  // Sets `values` to a x + b `values`, for the film model's unknowns.
  void combine_film(double a, const T* x, double b, T* values) const {
    parallel_ranges(film_size_, 1 << 14, reynolds_.threads(), [&](Index begin, Index end) {
      vector_kernels<T>().combine(a, x + begin, b, values + begin, end - begin);
    });
  }

  T* cleared(Buffer<T>& field) {
    T* zero = field.data();
    reynolds_.for_nodes([&](Index begin, Index end) { std::fill(zero + begin, zero + end, T{}); });
    return zero;
  }

  void deform(const T* total) {
    deformation_->apply(total, film_.data());
    if (solid_) solid_->add_yield(total, film_.data());
  }

  // See SolidRows::open.
  T open_film(T offset) { return solid_ ? solid_->open(film_.data(), offset) : offset; }

  // The change of all the pressure on the bodies, of which `pressure` is the oil's.
  const T* with_solid(const T* pressure, T* change) {
    return solid_ ? solid_->total_change(pressure, solid_part(change)) : pressure;
  }

  // Returns the change of all the pressure on the bodies.
  const T* residual_change(T* change, T* out) {
    fill_ghosts(change);
    const T *pressure = pressure_of(change), *total = with_solid(pressure, change);
    deform(total);
    const T offset = open_film(offset_of(change));
    jacobian_.apply(change, pressure, film_.data(), offset, residual_.data());
    eliminate_film({change, pressure, film_.data(), offset}, film_part(change), false,
                   film_part(out));
    if (solid_) solid_->set_residual(solid_part(change), film_.data(), offset);
    clear_ghosts(change);
    return total;
  }

  // The preconditioner's answer to the residual. Returns its load on this rank.
  double answer_residual(T* out) {
    T* solid = solid_ ? solid_part(out) : nullptr;
    preconditioner_->solve({residual_.data(), solid_ ? solid_->residual() : nullptr}, {out, solid});
    const double load = reynolds_.own_load(pressure_of(out));
    return solid_ ? load + reynolds_.own_load(solid) : load;
  }

  // Solves with the preconditioner bordered by the load row, so the load is met exactly. The ranks'
  // values of `load_change` add up.
  void precondition(double load_change, T* out) {
    const double offset = chain().sum(answer_residual(out) - load_change) / offset_load_;
    reynolds_.for_nodes([&](Index begin, Index end) {
      vector_kernels<T>().combine(-offset, offset_response_.data() + begin, 1, out + begin,
                                  end - begin);
      if (!solid_) return;
      vector_kernels<T>().combine(-offset, solid_part(offset_response_.data()) + begin, 1,
                                  solid_part(out) + begin, end - begin);
    });
    combine_film(-offset, film_offset_response_.data(), 1, film_part(out));
    out[nodes_] = static_cast<T>(offset * offset_weight_);
  }

  void prepare(const Iterate& from) {
    slight_film_ = from.solid.slight_film;
    jacobian_.update();
    preconditioner_->update(solid_ ? &from.solid : nullptr);
    if (film_rows_ != nullptr) film_rows_->update();
    if (solid_) solid_->update(from.solid);
    const T *film = cleared(film_), *zero = solid_ ? cleared(solution_) : film;
    const T offset = open_film(1);
    jacobian_.apply(zero, zero, film, offset, residual_.data());
    eliminate_film({zero, zero, film, offset}, nullptr, false, film_offset_response_.data());
    if (solid_) solid_->set_residual(zero, film, offset);
    offset_load_ = chain().sum(answer_residual(offset_response_.data()));
    offset_weight_ = 1;
    if (reynolds_.axes().is_stretched()) {
      // Under a light load H0 is so large beside P that it would leave P no digits.
      const T* response = offset_response_.data();
      const double square = chain().sum(vector_kernels<T>().dot(response, response, nodes_));
      offset_weight_ = std::clamp(std::sqrt(square), 1e-18, 1.0);
    }
    offset_weight_ /= std::sqrt(chain().size());  // every rank has a copy
  }

  // What is known goes to the right-hand side: the nodes that are not pressurized lose their
  // pressure, and the film moves to where the remaining pressure puts it.
  void set_right_hand_side(const Iterate& from, double load) {
    const ReynoldsFields& f = reynolds_.fields();
    T* lost = solution_.data();
    reynolds_.for_nodes(
        [&](Index begin, Index end) { kernels_.split(f, begin, end, kept_.data(), lost); });
    const double* total = solid_ ? solid_->total(kept_.data()) : kept_.data();
    reynolds_.deformation()->apply(total, known_film_.data());
    if (solid_) solid_->add_yield(total, known_film_.data());
    const double* separation = from.solid.separation == nullptr ? from.film : from.solid.separation;
    reynolds_.for_nodes([&](Index begin, Index end) {
      kernels_.close_film(separation, from.gap, from.offset, begin, end, known_film_.data(),
                          film_.data());
    });
    if (solid_) solid_->open(known_film_.data(), 0.0);
    open_film(0);
    jacobian_.apply(lost, lost, film_.data(), 0, residual_.data());
    T* film_defect = film_part(gmres_->right_hand_side());
    eliminate_film({lost, lost, film_.data(), 0}, nullptr, true, film_defect);
    combine_film(-1, film_defect, 0, film_defect);
    reynolds_.for_nodes([&](Index begin, Index end) {
      kernels_.defect(f.residual, reynolds_.balanced(), begin, end, residual_.data());
    });
    if (solid_) solid_->set_defect(film_.data());
    precondition((chain().has_previous() ? 0 : load) - reynolds_.own_load(total),
                 gmres_->right_hand_side());
  }

  const Reynolds& reynolds_;
  Index nodes_, film_start_, film_size_ = 0;
  const StepKernels<T>& kernels_;
  std::shared_ptr<const Convolution<T>> deformation_;
  Jacobian<T> jacobian_;
  std::unique_ptr<Preconditioner<T>> preconditioner_;
  std::unique_ptr<Gmres<T>> gmres_;
  FilmRows<T>* film_rows_ = nullptr;
  Buffer<double> kept_, known_film_;
  Buffer<T> film_, residual_, solution_, selected_;
  Buffer<T> offset_response_;  // the preconditioner's answer to the residual of a unit H0
  Buffer<T> film_offset_response_;
  T film_offset_ = 0;  // what the step adds to `film_`
  double offset_load_ = 0, slight_film_ = 0;
  double offset_weight_ = 1;  // of H0 in a vector
  std::optional<SolidRows<T>> solid_;
};

}  // namespace

// Rounding errors grow with the nodes along x, of which a line can have millions.
std::unique_ptr<NewtonSystem> NewtonSystem::of(const Reynolds& reynolds, bool has_solid_contact) {
  if (reynolds.grid().is_line()) {
    return std::make_unique<KrylovSystem<double>>(reynolds, reynolds.deformation(),
                                                  line_preconditioner(reynolds), has_solid_contact);
  }
  return std::make_unique<KrylovSystem<float>>(reynolds, reynolds.rough_deformation(),
                                               multigrid_preconditioner(reynolds),
                                               has_solid_contact);
}

}  // namespace ehlcore
