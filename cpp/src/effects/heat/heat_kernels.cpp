// Puts the parts of a heated film together.

#include <utility>

#include "effects/heat/layer_exchange.hpp"
#include "effects/heat/line_solve.hpp"
#include "effects/heat/plane_sweeps.hpp"
#include "effects/heat/reynolds_terms.hpp"

namespace ehlcore::EHLCORE_ISA {
namespace {

// In kelvin. A smaller rise is measured against this.
constexpr double least_scale = 20;

struct Largest {
  double value = 0;
  void operator+=(Largest other) { value = max(value, other.value); }
};

HeatProblem with_heated_length(const Grid& grid, const Chain& chain, HeatProblem problem) {
  double length = 0;
  for (Index i = grid.ghosts_before; i < grid.nx - max(grid.ghosts_after, Index{1}); ++i)
    length += problem.heated_columns[i] * grid.hx / grid.x.closeness[i];
  problem.heated_length = chain.sum(length);
  return problem;
}

template <class Wide>
class Heat final : public HeatedFilm, FilmUnknowns, FilmRows<Scalar<Wide>> {
 public:
  using T = Scalar<Wide>;

  Heat(const Grid& grid, const Slabs& slabs, HeatProblem problem, int threads)
      : problem_(with_heated_length(grid, slabs.chain, std::move(problem))),
        lattice_(grid, slabs, problem_, threads),
        exact_(problem_.layers),
        across_(problem_.layers),
        tangent_(lattice_),
        layers_(lattice_.size()),
        changes_(lattice_.size()),
        conductance_(lattice_.size()),
        capacity_(lattice_.size()),
        exact_bodies_(grid, lattice_.own, problem_, lattice_.threads),
        bodies_(grid, lattice_.own, problem_, lattice_.threads),
        inverse_(lattice_, across_, problem_),
        on_grid_(Index{sizeof(ColumnFields) / sizeof(double*)} * grid.size(), 0.0),
        changes_on_grid_(4 * grid.size(), T{}),
        log_conductance_(lattice_.bundles * lanes) {
    double* next = on_grid_.data();
    const auto take = [&] { return std::exchange(next, next + grid.size()); };
    columns_ = {take(), take(), {take(), take()}, {take(), take()}, {}};
    for (double*& shown : columns_.shown) shown = take();
    T* changes = changes_on_grid_.data();
    column_changes_ = {changes, changes + grid.size(), changes + 2 * grid.size()};
    mass_change_ = changes + 3 * grid.size();
  }

  void set(const HeatState& state) override { state_ = state; }
  [[nodiscard]] const double* field(HeatField which) const override { return columns_[which]; }

  void fill_nodes(const FilmState& state, Index begin, Index end,
                  const ReynoldsFields& fields) const override {
    newtonian_->fill_nodes(state, begin, end, fields);
  }

  [[nodiscard]] FilmUnknowns* unknowns() const override { return unknowns_; }

 private:
  static constexpr Index lanes = lane_count<Wide>;

  [[nodiscard]] FilmRowsOfEither rows() override { return static_cast<FilmRows<T>*>(this); }
  [[nodiscard]] Index size() const override { return lattice_.unknowns(); }

  [[nodiscard]] std::array<double, 2> speeds() const {
    return {conditions_.speed + state_.sliding / 2, conditions_.speed - state_.sliding / 2};
  }
  [[nodiscard]] double bulk(Index body) const { return state_.share * problem_.bodies[body].bulk; }

  template <class S>
  EHLCORE_INLINE void fetch_fields(const LayerFields<S>& f, Index bundle, Index columns_on) const {
    lattice_.fetch_ahead(lattice_.place(bundle), columns_on, f.temperature.data(), f.flux_x.data(),
                         f.flux_y.data(), f.residual.data());
  }

  // The task fills the tangent's slots from `first` up to `last`.
  template <class First, class Task>
  void for_half_bundles(First first, Part last, const Task& task) {
    lattice_.for_bundles([&](Index bundle) {
      tangent_.fetch_slots(bundle + 1, first, last);
      fetch_fields(layers_, bundle, 2);
      for (Index lane = 0; lane < lanes; lane += lane_count<Doubles>)
        task(lattice_.place(bundle, lane), tangent_.template of<Doubles>(bundle, lane));
    });
  }

