#include "relax/line_sweep.hpp"

#include <limits>
#include <stdexcept>

#include "banded/band_matrix.hpp"
#include "ehlcore/paqif.hpp"
#include "runtime/parallel.hpp"

namespace ehlcore {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();

// One direction of the grid, as a sweep sees it.
struct Direction {
  Index nodes;
  Index step;
  const double* backward_flow;
  const double* forward_flow;
  double share;
};

class Sweeper {
 public:
  Sweeper(const Grid& grid, const Splitting& splitting, const Sweep& sweep,
          const double* least_change)
      : splitting_(splitting),
        sweep_(sweep),
        along_{grid.nx, 1, splitting.outflows.west, splitting.outflows.east, splitting.x_share},
        across_{grid.ny, grid.nx, splitting.outflows.south, splitting.outflows.north,
                splitting.y_share},
        least_change_(least_change) {
    if (sweep.along_y) std::swap(along_, across_);
    const Index n = along_.nodes - 2;
    matrix_ = BandMatrix(n, 2, 2);
    rhs_ = Buffer<double>(n);
    lower_ = Buffer<double>(n);
    ghost_ = Buffer<double>(n);
    unchanged_ = Buffer<double>(n, 0.0);
    applied_ = Buffer<double>(n, 0.0);
  }

  bool run(const double* defect, double* change, int threads) {
    const Index lines = std::max<Index>(across_.nodes - 2, 1);
    for (Index count = 0; count < lines; ++count) {
      check_interrupt();
      line_ = across_.nodes == 1 ? 0 : sweep_.backward ? lines - count : 1 + count;
      assemble(defect, count > 0);
      if (!solve({.threads = threads})) return false;
      apply(change);
    }
    return true;
  }

 private:
  // Unknown k of the current line, or of one beside it.
  [[nodiscard]] Index node(Index k, Index side = 0) const {
    return (line_ + side) * across_.step + (k + 1) * along_.step;
  }

  [[nodiscard]] bool is_distributed(Index k, Index side = 0) const {
    const Index line = line_ + side, i = node(k, side);
    const bool inside =
        k >= 0 && k < rhs_.size() && (side == 0 || (line > 0 && line < across_.nodes - 1));
    return inside && splitting_.distributed[i] &&
           (least_change_ == nullptr || least_change_[i] < 0);
  }

  [[nodiscard]] double diagonal(Index i) const {
    const Outflows<const double*>& flows = splitting_.outflows;
    return flows.west[i] + flows.east[i] + flows.south[i] + flows.north[i];
  }

  // Entries that fall outside the matrix land in the band's unused corners.
  void add(Index k, Index offset, double value) { matrix_.diagonal(offset)[k] += value; }

  // Adds to column k the local part's response to a change at unknown k + shift.
  void add_local(Index k, Index shift, double weight) {
    const Index i = node(k + shift);
    add(k, shift - 1, -weight * along_.backward_flow[i]);
    add(k, shift, weight * diagonal(i));
    add(k, shift + 1, -weight * along_.forward_flow[i]);
  }

  void add_shares(Index k) {
    for (const Index side : {-1, 1}) {
      if (is_distributed(k + side)) add_local(k, side, -along_.share);
      if (is_distributed(k, side)) add(k, 0, across_.share * flow_from(k, side));
    }
  }

  // Into the current line, from the line on one side.
  [[nodiscard]] double flow_from(Index k, Index side) const {
    return (side < 0 ? across_.forward_flow : across_.backward_flow)[node(k, side)];
  }

  void add_film(Index k, bool distributed) {
    const double* centre = splitting_.film_response + (distributed ? 13 : 4);
    for (Index offset = -1; offset <= 1; ++offset) {
      const double* carrier = splitting_.carrier + node(k + offset);
      if (sweep_.along_y) {
        add(k, offset, carrier[0] * centre[3 * offset] - carrier[-1] * centre[3 * offset - 1]);
      } else {
        add(k, offset, carrier[0] * centre[offset]);
        add(k, offset + 1, -carrier[0] * centre[offset]);
      }
    }
  }

  void assemble(const double* defect, bool follows_a_line) {
    std::fill_n(matrix_.diagonal(-2), 5 * rhs_.size(), 0.0);
    any_distributed_ = false;
    for (Index k = 0; k < rhs_.size(); ++k) {
      const bool distributed = is_distributed(k);
      any_distributed_ = any_distributed_ || distributed;
      add_local(k, 0, 1);
      if (distributed) add_shares(k);
      if (splitting_.carrier != nullptr) add_film(k, distributed);
      rhs_[k] = defect[node(k)];
      if (follows_a_line) rhs_[k] += flow_from(k, sweep_.backward ? 1 : -1) * applied_[k];
      // A ghost change says little about the true one, which the caller projects instead.
      lower_[k] = least_change_ == nullptr || distributed ? -infinity : least_change_[node(k)];
    }
  }

  bool solve(const AqifOptions& options) {
    BandView band = matrix_.view();
    if (!any_distributed_ && splitting_.carrier == nullptr)
      band = {band.diagonal(-1), band.n, 1, 1, band.stride};
    try {
      if (least_change_ == nullptr) {
        aqif_solve(band, rhs_.data(), ghost_.data(), 1, options);
        return true;
      }
      const Lcp problem{band, rhs_.data(), {lower_.data(), 1}, {&infinity, 0}};
      return paqif_solve(problem, unchanged_.data(), ghost_.data(), LcpMethod::exact, options)
          .converged;
    } catch (const SingularMatrixError&) {
      return false;
    } catch (const std::invalid_argument&) {
      return false;  // the iterate has overflowed
    }
  }

  void apply(double* change) {
    for (Index k = 0; k < rhs_.size(); ++k) {
      const bool distributed = is_distributed(k);
      const double own = (distributed ? sweep_.distributed_omega : sweep_.plain_omega) * ghost_[k];
      change[node(k)] += own;
      applied_[k] = distributed ? 0 : own;
      if (!distributed) continue;
      for (const Index side : {-1, 1}) {
        if (is_distributed(k + side)) change[node(k + side)] -= along_.share * own;
        if (is_distributed(k, side)) change[node(k, side)] -= across_.share * own;
      }
    }
  }

  Splitting splitting_;
  Sweep sweep_;
  Direction along_, across_;
  const double* least_change_;
  Index line_ = 0;
  bool any_distributed_ = false;
  BandMatrix matrix_;
  Buffer<double> rhs_, lower_, ghost_, unchanged_;
  Buffer<double> applied_;  // the changes of the line before that count at once
};

}  // namespace

bool line_sweep(const Grid& grid, const Splitting& splitting, const Sweep& sweep,
                const double* defect, const double* least_change, double* change, int threads) {
  std::fill_n(change, grid.size(), 0.0);
  return Sweeper(grid, splitting, sweep, least_change).run(defect, change, threads);
}

}  // namespace ehlcore
