#include "banded/narrow/mending.hpp"

#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

// Rows are mended so many at a time, with a margin of unknowns for the correction to fade in.
constexpr Index patch = 16;
// In a random band the distance for that grows as the square of the bandwidth.
Index margin_of(const BandView& a) { return 96 + 32 * half_bandwidth(a) * half_bandwidth(a); }

BandView diagonal_block(const BandView& a, Index begin, Index end) {
  return {a.data + begin, end - begin, a.lower, a.upper, a.stride};
}

// A copy of one side around a flaw. Its outermost rows are cut short, and are not judged.
class Neighbourhood {
 public:
  Neighbourhood(const BandView& a, const Sides& sides, const Flaw& flaw)
      : first_(std::max<Index>(flaw.begin - reach_of(a), 0)),
        near_(diagonal_block(a, first_, std::min(flaw.end + reach_of(a), a.n))),
        begin_(flaw.begin - first_),
        end_(flaw.end - first_),
        is_last_(first_ + near_.n == a.n),
        stride_(sides.row_stride),
        original_(sides.x + flaw.side * sides.side_stride + first_ * stride_),
        b_(near_.n),
        x_(near_.n) {
    const double* b = sides.b + (original_ - sides.x);
    for (Index i = 0; i < near_.n; ++i) {
      b_[i] = b[i * stride_];
      x_[i] = original_[i * stride_];
    }
  }

  void mend() {
    for (Index i = begin_; i < end_; i += patch) {
      const Index end = std::min(i + patch, end_);
      if (norms_of(i, end).excess > 0 && !correct(i, end, margin_of(near_) / 4 + 7))
        correct(i, end, margin_of(near_));
    }
    for (Index i = 0; i < near_.n; ++i) original_[i * stride_] = x_[i];
  }

  [[nodiscard]] ResidualNorms norms() const {
    const Index beta = half_bandwidth(near_);
    ResidualNorms found = norms_of(first_ > 0 ? beta : 0, is_last_ ? near_.n : near_.n - beta);
    found.swamped_lead = 0;  // these rows have voted
    return found;
  }

 private:
  static Index reach_of(const BandView& a) { return margin_of(a) + 2 * half_bandwidth(a); }

  [[nodiscard]] ResidualNorms norms_of(Index begin, Index end) const {
    return banded_kernels().residual_norms(near_, b_.data(), x_.data(), begin, end);
  }

  // Removes the residual of the rows [begin, end), at the cost of one at the ends of the margins.
  // Takes that back if it leaves an excess, and returns whether it has not.
  bool correct(Index begin, Index end, Index margin) {
    const Index first = std::max<Index>(begin - margin, 0), last = std::min(end + margin, near_.n);
    const StoredLu block(diagonal_block(near_, first, last), 1);
    if (!block.factors.safe()) return false;
    const std::vector<double> before(&x_[first], x_.data() + last);
    Buffer<double> change(near_.n, 0.0);
    banded_kernels().residual(near_, b_.data(), x_.data(), begin, end, change.data());
    block.factors.solve(&change[first], &change[first], 1);
    for (Index i = first; i < last; ++i) x_[i] += change[i];
    const auto spoils = [&](Index cut) {
      const Index beta = half_bandwidth(near_);
      return cut > 0 && cut < near_.n &&
             norms_of(std::max<Index>(cut - beta, 0), std::min(cut + beta, near_.n)).excess > 0;
    };
    if (!spoils(first) && !spoils(last)) return true;
    std::ranges::copy(before, &x_[first]);
    return false;
  }

  Index first_;
  BandView near_;
  Index begin_, end_;
  bool is_last_;
  Index stride_;
  double* original_;
  Buffer<double> b_, x_;
};

}  // namespace

void mend(const BandView& a, const Sides& sides, const std::vector<Flaw>& flaws,
          ResidualNorms* norms) {
  if (flaws.empty()) return;
  std::vector<Index> counts(sides.count);
  for (const Flaw& flaw : flaws) ++counts[flaw.side];
  const auto pays = [&](const Flaw& flaw) { return 2 * margin_of(a) * counts[flaw.side] <= a.n; };
  for (const Flaw& flaw : flaws) {
    check_interrupt();
    if (pays(flaw)) Neighbourhood(a, sides, flaw).mend();
  }
  for (const Flaw& flaw : flaws)
    norms[flaw.side] +=
        pays(flaw) ? Neighbourhood(a, sides, flaw).norms() : ResidualNorms{.excess = 1};
}

}  // namespace ehlcore
