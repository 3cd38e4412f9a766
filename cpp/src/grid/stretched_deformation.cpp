#include "grid/stretched_deformation.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "runtime/buffer.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr Index rows_per_task = 16;

struct Range {
  Index begin;
  Index end;

  [[nodiscard]] bool has(Index i) const { return begin <= i && i < end; }
  [[nodiscard]] Range within(Range other) const {
    return {std::clamp(begin, other.begin, other.end), std::clamp(end, other.begin, other.end)};
  }
  // Of the whole grid's columns, those that this rank holds, as its fields number them.
  [[nodiscard]] Range held_by(const Slabs& slabs) const {
    return Range{begin - slabs.first_held(), end - slabs.first_held()}.within({0, slabs.held()});
  }
};

struct Box {
  Range x;
  Range y;
};

// Of a grid whose pressure is zero on its edge.
template <class T>
std::unique_ptr<Convolution<T>> uniform_deformation(const Grid& grid, const Slabs& slabs,
                                                    const EvenKernel& influence, int threads) {
  if constexpr (std::is_same_v<T, double>) {
    if (grid.is_line()) return line_convolution(grid.nx, influence, true, threads);
  }
  return plane_convolution<T>({grid.ny, slabs, grid.mirrored, true}, influence, threads);
}

// The core without its edge.
Box inner_core(const Grid& grid, const Axes& axes, const Slabs& slabs) {
  const Index first_row = grid.is_line() || grid.mirrored ? 0 : axes.y.first() + 1;
  return {Range{axes.x.first() + 1, axes.x.last()}.held_by(slabs),
          {first_row, std::max<Index>(axes.y.last(), 1)}};
}

template <class T>
class CoreDeformation final : public Convolution<T> {
 public:
  CoreDeformation(const Grid& grid, const Axes& axes, const Slabs& slabs,
                  const EvenKernel& influence, int threads)
      : grid_(grid),
        slabs_(slabs.within(axes.x.first(), axes.x.last() + 1)),
        core_{axes.y.lattice_points(), slabs_.held(), grid.hy, grid.hx, grid.mirrored},
        y_(axes.y),
        columns_(Range{axes.x.first(), axes.x.last() + 1}.held_by(slabs)),
        skipped_(std::clamp<Index>(
            slabs.first_held() + columns_.begin - axes.x.first() - slabs_.first_held(), 0,
            core_.nx)),
        threads_(threads_for(threads, 4 * grid.size())),
        convolution_(uniform_deformation<T>(core_, slabs_, influence, threads)),
        work_(2 * core_.size()) {}

  void apply(const T* in, T* out) const override {
    auto loan = work_.borrow();
    T *pressure = loan.data(), *displacement = pressure + core_.size();
    for_rows(y_.last() - y_.first() + 1,
             [&](Index count) { load_rows(y_.first() + count, in, pressure); });
    convolution_->apply(pressure, displacement);
    const Index nx = core_.nx;
    for_rows(grid_.ny, [&](Index j) {
      const T* from = displacement + y_.lattice_point(std::clamp(j, y_.first(), y_.last())) * nx;
      T* row = out + j * grid_.nx;
      std::fill_n(row, columns_.begin, from[0]);
      std::copy_n(from + skipped_, columns_.end - columns_.begin, row + columns_.begin);
      std::fill(row + columns_.end, row + grid_.nx, from[nx - 1]);
    });
  }

 private:
  // Rows of the lattice that the grid skips after row j get their pressure by linear interpolation.
  void load_rows(Index j, const T* in, T* pressure) const {
    const Index nx = core_.nx, count = columns_.end - columns_.begin, point = y_.lattice_point(j);
    const Index steps = j == y_.last() ? 1 : y_.lattice_point(j + 1) - point;
    const T* own = in + j * grid_.nx + columns_.begin;
    for (Index k = 0; k < steps; ++k) {
      T *row = pressure + (point + k) * nx, *known = row + skipped_;
      const T share = static_cast<T>(k) / static_cast<T>(steps);
      std::fill(row, known, T{});
      std::fill(std::copy_n(own, count, known), row + nx, T{});
      for (Index i = 0; i < (k > 0 ? count : 0); ++i)
        known[i] += share * (own[i + grid_.nx] - own[i]);
      row[0] = row[nx - 1] = 0;  // each is the edge or a ghost
      if (core_.is_edge(point + k)) std::fill_n(row, nx, T{});
    }
  }

  template <class Task>
  void for_rows(Index rows, const Task& task) const {
    parallel_ranges(rows, rows_per_task, threads_, [&](Index begin, Index end) {
      for (Index j = begin; j < end; ++j) task(j);
    });
  }

