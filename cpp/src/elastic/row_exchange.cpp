#include "elastic/row_exchange.hpp"

#include <stdexcept>
#include <utility>

namespace ehlcore {

RowExchange::RowExchange(Slabs slabs, Index groups, Index lanes)
    : slabs_(std::move(slabs)), groups_(groups), lanes_(lanes) {
  const Chain& chain = slabs_.chain;
  if (!chain.is_distributed()) return;
  const auto width = static_cast<double>(lanes);
  if (chain.max(width) != -chain.max(-width)) {
    throw std::invalid_argument(
        "the ranks use different instruction sets; set EHLCORE_ISA to one that all have");
  }
  const Index ghosts = (Slabs::ghosts_before + Slabs::ghosts_after) * chain.size();
  by_columns_ = Buffer<double>(groups * slabs_.held() * lanes);
  arrived_ = Buffer<double>(own_groups() * slabs_.total() * lanes);
  leaving_ = Buffer<double>(own_groups() * (slabs_.total() + ghosts) * lanes);
}

void RowExchange::to_rows() {
  std::vector<Index> out, in;
  for (int r = 0; r < slabs_.chain.size(); ++r) {
    out.push_back(groups_of(r) * own_columns() * lanes_);
    in.push_back(own_groups() * (slabs_.starts[r + 1] - slabs_.starts[r]) * lanes_);
  }
  slabs_.chain.communicator()->all_to_all(by_columns_.data(), out, arrived_.data(), in);
}

void RowExchange::read(Index group, double* row) const {
  for (int r = 0; r < slabs_.chain.size(); ++r) {
    const Index start = slabs_.starts[r] * lanes_, length = slabs_.starts[r + 1] * lanes_ - start;
    std::copy_n(arrived_.data() + own_groups() * start + group * length, length, row + start);
  }
}

void RowExchange::write(Index group, const double* row) {
  double* block = leaving_.data();
  for (int r = 0; r < slabs_.chain.size(); ++r) {
    const Index length = (slabs_.held_end(r) - slabs_.held_begin(r)) * lanes_;
    std::copy_n(row + slabs_.held_begin(r) * lanes_, length, block + group * length);
    block += own_groups() * length;
  }
}

void RowExchange::to_columns() {
  std::vector<Index> out, in;
  for (int r = 0; r < slabs_.chain.size(); ++r) {
    out.push_back(own_groups() * (slabs_.held_end(r) - slabs_.held_begin(r)) * lanes_);
    in.push_back(groups_of(r) * slabs_.held() * lanes_);
  }
  slabs_.chain.communicator()->all_to_all(leaving_.data(), out, by_columns_.data(), in);
}

}  // namespace ehlcore