  template <class Task>
  void for_inner_rows(const Task& task) const {
    parallel_for(lattice_.rows, lattice_.threads, [&](Index j) {
      if (!lattice_.grid.is_edge(j)) task(j);
    });
  }

  void linearize(const Conditions& conditions, const ReynoldsFields& fields, const FaceFlows& east,
                 double* source) override {
    conditions_ = conditions;
    nodes_ = fields;
    read_temperatures();
    const typename ColumnFlow<Wide>::Setting setting{lattice_,
                                                     problem_,
                                                     exact_,
                                                     state_,
                                                     conditions_,
                                                     nodes_,
                                                     is_transient_ ? past_.data() : nullptr,
                                                     layers_,
                                                     conductance_.data(),
                                                     capacity_.data(),
                                                     columns_};
    for_half_bundles(Whole::film, Part::count,
                     [&](Place first, auto t) { ColumnFlow<Wide>::linearize(setting, first, t); });
    parallel_for(lattice_.rows, lattice_.threads,
                 [&](Index j) { warm_nodes(lattice_.grid, columns_, j, nodes_); });
    for_inner_rows([&](Index j) {
      add_column_flows(lattice_.grid, conditions_, nodes_, columns_, j, east, source);
    });
    if (state_.is_held) return;
    close_fluxes(lattice_, layers_);
    for_half_bundles(Part::by_flux_z, Part::flow_by_heat,
                     [&](Place first, auto t) { add_exchange<Wide>(setting, first, t); });
    for (Index body = 0; body < 2; ++body) {
      exact_bodies_.set_speed(body, speeds()[body]);
      show_flux(body);
      join(body, bulk(body), exact_bodies_, layers_);
    }
  }

  void read_temperatures() {
    double* temperature = layers_.temperature.data();
    lattice_.unpack(state_.temperature, 1.0, temperature);
    // What flows in has the inlet's temperature, but a surface has its body's.
    for (Index body = 0; body < 2; ++body) {
      double* wall = temperature + wall_of(body, lattice_.layers) * lattice_.to_layer;
      for (const Index i : {Index{-2}, Index{-1}, lattice_.columns, lattice_.columns + 1}) {
        for (Index j = 0; j < lattice_.rows; ++j) wall[lattice_.index({i, j})] = bulk(body);
      }
    }
    is_transient_ = state_.temperature_history != nullptr && conditions_.rate > 0;
    if (is_transient_) {
      if (past_.size() == 0) past_ = Buffer<double>(lattice_.size(), 0.0);
      lattice_.unpack(state_.temperature_history, 1.0, past_.data());
    }
    scale_ = max(least_scale, lattice_.own.chain.max(largest(state_.temperature)));
    // Then a column counts as much in a Krylov vector as a node does.
    unit_ = static_cast<T>(scale_ * __builtin_sqrt(static_cast<double>(lattice_.layers)));
  }

  template <class S>
  [[nodiscard]] double largest(const S* unknowns) const {
    const auto of_range = [&](Index begin, Index end) {
      Doubles most{};
      for_each_vector(begin, end, [&]<class V>(Index i, V) {
        most = max(most, abs(load_as<V>(unknowns + i)) - Doubles{});
      });
      return Largest{lane_max(most)};
    };
    return parallel_sum(size(), 1 << 15, lattice_.threads, of_range).value;
  }

  template <class Task>
  void for_wall(Index body, const Task& task) const {
    const Index wall = wall_of(body, lattice_.layers) * lattice_.to_layer;
    parallel_ranges(lattice_.columns, is_plane<Wide> ? 32 : 1 << 14, lattice_.threads,
                    [&](Index begin, Index end) {
                      for (Index i = begin; i < end; ++i) task(i, lattice_.index({i, 0}) + wall);
                    });
  }

  void show_flux(Index body) {
    double* shown = columns_[body == 0 ? HeatField::into_first : HeatField::into_second];
    for_wall(body, [&](Index i, Index start) {
      for (Index j = 0; j < lattice_.rows; ++j)
        shown[lattice_.node({i, j})] = layers_.residual[start + j] * (-1 / problem_.brinkman);
    });
  }

