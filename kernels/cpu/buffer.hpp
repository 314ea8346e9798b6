#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

namespace kperc::cpu {

// Aligned to a cache line, and on huge pages when large, since random reads otherwise spend their
// time in page walks. Release it with `std::free`.
void* allocate_aligned(std::size_t bytes);

// For a loop that runs through one array while it reads at random in another. Those reads keep the
// processor's own prefetching from running far enough ahead.
[[gnu::always_inline]] inline void prefetch_onwards(const void* place,
                                                    std::ptrdiff_t direction = 1) {
  constexpr std::ptrdiff_t kBytesAhead = 2048;
  __builtin_prefetch(static_cast<const char*>(place) + direction * kBytesAhead);
}

// An uninitialised array. Pages that are never written take no memory.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t count)
      : data_(static_cast<T*>(allocate_aligned(count * sizeof(T)))) {}

  [[nodiscard]] T* data() const { return data_.get(); }
  T& operator[](std::size_t index) const { return data_.get()[index]; }
  explicit operator bool() const { return data_ != nullptr; }

 private:
  struct Free {
    void operator()(T* data) const { std::free(data); }
  };
  std::unique_ptr<T, Free> data_;
};

// A `Buffer` that is kept from one use to the next, and grows when it must.
template <class T>
class GrowingBuffer {
 public:
  // What it held is lost if it grows.
  T* room_for(std::size_t count) {
    if (count > capacity_ || !buffer_) {
      buffer_ = {};
      // A little more, for the next graph of nearly this size.
      capacity_ = count + count / 16;
      buffer_ = Buffer<T>(capacity_);
    }
    return buffer_.data();
  }
  [[nodiscard]] T* data() const { return buffer_.data(); }

 private:
  Buffer<T> buffer_;
  std::size_t capacity_ = 0;
};

}  // namespace kperc::cpu
