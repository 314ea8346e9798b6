// One GPU, its stream, and owners for what the CUDA runtime hands out.
#pragma once

#include <cuda_runtime_api.h>

#include <array>
#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "kernels/backend.hpp"
#include "kernels/cuda/runtime/control.hpp"

#define KPERC_CUDA_CHECK(call) ::kperc::gpu::check((call), #call, __FILE__, __LINE__)

namespace kperc::gpu {

// Throws an `Error` that names the cause and the call.
void check(cudaError_t status, const char* call, const char* file, int line);

// Releasing fails only after an earlier error, which was thrown, so destructors ignore the status.
template <auto kRelease>
struct Release {
  template <class T>
  void operator()(T* handle) const {
    static_cast<void>(kRelease(handle));
  }
};

using Event = std::unique_ptr<std::remove_pointer_t<cudaEvent_t>, Release<cudaEventDestroy>>;
Event make_event(bool timed);

// Page-locked host memory, which the GPU reaches at the same address.
template <class T>
using Pinned = std::unique_ptr<T[], Release<cudaFreeHost>>;

template <class T>
Pinned<T> make_pinned(std::size_t count) {
  void* memory = nullptr;
  KPERC_CUDA_CHECK(cudaHostAlloc(&memory, count * sizeof(T), cudaHostAllocMapped));
  return Pinned<T>(static_cast<T*>(memory));
}

class Device {
 public:
  // `max_memory` is zero for whatever is free. Throws why the GPU cannot be used.
  Device(int ordinal, std::uint64_t max_memory);
  Device(const Device&) = delete;
  Device& operator=(const Device&) = delete;
  ~Device();

  // The runtime's current device belongs to the calling thread, so every entry point sets it.
  void activate() const;

  [[nodiscard]] const std::string& description() const { return description_; }
  [[nodiscard]] cudaStream_t stream() const { return stream_.get(); }
  [[nodiscard]] std::uint64_t resident_threads() const { return resident_threads_; }
  // The largest grid of `kernel` whose blocks all run at once.
  std::uint32_t resident_blocks(const void* kernel);
  // Queues `kernel` on at most that grid. `stage` is what errors call it.
  void launch(const char* stage, const void* kernel, std::uint64_t threads, bool cooperative,
              void** arguments);

  // Throws `OutOfDeviceMemory` when the GPU or the limit has no room.
  void* allocate(std::uint64_t bytes);
  // Keeps the memory for a later `allocate`. Queued work may still use it, since there is only one
  // stream.
  void release(void* memory) noexcept;
  // Gives what is kept back to the driver.
  void trim() noexcept;
  // What more may be allocated, leaving the driver some room.
  [[nodiscard]] std::uint64_t available_bytes() const;
  std::uint64_t take_peak_bytes();

  // These five are queued on the stream. The first has read `from` when it returns; the second is
  // for page-locked memory that stays as it is until the next wait.
  template <class T>
  void upload(Array<T> to, const void* from) {
    stage_and_copy(to.data, from, to.size * sizeof(T));
  }
  template <class T>
  void upload_pinned(Array<T> to, const void* from) {
    copy(to.data, from, to.size * sizeof(T), cudaMemcpyHostToDevice);
  }
  template <class T>
  void download(T* to, Array<T> from) {
    copy(to, from.data, from.size * sizeof(T), cudaMemcpyDeviceToHost);
  }
  template <class T>
  void duplicate(Array<T> to, Array<T> from) {
    copy(to.data, from.data, from.size * sizeof(T), cudaMemcpyDeviceToDevice);
  }
  template <class T>
  void zero(Array<T> array) {
    if (array.size == 0) return;
    KPERC_CUDA_CHECK(cudaMemsetAsync(array.data, 0, array.size * sizeof(T), stream()));
  }

  [[nodiscard]] Control control(Words round_words) const {
    return {round_words, work_, signals_.get(), watchdog_};
  }
  // Where kernels count their work from now on.
  void count_work_in(Array<Wide> work) { work_ = work; }
  // While this is set, kernels end early.
  void set_stop(bool stop);
  // Whether the last kernel left work for another launch. Waits for it if there is a watchdog.
  bool kernel_paused();
  // While not null, a pause throws `Interrupted` once this has turned true.
  void watch(const std::atomic<bool>* stop) { stop_ = stop; }

  void wait();
  // Before a `wait` that may be long. Throws `Interrupted` once what is watched has turned true.
  void wait_unless_stopped();
  // Waits without throwing, for clean-up.
  void drain() const noexcept;

 private:
  struct Block {
    void* memory;
    std::uint64_t bytes;
  };

  // Page-locked memory that uploads pass through.
  struct Stage {
    Pinned<char> memory;
    std::uint64_t used = 0;
    Event emptied;
  };

  void stage_and_copy(void* to, const void* from, std::uint64_t bytes);
  // Null when there is no room.
  void* allocate_new(std::uint64_t bytes);
  void free_oldest_idle() noexcept;
  void copy(void* to, const void* from, std::uint64_t bytes, cudaMemcpyKind direction) const;

  int ordinal_;
  std::uint64_t limit_;
  // In use and idle.
  std::uint64_t held_ = 0;
  std::map<void*, std::uint64_t> in_use_;
  std::vector<Block> idle_;
  std::uint64_t peak_ = 0;
  std::string description_;
  std::uint32_t multiprocessors_ = 0;
  std::uint64_t resident_threads_ = 0;
  bool watchdog_ = false;
  Array<Wide> work_;
  Pinned<Signals> signals_;
  const std::atomic<bool>* stop_ = nullptr;
  std::map<const void*, std::uint32_t> resident_blocks_;
  // The first is being filled.
  std::array<Stage, 2> stages_;
  Event reached_;
  std::unique_ptr<std::remove_pointer_t<cudaStream_t>, Release<cudaStreamDestroy>> stream_;
};

// Device memory, which must not outlive its `Device`.
template <class T = std::uint32_t>
class Buffer {
 public:
  Buffer() = default;
  Buffer(Device& device, std::uint64_t count)
      : memory_(static_cast<T*>(device.allocate(count * sizeof(T))), {&device, count}) {}
  Buffer(Device& device, std::span<const T> values) : Buffer(device, values.size()) {
    device.upload(view(), values.data());
  }

  [[nodiscard]] Array<T> view() const { return {memory_.get(), memory_.get_deleter().count}; }

 private:
  struct Return {
    Device* device;
    std::uint64_t count;
    void operator()(T* memory) const { device->release(memory); }
  };
  std::unique_ptr<T, Return> memory_{nullptr, {nullptr, 0}};
};

}  // namespace kperc::gpu