  // Turns a wall's equation into that of its body, which takes the heat that is left over.
  template <class V, class S = Scalar<V>>
  void join(Index body, S warmth, Conduction<V, is_plane<Wide>>& bodies, LayerFields<S>& fields) {
    for_wall(body, [&](Index i, Index start) {
      S* loss = bodies.column(i);
      for (Index j = 0; j < lattice_.rows; ++j) {
        loss[j] = static_cast<S>(problem_.heated_columns[i] * problem_.heated_rows[j]) *
                  fields.residual[start + j];
      }
    });
    bodies.apply(body);
    for_wall(body, [&](Index i, Index start) {
      const S* fall = bodies.column(i);
      for (Index j = 0; j < lattice_.rows; ++j)
        fields.residual[start + j] = fields.temperature[start + j] - warmth + fall[j];
    });
  }

  void update() override {
    if (state_.is_held) return;
    for (Index body = 0; body < 2; ++body) bodies_.set_speed(body, speeds()[body]);
    inverse_.update(tangent_, speeds());
  }

  void eliminate(const FilmChange<T>& change, const T* own, bool with_defect,
                 const double* balanced, T* residual, T* out) override {
    find_column_changes(change, own);
    if (state_.is_held) {
      std::memset(out, 0, size() * sizeof(T));
    } else {
      const T* answer = answer_energy(with_defect, out);
      if (residual == nullptr) return;
      lattice_.for_bundles([&](Index bundle) { take_back(answer, bundle); });
    }
    const ReynoldsChange<T> terms{
        lattice_.grid, conditions_,  nodes_,         columns_[HeatField::density],
        change,        mass_change_, column_changes_};
    for_inner_rows([&](Index j) { terms.add(j, balanced, residual); });
  }

  // Returns the same as `out` gets, on the lattice and in kelvin.
  const T* answer_energy(bool with_defect, T* out) {
    close_fluxes(lattice_, changes_);
    lattice_.for_bundles([&](Index bundle) {
      tangent_.fetch_slots(bundle + 2, Whole::step_x, Whole::skew);
      tangent_.fetch_slots(bundle + 2, Whole::heated, Whole::reach);
      tangent_.fetch_slots(bundle + 2, Part::by_flux_z, Part::flow_by_heat);
      fetch_fields(changes_, bundle, 2);
      add_exchange_change(lattice_, across_, problem_.reach.data(), lattice_.place(bundle),
                          tangent_.of(bundle), load<Wide>(&log_conductance_[bundle * lanes]),
                          changes_);
    });
    for (Index body = 0; body < 2; ++body) join(body, T{}, bodies_, changes_);
    if (with_defect) {
      lattice_.for_unknowns([&](Index start, Index) {
        for (Index j = start; j < start + lattice_.rows; ++j)
          changes_.residual[j] += static_cast<T>(layers_.residual[j]);
      });
    }
    // The fluxes are spent, so the answer takes their place.
    T* answer = changes_.flux_x.data();
    inverse_.solve(changes_.residual.data(), answer);
    lattice_.for_unknowns([&](Index from, Index to) {
      const T factor = 1 / unit_;
      for (Index j = 0; j < lattice_.rows; ++j) out[to + j] = factor * answer[from + j];
    });
    const Index column = lattice_.layers * lattice_.rows;
    std::memset(out, 0, lattice_.own.begin * column * sizeof(T));
    std::memset(out + lattice_.own.end * column, 0,
                (lattice_.columns - lattice_.own.end) * column * sizeof(T));
    return answer;
  }

  void find_column_changes(const FilmChange<T>& change, const T* own) {
    parallel_ranges(lattice_.grid.size(), 4096, lattice_.threads, [&](Index begin, Index end) {
      for_each_vector(begin, end, [&]<class V>(Index i, V) {
        store_as(mass_change_ + i,
                 load<V>(nodes_.mass_by_pressure + i) * load_as<V>(change.unknown + i) +
                     load<V>(nodes_.density + i) *
                         (load_as<V>(change.film + i) + double{change.offset}));
      });
    });
    if (own == nullptr) {
      std::memset(changes_.temperature.data(), 0, lattice_.size() * sizeof(T));
    } else {
      lattice_.unpack(own, unit_, changes_.temperature.data());
      lattice_.share(changes_.temperature.data(), 2);
    }
    const typename ColumnChange<Wide>::Setting setting{
        lattice_, across_, change, mass_change_, is_transient_, changes_, column_changes_};
    lattice_.for_bundles([&](Index bundle) {
      tangent_.fetch_slots(bundle + 1, Whole::film, Part::by_flux_z);
      fetch_fields(changes_, bundle, 1);
      store(&log_conductance_[bundle * lanes],
            ColumnChange<Wide>::apply(setting, lattice_.place(bundle), tangent_.of(bundle)));
    });
  }

