#include <thrust/scan.h>
#include <thrust/system/cuda/execution_policy.h>
#include <thrust/system_error.h>

#include <bit>
#include <cub/device/device_radix_sort.cuh>

#include "kernels/cuda/runtime/primitives.hpp"

namespace kperc::gpu {
namespace {

// Makes Thrust's temporary storage count towards the memory limit.
struct ThrustAllocator {
  using value_type = char;

  char* allocate(std::ptrdiff_t bytes) { return static_cast<char*>(device->allocate(bytes)); }
  void deallocate(char* memory, std::size_t /*bytes*/) { device->release(memory); }

  Device* device;
};

struct Chain {
  __host__ __device__ Wide operator()(Wide first, Wide second) const {
    const auto after = [&](std::uint32_t start) {
      return (start & ~1U) + static_cast<std::uint32_t>(second >> start % 2 * 32);
    };
    return Wide{after(first >> 32)} << 32 | after(first);
  }
};

struct Larger {
  __host__ __device__ std::uint32_t operator()(std::uint32_t a, std::uint32_t b) const {
    return a < b ? b : a;
  }
};

// Gives `call` a policy that queues Thrust's work on the device's stream, without waiting.
template <class Call>
void with_thrust(Device& device, Call call) {
  ThrustAllocator allocator{&device};
  try {
    call(thrust::cuda::par_nosync(allocator).on(device.stream()));
  } catch (const thrust::system_error& error) {
    throw Error(std::string("the GPU failed: ") + error.what());
  }
}

}  // namespace

void sort_by_key(Device& device, Words keys, Words values, std::uint32_t top_key) {
  if (keys.size == 0) return;
  const Buffer<> other_keys(device, keys.size);
  const Buffer<> other_values(device, keys.size);
  cub::DoubleBuffer<std::uint32_t> key_buffers(keys.data, other_keys.view().data);
  cub::DoubleBuffer<std::uint32_t> value_buffers(values.data, other_values.view().data);
  std::size_t bytes = 0;
  const auto sort = [&](void* storage) {
    KPERC_CUDA_CHECK(cub::DeviceRadixSort::SortPairs(storage, bytes, key_buffers, value_buffers,
                                                     static_cast<std::uint32_t>(keys.size), 0,
                                                     std::bit_width(top_key | 1), device.stream()));
  };
  sort(nullptr);
  sort(Buffer<char>(device, bytes).view().data);
  if (key_buffers.Current() != keys.data) device.duplicate(keys, other_keys.view());
  if (value_buffers.Current() != values.data) device.duplicate(values, other_values.view());
}

void chain_passages(Device& device, Array<Wide> passages) {
  with_thrust(device, [&](auto policy) {
    thrust::inclusive_scan(policy, passages.data, passages.data + passages.size, passages.data,
                           Chain{});
  });
}

void running_maximum(Device& device, Words values) {
  with_thrust(device, [&](auto policy) {
    thrust::inclusive_scan(policy, values.data, values.data + values.size, values.data, Larger{});
  });
}

void exclusive_sum(Device& device, Words values) {
  with_thrust(device, [&](auto policy) {
    thrust::exclusive_scan(policy, values.data, values.data + values.size, values.data);
  });
}

}  // namespace kperc::gpu
