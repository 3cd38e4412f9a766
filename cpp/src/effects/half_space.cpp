// Bodies of one elastic material each, which are large beside the contact.

#include "effects/effects.hpp"
#include "elastic/influence.hpp"

namespace ehlcore {
namespace {

class HalfSpace final : public ElasticKernel {
 public:
  explicit HalfSpace(double softness) : softness_(softness) {}

  [[nodiscard]] EvenKernel on(const Grid& grid) const override {
    const Digits digits = grid.has_far_field ? Digits::seven : Digits::all;
    // A point contact's kernel is proportional to the size of the cells.
    return grid.is_line() ? line_influence(grid.hx)
                          : point_influence(softness_ * grid.hy, softness_ * grid.hx, digits);
  }

 private:
  double softness_;
};

}  // namespace

std::unique_ptr<ElasticKernel> half_space(double softness) {
  return std::make_unique<HalfSpace>(softness);
}

}  // namespace ehlcore