  // Takes what `answer` does to the flows off their changes.
  void take_back(const T* answer, Index bundle) {
    const auto t = tangent_.of(bundle);
    const Place first = lattice_.place(bundle);
    tangent_.fetch_slots(bundle + 6, Part::flow_by_heat, Part::count);
    lattice_.fetch_ahead(first, 1, answer);
    Wide flow{}, cross{}, mean{};
    for (Index k = 0; k < lattice_.layers; ++k) {
      const Wide own = load<Wide>(answer + lattice_.index(first) + k * lattice_.to_layer);
      flow += t(Part::flow_by_heat, k) * own;
      if (is_plane<Wide>) cross += t(Part::cross_flow_by_heat, k) * own;
      mean += across_.weight[k] * own;
    }
    const auto subtract = [&](Wide values, T* field) {
      const auto held = [&](Place at) { return field[lattice_.node(at)]; };
      lattice_.scatter(first, lattice_.template gather<Wide>(first, held) - values, field);
    };
    subtract(flow, column_changes_.flow);
    if (is_plane<Wide>) subtract(cross, column_changes_.log_fluidity);
    if (is_transient_) subtract(mean * t(Whole::density_by_heat), column_changes_.density);
  }

  [[nodiscard]] double measure(const T* step) const override {
    return largest(step) * unit_ / scale_;
  }

  // A column whose viscosity would change too much takes a shorter step than the others.
  void advance(const T* step, double share, double* values) override {
    T* change = changes_.temperature.data();
    lattice_.unpack(step, static_cast<T>(share * unit_), change);
    lattice_.for_bundles([&](Index bundle) {
      const auto t = tangent_.of(bundle);
      const Place first = lattice_.place(bundle);
      T* own = change + lattice_.index(first);
      const Wide reach = t(Whole::reach);
      Wide size = reach;
      for (Index k = 0; k < lattice_.layers; ++k) {
        const Wide softening =
            max(t(Part::by_heat, k), broadcast<Wide>(static_cast<T>(1 / (60 + scale_ / 4))));
        size = max(size, softening * abs(load<Wide>(own + k * lattice_.to_layer)));
      }
      for (Index k = 0; k < lattice_.layers; ++k, own += lattice_.to_layer)
        store(own, load<Wide>(own) * (reach / size));
    });
    lattice_.for_unknowns([&](Index from, Index to) {
      for (Index j = 0; j < lattice_.rows; ++j)
        values[to + j] = layers_.temperature[from + j] + change[from + j];
    });
  }

  FilmUnknowns* unknowns_ = this;
  HeatProblem problem_;
  Lattice<Wide> lattice_;
  Across<Doubles> exact_;
  Across<Wide> across_;
  Tangent<Wide> tangent_;
  LayerFields<double> layers_;
  LayerFields<T> changes_;
  Buffer<double> conductance_, capacity_, past_;
  Conduction<Doubles, is_plane<Wide>> exact_bodies_;
  Conduction<Wide, is_plane<Wide>> bodies_;
  std::conditional_t<is_plane<Wide>, PlaneSweeps, LineSolve> inverse_;
  Buffer<double> on_grid_;
  Buffer<T> changes_on_grid_, log_conductance_;
  ColumnFields columns_{};
  ColumnChanges<T> column_changes_{};
  T* mass_change_ = nullptr;
  std::unique_ptr<FilmModel> newtonian_ = newtonian_film();
  // Of the latest linearization.
  HeatState state_;
  Conditions conditions_;
  ReynoldsFields nodes_{};
  bool is_transient_ = false;
  double scale_ = 1;
  T unit_ = 1;
};

}  // namespace

std::unique_ptr<HeatedFilm> heated_film(const Grid& grid, const Slabs& slabs, HeatProblem problem,
                                        int threads) {
  if (grid.is_line())
    return std::make_unique<Heat<Doubles>>(grid, slabs, std::move(problem), threads);
  return std::make_unique<Heat<Floats>>(grid, slabs, std::move(problem), threads);
}

}  // namespace ehlcore::EHLCORE_ISA
