#pragma once

#include "dry/dry_contact.hpp"
#include "dry/interior.hpp"
#include "runtime/buffer.hpp"

namespace ehlcore::EHLCORE_ISA {

/// The change of pressure on the free nodes that levels the gap there, and adds no load: by
/// conjugate gradients, with a five-point stiffness as the preconditioner.
template <class Wide>
class Flattening {
  using T = Scalar<Wide>;

 public:
  Flattening(const Grid& grid, const Interior& interior, const Stiffness& stiffness,
             const Convolution<T>& deformation)
      : is_free(grid.size(), 0),
        residual(grid.size(), 0),
        change(grid.size(), 0),
        direction(grid.size(), 0),
        response(grid.size()),
        stiffened_(grid.size()),
        north_(grid.north()),
        interior_(interior),
        stiffness_(stiffness),
        deformation_(deformation) {}

  /// From `is_free` and `residual`, finds a `change` that cuts the residual by `reduction`. Returns
  /// the number of convolutions.
  int solve(double reduction, int most_steps) {
    const auto [weight, weighted] = weigh();
    double level = weighted / weight, first_norm = 0, last_norm = 0;
    for (int step = 0; step < most_steps; ++step) {
      const double norm = precondition(static_cast<T>(level));
      if (step == 0) first_norm = norm;
      if (step > 0 && !(norm > reduction * reduction * first_norm)) return step;
      turn(static_cast<T>(step == 0 ? 0 : norm / last_norm));
      deformation_.apply(direction.data(), response.data());
      const double curvature = curvature_along_direction();
      const double length = curvature > 0 ? norm / curvature : 0;
      level = advance(static_cast<T>(length), step == 0 ? 0 : 1) / weight;
      last_norm = norm;
      check_interrupt();
    }
    return most_steps;
  }

  Buffer<T> is_free;   ///< 1 or 0
  Buffer<T> residual;  ///< the overlap at the free nodes, and zero elsewhere
  Buffer<T> change;
  Buffer<T> direction, response;  ///< these may be borrowed between solves

 private:
  [[nodiscard]] auto stencil() const {
    return [own = static_cast<T>(stiffness_.own), along = static_cast<T>(stiffness_.along),
            across = static_cast<T>(stiffness_.across), north = north_]<class V>(const T* at, V) {
      return own * load<V>(at) - along * (load<V>(at - 1) + load<V>(at + 1)) -
             across * (load<V>(at - north) + load<V>(at + north));
    };
  }

  // A preconditioned residual adds no load if its mean under these weights has been removed.
  std::pair<double, double> weigh() {
    const auto totals = interior_.pass<Wide>([stiffen = stencil(), free = is_free.data(),
                                              r = residual.data()]<class V>(Index i, Totals<V>& t) {
      const V weight = load<V>(free + i) * stiffen(free + i, V{});
      t.first += weight;
      t.second += weight * load<V>(r + i);
    });
    return {totals.first, totals.second};
  }

  double precondition(T level) {
    interior_.visit<Wide>(
        [level, free = is_free.data(), r = residual.data()]<class V>(Index i, Totals<V>&) {
          store(r + i, load<V>(r + i) - level * load<V>(free + i));
        });
    return interior_
        .pass<Wide>([stiffen = stencil(), free = is_free.data(), r = residual.data(),
                     z = stiffened_.data()]<class V>(Index i, Totals<V>& t) {
          const V stiffened = load<V>(free + i) * stiffen(r + i, V{});
          store(z + i, stiffened);
          t.first += stiffened * load<V>(r + i);
        })
        .first;
  }

  void turn(T kept) {
    interior_.visit<Wide>(
        [kept, z = stiffened_.data(), d = direction.data()]<class V>(Index i, Totals<V>&) {
          store(d + i, load<V>(z + i) + kept * load<V>(d + i));
        });
  }

  double curvature_along_direction() {
    return interior_
        .pass<Wide>([d = direction.data(), q = response.data()]<class V>(Index i, Totals<V>& t) {
          t.first += load<V>(d + i) * load<V>(q + i);
        })
        .first;
  }

  // Returns the weighted sum of the new residual.
  double advance(T length, T kept) {
    return interior_
        .pass<Wide>([length, kept, stiffen = stencil(), free = is_free.data(), r = residual.data(),
                     d = direction.data(), q = response.data(),
                     x = change.data()]<class V>(Index i, Totals<V>& t) {
          const V left = load<V>(r + i) - length * load<V>(free + i) * load<V>(q + i);
          store(r + i, left);
          store(x + i, kept * load<V>(x + i) + length * load<V>(d + i));
          t.first += left * stiffen(free + i, V{});
        })
        .first;
  }

  Buffer<T> stiffened_;
  Index north_;
  Interior interior_;
  Stiffness stiffness_;
  const Convolution<T>& deformation_;
};

}  // namespace ehlcore::EHLCORE_ISA
