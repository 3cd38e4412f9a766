#pragma once

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <memory>

#include "ehlcore/band.hpp"

namespace ehlcore {

struct ReleaseAligned {
  std::size_t alignment = 0;
  void operator()(void* memory) const;
};
using AlignedMemory = std::unique_ptr<void, ReleaseAligned>;

/// Aligned for any SIMD width; large blocks ask for huge pages, which fault far less often.
AlignedMemory allocate_aligned(std::size_t bytes);

/// An aligned array which, unlike std::vector, is not written to until it is used.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(Index size)
      : memory_(allocate_aligned(static_cast<std::size_t>(size) * sizeof(T))), size_(size) {}
  Buffer(Index size, T value) : Buffer(size) { std::fill_n(data(), size, value); }

  [[nodiscard]] Index size() const { return size_; }
  T* data() { return static_cast<T*>(memory_.get()); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(memory_.get()); }
  T& operator[](Index i) { return data()[i]; }
  const T& operator[](Index i) const { return data()[i]; }

 private:
  AlignedMemory memory_;
  Index size_ = 0;
};

/// Working memory for one task, taken from a block that its thread keeps between tasks.
class Scratch {
 public:
  explicit Scratch(Index doubles);
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  double* data() { return buffer_.data(); }

 private:
  Buffer<double> buffer_;
};

/// Working memory for an object's const methods. A caller that finds it in use gets its own.
template <class T>
class SharedWorkspace {
 public:
  class Loan {
   public:
    explicit Loan(const SharedWorkspace& owner)
        : owner_(owner), first_(!owner.lent_.exchange(true)) {
      if (!first_) own_ = Buffer<T>(owner.buffer_.size());
    }
    ~Loan() {
      if (first_) owner_.lent_ = false;
    }
    Loan(const Loan&) = delete;
    Loan& operator=(const Loan&) = delete;

    T* data() { return first_ ? owner_.buffer_.data() : own_.data(); }

   private:
    const SharedWorkspace& owner_;
    bool first_;
    Buffer<T> own_;
  };

  explicit SharedWorkspace(Index size) : buffer_(size) {}
  Loan borrow() const { return Loan(*this); }

 private:
  mutable Buffer<T> buffer_;
  mutable std::atomic<bool> lent_ = false;
};

}  // namespace ehlcore
