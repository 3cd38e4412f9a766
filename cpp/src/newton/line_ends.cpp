#include "newton/line_ends.hpp"

#include <algorithm>

namespace ehlcore {

LineEnds::LineEnds(std::vector<float> corners, const Chain& chain)
    : lines_(std::ssize(corners) / 4), chain_(chain), children_(chain.children()) {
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
  chain.send(corners.data(), 4 * lines_, chain.parent());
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
  std::copy_n(ends, 2 * lines_, message.begin());
  std::fill_n(ends, 2 * lines_, 0.0F);
  chain_.exchange(message.data(), 2 * lines_, chain_.parent(), ends, 2 * lines_, chain_.parent());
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
