#include "kernels/cuda/device.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <string_view>
#include <utility>

#include "kernels/cuda/discovery.hpp"
#include "src/base/host_memory.hpp"

namespace kperc::gpu {

void check(cudaError_t status, const char* call, const char* file, int line) {
  if (status == cudaSuccess) return;
  // Otherwise the next caller of Thrust would be blamed for it.
  static_cast<void>(cudaGetLastError());
  const std::string_view text = call;
  const std::string_view path = file;
  throw Error(fmt::format("the GPU failed: {} ({} from {} at {}:{})", cudaGetErrorString(status),
                          cudaGetErrorName(status), text.substr(0, text.find('(')),
                          path.substr(path.rfind('/') + 1), line));
}

Event make_event(bool timed) {
  cudaEvent_t event = nullptr;
  KPERC_CUDA_CHECK(
      cudaEventCreateWithFlags(&event, timed ? cudaEventDefault : cudaEventDisableTiming));
  return Event(event);
}

Device::Device(int ordinal, std::uint64_t max_memory)
    : ordinal_(ordinal),
      limit_(max_memory == 0 ? std::numeric_limits<std::uint64_t>::max() : max_memory) {
  const cudaDeviceProp properties = open_device(ordinal);
  description_ = fmt::format("{} (sm_{}{}, {} multiprocessors, {})", properties.name,
                             properties.major, properties.minor, properties.multiProcessorCount,
                             format_bytes(static_cast<double>(properties.totalGlobalMem)));
  multiprocessors_ = properties.multiProcessorCount;
  resident_threads_ = std::uint64_t{multiprocessors_} * kResidentBlocks * kBlockThreads;
  cudaStream_t created = nullptr;
  KPERC_CUDA_CHECK(cudaStreamCreateWithFlags(&created, cudaStreamNonBlocking));
  stream_.reset(created);
}

void Device::activate() const { KPERC_CUDA_CHECK(cudaSetDevice(ordinal_)); }

std::uint32_t Device::resident_blocks(const void* kernel) {
  std::uint32_t& blocks = resident_blocks_[kernel];
  if (blocks == 0) {
    int each = 0;
    KPERC_CUDA_CHECK(
        cudaOccupancyMaxActiveBlocksPerMultiprocessor(&each, kernel, kBlockThreads, 0));
    blocks = each * multiprocessors_;
  }
  return blocks;
}

void* Device::allocate(std::uint64_t bytes) {
  if (bytes == 0) return nullptr;
  const auto needed = [&] { return format_bytes(static_cast<double>(held_ + bytes)); };
  if (bytes > limit_ - held_) {
    throw OutOfDeviceMemory(
        fmt::format("this job needs at least {} of GPU memory, and the memory limit is {}",
                    needed(), format_bytes(static_cast<double>(limit_))));
  }
  void* memory = nullptr;
  const cudaError_t status = cudaMalloc(&memory, bytes);
  if (status == cudaErrorMemoryAllocation) {
    static_cast<void>(cudaGetLastError());
    throw OutOfDeviceMemory(
        fmt::format("this job needs at least {} of GPU memory, and that much is not free on {}",
                    needed(), description_));
  }
  check(status, "cudaMalloc", __FILE__, __LINE__);
  held_ += bytes;
  peak_ = std::max(peak_, held_);
  return memory;
}

void Device::release(void* memory, std::uint64_t bytes) noexcept {
  drain();
  static_cast<void>(cudaFree(memory));
  held_ -= bytes;
}

std::uint64_t Device::available_bytes() const {
  std::size_t free_bytes = 0;
  std::size_t total_bytes = 0;
  KPERC_CUDA_CHECK(cudaMemGetInfo(&free_bytes, &total_bytes));
  return std::min<std::uint64_t>(limit_ - held_, free_bytes - free_bytes / 16);
}

std::uint64_t Device::take_peak_bytes() { return std::exchange(peak_, held_); }

void Device::wait() const { KPERC_CUDA_CHECK(cudaStreamSynchronize(stream())); }

void Device::drain() const noexcept {
  static_cast<void>(cudaStreamSynchronize(stream()));
  // CUB would take an error that is left behind for its own.
  static_cast<void>(cudaGetLastError());
}

void Device::copy(void* to, const void* from, std::uint64_t bytes, cudaMemcpyKind direction) const {
  if (bytes > 0) KPERC_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, direction, stream()));
}

}  // namespace kperc::gpu