  Grid grid_;
  Slabs slabs_;  // of the core
  Grid core_;    // this rank's part; one that lies outside it holds its nearest columns
  Axis y_;
  Range columns_;  // the grid's that lie in it
  Index skipped_;  // its own before those
  int threads_;
  std::unique_ptr<Convolution<T>> convolution_;
  SharedWorkspace<T> work_;
};

// Cubic interpolation between a uniform lattice and the nodes of an axis.
class Transfer {
 public:
  struct Stencil {
    std::array<Index, 4> points;
    std::array<double, 4> weights;
  };

  // `margin` is how far the lattice reaches beyond the core, in lengths of the core.
  Transfer(const Axis& axis, bool mirrored, double margin, double fewest_steps,
           double widest_step) {
    const std::vector<double>& places = axis.places();
    if (places.size() == 1) {
      stencils.push_back({{}, {1}});
      return;
    }
    const double length = static_cast<double>(axis.lattice_points() - 1) * (mirrored ? 2 : 1);
    step = std::clamp(length / fewest_steps, 1.0, widest_step);
    const auto index = [&](double place) {
      return std::ranges::lower_bound(places, place) - places.begin();
    };
    covered = {index(places[axis.first()] - margin * length),
               index(places[axis.last()] + margin * length)};
    const double low = places[covered.begin], high = places[covered.end - 1];
    // Two more points at each end hold the stencils and the lattice's zero edge.
    const double origin = mirrored ? low : low - 2 * step;
    points = static_cast<Index>((high - origin) / step) + 4;
    for (const double place : places) {
      const double at =
          std::max((std::clamp(place, low, high) - origin) / step, mirrored ? 0.0 : 2.0);
      const auto k = static_cast<Index>(at);
      const double t = at - static_cast<double>(k);
      stencils.push_back({{std::abs(k - 1), k, k + 1, k + 2},
                          {-t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2,
                           -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6}});
    }
  }

  // Keeps the nodes that this rank holds.
  [[nodiscard]] Transfer held_by(const Slabs& slabs) && {
    covered = covered.held_by(slabs);
    stencils.erase(stencils.begin(), stencils.begin() + slabs.first_held());
    return std::move(*this);
  }

  double step = 1;  ///< in the core's spacings
  Index points = 1;
  Range covered{0, 1};
  std::vector<Stencil> stencils;  ///< beyond `covered`, those of its ends
};

class Lattice {
 public:
  Lattice(const Grid& grid, const Slabs& slabs, Transfer x, Transfer y,
          const ElasticKernel& elastic, int threads)
      : grid_(grid),
        chain_(slabs.chain),
        x_(std::move(x).held_by(slabs)),
        y_(std::move(y)),
        own_{y_.points,      x_.points, grid.hy * y_.step, grid.hx * x_.step, grid.mirrored,
             grid.face_rule, true},
        convolution_(
            uniform_deformation<double>(own_, Slabs::whole(own_.nx), elastic.on(own_), threads)) {}

  [[nodiscard]] Box covered() const { return {x_.covered, y_.covered}; }

  // Replaces `out` outside `inner` by the deformation under all the pressure that the lattice
  // covers, and adds within `inner` that under the pressure outside it.
  void extend(const Box& inner, const double* pressure, double* out) const {
    Scratch memory(3 * own_.size() + own_.ny * grid_.nx);
    double *load = memory.data(), *of_ring = load + own_.size(), *of_all = of_ring + own_.size();
    double* rows = of_all + own_.size();
    for (const bool is_inner : {false, true}) {
      if (!is_inner || chain_.has_previous()) std::fill_n(load, own_.size(), 0.0);
      add_load(inner, is_inner, pressure, rows, load);
      chain_.sum({load, static_cast<std::size_t>(own_.size())});
      convolution_->apply(load, is_inner ? of_all : of_ring);
    }
    const Box everything{{0, grid_.nx}, {0, grid_.ny}};
    interpolate(of_ring, inner.x, rows);
    for_parts(everything, inner, true, [&](Index j, Range part) { add_row(j, part, rows, out); });
    interpolate(of_all, everything.x, rows);
    for_parts(everything, inner, false, [&](Index j, Range part) {
      std::fill(out + j * grid_.nx + part.begin, out + j * grid_.nx + part.end, 0.0);
      add_row(j, part, rows, out);
    });
  }

 private:
  // Calls task(j, columns) for the pieces of `box` that lie in `inner`, or outside it.
  template <class Task>
  static void for_parts(const Box& box, const Box& inner, bool is_inner, const Task& task) {
    for (Index j = box.y.begin; j < box.y.end; ++j) {
      if (!inner.y.has(j)) {
        if (!is_inner) task(j, box.x);
      } else if (is_inner) {
        task(j, inner.x);
      } else {
        task(j, {box.x.begin, inner.x.begin});
        task(j, {inner.x.end, box.x.end});
      }
    }
  }

