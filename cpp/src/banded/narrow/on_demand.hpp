#pragma once

#include <atomic>
#include <memory>

namespace ehlcore {

/// A value that is made when it is first asked for. Threads that ask at once each make one, and all
/// get the first. So there is no lock for a fork or a signal handler to find taken.
template <class T>
class OnDemand {
 public:
  OnDemand() = default;
  ~OnDemand() { delete value_.load(); }
  OnDemand(const OnDemand&) = delete;
  OnDemand& operator=(const OnDemand&) = delete;

  template <class... Arguments>
  const T& get(const Arguments&... arguments) const {
    const T* known = value_.load();
    if (known != nullptr) return *known;
    auto made = std::make_unique<const T>(arguments...);
    return value_.compare_exchange_strong(known, made.get()) ? *made.release() : *known;
  }

 private:
  mutable std::atomic<const T*> value_ = nullptr;
};

}  // namespace ehlcore
