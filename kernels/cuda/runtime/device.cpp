#include "kernels/cuda/runtime/device.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>
#include <limits>
#include <string_view>
#include <thread>
#include <utility>

#include "kernels/cuda/runtime/discovery.hpp"
#include "kernels/gpu_bandwidth.hpp"
#include "src/base/host_memory.hpp"

namespace kperc::gpu {
namespace {

// More than one instance uses and releases.
constexpr std::size_t kMostIdleBlocks = 48;
constexpr std::uint64_t kStageBytes = 4 << 20;

}  // namespace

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
  watchdog_ = has_watchdog(ordinal);
  signals_ = make_pinned<Signals>(1);
  signals_[0] = {};
  reached_ = make_event(false);
  idle_.reserve(kMostIdleBlocks);
}

Device::~Device() {
  static_cast<void>(cudaSetDevice(ordinal_));
  trim();
  drain();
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

void Device::launch(const char* stage, const void* kernel, std::uint64_t threads, bool cooperative,
                    void** arguments) {
  for (;;) {
    const auto blocks = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(
        ceil_div<std::uint64_t>(threads, kBlockThreads), 1, resident_blocks(kernel)));
    const cudaError_t status =
        cooperative
            ? cudaLaunchCooperativeKernel(kernel, blocks, kBlockThreads, arguments, 0, stream())
            : cudaLaunchKernel(kernel, blocks, kBlockThreads, arguments, 0, stream());
    if (status != cudaErrorCooperativeLaunchTooLarge || blocks == 1)
      return check(status, stage, __FILE__, __LINE__);
    // A GPU that is shared may hold fewer blocks than its occupancy says.
    static_cast<void>(cudaGetLastError());
    resident_blocks_[kernel] = blocks - ceil_div(blocks, 8U);
  }
}

void* Device::allocate(std::uint64_t bytes) {
  if (bytes == 0) return nullptr;
  auto best = idle_.end();
  for (auto block = idle_.begin(); block != idle_.end(); ++block) {
    if (block->bytes < bytes || block->bytes > bytes + bytes / 8) continue;
    if (best == idle_.end() || block->bytes < best->bytes) best = block;
  }
  if (best != idle_.end()) {
    const Block block = *best;
    in_use_.emplace(block.memory, block.bytes);
    idle_.erase(best);
    return block.memory;
  }
  void* memory = allocate_new(bytes);
  if (memory == nullptr && !idle_.empty()) {
    trim();
    memory = allocate_new(bytes);
  }
  if (memory != nullptr) return memory;
  const std::string needed = format_bytes(static_cast<double>(held_ + bytes));
  throw OutOfDeviceMemory(
      bytes > limit_ - held_
          ? fmt::format("this job needs at least {} of GPU memory, and the memory limit is {}",
                        needed, format_bytes(static_cast<double>(limit_)))
          : fmt::format("this job needs at least {} of GPU memory, and that much is not free on {}",
                        needed, description_));
}

void* Device::allocate_new(std::uint64_t bytes) {
  if (bytes > limit_ - held_) return nullptr;
  if (bytes > cuda_free_bytes(ordinal_)) trim();
  void* memory = nullptr;
  const cudaError_t status = cudaMalloc(&memory, bytes);
  if (status == cudaErrorMemoryAllocation) {
    static_cast<void>(cudaGetLastError());
    return nullptr;
  }
  check(status, "cudaMalloc", __FILE__, __LINE__);
  in_use_.emplace(memory, bytes);
  held_ += bytes;
  peak_ = std::max(peak_, held_);
  return memory;
}

void Device::release(void* memory) noexcept {
  if (idle_.size() == kMostIdleBlocks) free_oldest_idle();
  idle_.push_back({memory, in_use_.extract(memory).mapped()});
}

void Device::trim() noexcept {
  while (!idle_.empty()) free_oldest_idle();
}

// cudaFree itself waits for the work that may still use the memory.
void Device::free_oldest_idle() noexcept {
  static_cast<void>(cudaFree(idle_.front().memory));
  held_ -= idle_.front().bytes;
  idle_.erase(idle_.begin());
}

std::uint64_t Device::available_bytes() const {
  std::uint64_t idle = 0;
  for (const Block& block : idle_) idle += block.bytes;
  const std::uint64_t unused = cuda_free_bytes(ordinal_) + idle;
  return std::min<std::uint64_t>(limit_ - (held_ - idle), unused - unused / 16);
}

void Device::set_stop(bool stop) { std::atomic_ref(signals_[0].stop).store(stop ? 1 : 0); }

bool Device::kernel_paused() {
  if (!watchdog_) return false;
  wait();
  const bool paused = std::exchange(signals_[0].paused, 0) != 0;
  if (paused && stop_ != nullptr && *stop_) throw Interrupted();
  return paused;
}

std::uint64_t Device::take_peak_bytes() { return std::exchange(peak_, held_); }

void Device::wait_unless_stopped() {
  // The runtime's own wait would spin too, but could not be interrupted.
  if (stop_ != nullptr) KPERC_CUDA_CHECK(cudaEventRecord(reached_.get(), stream()));
  while (stop_ != nullptr && cudaEventQuery(reached_.get()) == cudaErrorNotReady) {
    // "Not ready" may be kept as the last error, which Thrust would later take for its own.
    static_cast<void>(cudaGetLastError());
    if (*stop_) throw Interrupted();
    std::this_thread::yield();
  }
}

void Device::wait() {
  KPERC_CUDA_CHECK(cudaStreamSynchronize(stream()));
  stages_[0].used = 0;
}

// An asynchronous copy may read pageable memory after it has returned.
void Device::stage_and_copy(void* to, const void* from, std::uint64_t bytes) {
  for (std::uint64_t done = 0; done < bytes;) {
    Stage& stage = stages_[0];
    if (stage.used == kStageBytes) {
      KPERC_CUDA_CHECK(cudaEventRecord(stage.emptied.get(), stream()));
      std::swap(stage, stages_[1]);
      if (stage.used != 0) KPERC_CUDA_CHECK(cudaEventSynchronize(stage.emptied.get()));
      stage.used = 0;
    }
    if (!stage.memory) stage = {make_pinned<char>(kStageBytes), 0, make_event(false)};
    const std::uint64_t piece = std::min(bytes - done, kStageBytes - stage.used);
    copy(static_cast<char*>(to) + done,
         std::memcpy(&stage.memory[stage.used], static_cast<const char*>(from) + done, piece),
         piece, cudaMemcpyHostToDevice);
    stage.used += piece;
    done += piece;
  }
}

void Device::drain() const noexcept {
  static_cast<void>(cudaStreamSynchronize(stream()));
  signals_[0].paused = 0;
  // CUB would take an error that is left behind for its own.
  static_cast<void>(cudaGetLastError());
}

void Device::copy(void* to, const void* from, std::uint64_t bytes, cudaMemcpyKind direction) const {
  if (bytes > 0) KPERC_CUDA_CHECK(cudaMemcpyAsync(to, from, bytes, direction, stream()));
}

}  // namespace kperc::gpu
