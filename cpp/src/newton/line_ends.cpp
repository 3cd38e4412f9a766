#include "newton/line_ends.hpp"

#include <algorithm>

namespace ehlcore {

LineEnds::LineEnds(std::vector<float> corners, const Chain& chain)
    : lines_(std::ssize(corners) / 4), chain_(chain), children_(chain.children()) {
  if (chain.rank() == 0 && chain.is_distributed()) {
    twin_ = children_.back();
    children_.pop_back();
  } else if (chain.parent() == 0 && chain.subtree_end(chain.rank()) == chain.size()) {
    twin_ = 0;
  }
  std::vector<float> right(corners.size());
  for (const int child : children_) {
    chain.receive(right.data(), 4 * lines_, child);
    for (Index k = 0; k < lines_; ++k) {
      const auto own = [&](Index entry) -> float& { return corners[entry * lines_ + k]; };
      const auto other = [&](Index entry) { return right[entry * lines_ + k]; };
      const Joint joint{1 / (own(3) + other(0)), own(2), other(1), own(1), other(2)};
      own(0) -= joint.to_left * joint.inverse * joint.from_left;
      own(1) = -joint.to_left * joint.inverse * joint.from_right;
      own(2) = -joint.to_right * joint.inverse * joint.from_left;
      own(3) = other(3) - joint.to_right * joint.inverse * joint.from_right;
      joints_.push_back(joint);
    }
  }
  if (twin_ == Communicator::nobody) {
    chain.send(corners.data(), 4 * lines_, chain.parent());
    return;
  }
  const float* own = corners.data() + (twin_ == 0 ? 0 : 3 * lines_);
  middle_inverses_.resize(lines_);
  chain.exchange(own, lines_, twin_, middle_inverses_.data(), lines_, twin_);
  for (Index k = 0; k < lines_; ++k) middle_inverses_[k] = 1 / (own[k] + middle_inverses_[k]);
}

void LineEnds::meet(float* ends) const {
  float *inner = twin_ == 0 ? ends : ends + lines_, *outer = twin_ == 0 ? ends + lines_ : ends;
  chain_.exchange(inner, lines_, twin_, outer, lines_, twin_);
  for (Index k = 0; k < lines_; ++k) {
    inner[k] = middle_inverses_[k] * (inner[k] + outer[k]);
    outer[k] = 0;
  }
}

void LineEnds::solve(float* ends) const {
  float* first = ends;
  float* last = ends + lines_;
  std::vector<float> message(2 * lines_), middles(joints_.size());
  for (Index c = 0; c < std::ssize(children_); ++c) {
    chain_.receive(message.data(), 2 * lines_, children_[c]);
    for (Index k = 0; k < lines_; ++k) {
      const Joint& joint = joints_[c * lines_ + k];
      const float middle = middles[c * lines_ + k] = joint.inverse * (last[k] + message[k]);
      first[k] -= joint.to_left * middle;
      last[k] = message[lines_ + k] - joint.to_right * middle;
    }
  }
  if (twin_ == Communicator::nobody) {
    std::copy_n(ends, 2 * lines_, message.begin());
    std::fill_n(ends, 2 * lines_, 0.0F);
    chain_.exchange(message.data(), 2 * lines_, chain_.parent(), ends, 2 * lines_, chain_.parent());
  } else {
    meet(ends);
  }
  for (Index c = std::ssize(children_) - 1; c >= 0; --c) {
    for (Index k = 0; k < lines_; ++k) {
      const Joint& joint = joints_[c * lines_ + k];
      message[lines_ + k] = last[k];
      message[k] = last[k] = middles[c * lines_ + k] - joint.inverse * (joint.from_left * first[k] +
                                                                        joint.from_right * last[k]);
    }
    chain_.send(message.data(), 2 * lines_, children_[c]);
  }
}

}  // namespace ehlcore
