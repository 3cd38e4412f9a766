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
};

struct Box {
  Range x;
  Range y;
};

// Of a grid whose pressure is zero on its edge.
template <class T>
std::unique_ptr<Convolution<T>> uniform_deformation(const Grid& grid, const EvenKernel& influence,
                                                    int threads) {
  if constexpr (std::is_same_v<T, double>) {
    if (grid.is_line()) return line_convolution(grid.nx, influence, true, threads);
  }
  return plane_convolution<T>({grid.ny, Slabs::whole(grid.nx), grid.mirrored, true}, influence,
                              threads);
}

// The core without its edge.
Box inner_core(const Grid& grid, const Axes& axes) {
  const Index first_row = grid.is_line() || grid.mirrored ? 0 : axes.y.first() + 1;
  return {{axes.x.first() + 1, axes.x.last()}, {first_row, std::max<Index>(axes.y.last(), 1)}};
}

template <class T>
class CoreDeformation final : public Convolution<T> {
 public:
  CoreDeformation(const Grid& grid, const Axes& axes, const EvenKernel& influence, int threads)
      : grid_(grid),
        core_{axes.y.lattice_points(), axes.x.lattice_points(), grid.hy, grid.hx, grid.mirrored},
        y_(axes.y),
        first_column_(axes.x.first()),
        threads_(threads_for(threads, 4 * grid.size())),
        convolution_(uniform_deformation<T>(core_, influence, threads)),
        work_(2 * core_.size()) {}

  void apply(const T* in, T* out) const override {
    auto loan = work_.borrow();
    T *pressure = loan.data(), *displacement = pressure + core_.size();
    const Index nx = core_.nx;
    // Rows of the lattice that the grid skips get their pressure by linear interpolation.
    for_rows(y_.last() - y_.first() + 1, [&](Index count) {
      const Index j = y_.first() + count, point = y_.lattice_point(j);
      const Index steps = j == y_.last() ? 1 : y_.lattice_point(j + 1) - point;
      const T* own = in + j * grid_.nx + first_column_;
      for (Index k = 0; k < steps; ++k) {
        T* row = pressure + (point + k) * nx;
        const T share = static_cast<T>(k) / static_cast<T>(steps);
        std::copy_n(own, nx, row);
        for (Index i = 0; i < (k > 0 ? nx : 0); ++i) row[i] += share * (own[i + grid_.nx] - own[i]);
        row[0] = row[nx - 1] = 0;
        if (core_.is_edge(point + k)) std::fill_n(row, nx, T{});
      }
    });
    convolution_->apply(pressure, displacement);
    for_rows(grid_.ny, [&](Index j) {
      const T* from = displacement + y_.lattice_point(std::clamp(j, y_.first(), y_.last())) * nx;
      T* row = out + j * grid_.nx;
      std::fill_n(row, first_column_, from[0]);
      std::fill(std::copy_n(from, nx, row + first_column_), row + grid_.nx, from[nx - 1]);
    });
  }

 private:
  template <class Task>
  void for_rows(Index rows, const Task& task) const {
    parallel_ranges(rows, rows_per_task, threads_, [&](Index begin, Index end) {
      for (Index j = begin; j < end; ++j) task(j);
    });
  }

  Grid grid_, core_;
  Axis y_;
  Index first_column_;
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

  double step = 1;  ///< in the core's spacings
  Index points = 1;
  Range covered{0, 1};
  std::vector<Stencil> stencils;  ///< beyond `covered`, those of its ends
};

class Lattice {
 public:
  Lattice(const Grid& grid, Transfer x, Transfer y, const ElasticKernel& elastic, int threads)
      : grid_(grid),
        x_(std::move(x)),
        y_(std::move(y)),
        own_{y_.points,      x_.points, grid.hy * y_.step, grid.hx * x_.step, grid.mirrored,
             grid.face_rule, true},
        convolution_(uniform_deformation<double>(own_, elastic.on(own_), threads)) {}

  [[nodiscard]] Box covered() const { return {x_.covered, y_.covered}; }

  // Replaces `out` outside `inner` by the deformation under all the pressure that the lattice
  // covers, and adds within `inner` that under the pressure outside it.
  void extend(const Box& inner, const double* pressure, double* out) const {
    Scratch memory(3 * own_.size() + own_.ny * grid_.nx);
    double *load = memory.data(), *of_ring = load + own_.size(), *of_all = of_ring + own_.size();
    double* rows = of_all + own_.size();
    std::fill_n(load, own_.size(), 0.0);
    for (const bool is_inner : {false, true}) {
      add_load(inner, is_inner, pressure, rows, load);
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
    for (Index j = 0; j < own_.ny; ++j) {
      for (Index i = x_.covered.begin; i < x_.covered.end; ++i) {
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
  Transfer x_, y_;
  Grid own_;
  std::unique_ptr<Convolution<double>> convolution_;
};

class StretchedDeformation final : public Convolution<double> {
 public:
  StretchedDeformation(const Grid& grid, const Axes& axes, const ElasticKernel& elastic,
                       int threads)
      : core_(grid, axes, elastic.on(grid), threads), inner_(inner_core(grid, axes)) {
    // Beyond the second, the deformation is some 1e-4 of the gap, and is taken as level.
    for (const auto [margin, fewest_steps, widest_step] :
         {std::array{0.5, 16.0, 4.0}, {4, 4, 32}}) {
      lattices_.emplace_back(grid, Transfer(axes.x, false, margin, fewest_steps, widest_step),
                             Transfer(axes.y, grid.mirrored, margin, fewest_steps, widest_step),
                             elastic, threads);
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
                                                     const EvenKernel& influence, int threads) {
  return std::make_unique<CoreDeformation<float>>(grid, axes, influence, threads);
}

std::unique_ptr<Convolution<double>> stretched_deformation(const Grid& grid, const Axes& axes,
                                                           const ElasticKernel& elastic,
                                                           int threads) {
  return std::make_unique<StretchedDeformation>(grid, axes, elastic, threads);
}

}  // namespace ehlcore