  // By the transpose of the interpolation, which keeps the load and its first three moments.
  void add_load(const Box& inner, bool is_inner, const double* pressure, double* rows,
                double* load) const {
    const Index nx = grid_.nx;
    std::fill_n(rows, own_.ny * nx, 0.0);
    for_parts(covered(), inner, is_inner, [&](Index j, Range part) {
      const Transfer::Stencil& stencil = y_.stencils[j];
      for (Index k = 0; k < (grid_.is_line() ? 1 : 4); ++k) {
        // A row's mirror image loads the axis too.
        const double images = grid_.mirrored && j > 0 && stencil.points[k] == 0 ? 2 : 1;
        const double weight = images * stencil.weights[k] * grid_.y.width[j] / y_.step;
        double* row = rows + stencil.points[k] * nx;
        for (Index i = part.begin; i < part.end; ++i) row[i] += weight * pressure[j * nx + i];
      }
    });
    const Range own = x_.covered.within({grid_.ghosts_before, nx - grid_.ghosts_after});
    for (Index j = 0; j < own_.ny; ++j) {
      for (Index i = own.begin; i < own.end; ++i) {
        const double force = rows[j * nx + i] * grid_.x.width[i] * (1 / x_.step);
        const Transfer::Stencil& stencil = x_.stencils[i];
        for (Index k = 0; k < 4; ++k)
          load[j * own_.nx + stencil.points[k]] += stencil.weights[k] * force;
      }
    }
  }

  // Along x, for each of the lattice's rows.
  void interpolate(const double* field, Range columns, double* rows) const {
    for (Index j = 0; j < own_.ny; ++j) {
      for (Index i = columns.begin; i < columns.end; ++i) {
        const Transfer::Stencil& stencil = x_.stencils[i];
        const double* near = field + j * own_.nx + stencil.points[0];
        const std::array<double, 4>& w = stencil.weights;
        rows[j * grid_.nx + i] = w[0] * near[0] + w[1] * near[1] + w[2] * near[2] + w[3] * near[3];
      }
    }
  }

  void add_row(Index j, Range part, const double* rows, double* out) const {
    const auto [points, w] = y_.stencils[j];
    const Index nx = grid_.nx;
    for (Index i = part.begin; i < part.end; ++i) {
      out[j * nx + i] += w[0] * rows[points[0] * nx + i] + w[1] * rows[points[1] * nx + i] +
                         w[2] * rows[points[2] * nx + i] + w[3] * rows[points[3] * nx + i];
    }
  }

  Grid grid_;
  Chain chain_;
  Transfer x_, y_;
  Grid own_;
  std::unique_ptr<Convolution<double>> convolution_;
};

class StretchedDeformation final : public Convolution<double> {
 public:
  StretchedDeformation(const Grid& grid, const Axes& axes, const Slabs& slabs,
                       const ElasticKernel& elastic, int threads)
      : core_(grid, axes, slabs, elastic.on(grid), threads), inner_(inner_core(grid, axes, slabs)) {
    // Beyond the second, the deformation is some 1e-4 of the gap, and is taken as level.
    for (const auto [margin, fewest_steps, widest_step] :
         {std::array{0.5, 16.0, 4.0}, {4, 4, 32}}) {
      lattices_.emplace_back(
          grid, slabs, Transfer(axes.x, false, margin, fewest_steps, widest_step),
          Transfer(axes.y, grid.mirrored, margin, fewest_steps, widest_step), elastic, threads);
    }
  }

  void apply(const double* in, double* out) const override {
    core_.apply(in, out);
    Box inner = inner_;
    for (const Lattice& lattice : lattices_) {
      lattice.extend(inner, in, out);
      inner = lattice.covered();
    }
  }

 private:
  CoreDeformation<double> core_;
  Box inner_;
  std::vector<Lattice> lattices_;
};

}  // namespace

std::unique_ptr<Convolution<float>> core_deformation(const Grid& grid, const Axes& axes,
                                                     const Slabs& slabs,
                                                     const EvenKernel& influence, int threads) {
  return std::make_unique<CoreDeformation<float>>(grid, axes, slabs, influence, threads);
}

std::unique_ptr<Convolution<double>> stretched_deformation(const Grid& grid, const Axes& axes,
                                                           const Slabs& slabs,
                                                           const ElasticKernel& elastic,
                                                           int threads) {
  return std::make_unique<StretchedDeformation>(grid, axes, slabs, elastic, threads);
}

}  // namespace ehlcore
