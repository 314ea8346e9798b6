// The part of the CUDA runtime that kperc, Thrust and CUB call.
#include <cstring>
#include <utility>

#include "tests/ptx/driver.hpp"

namespace kperc::ptx {
namespace {

struct Configuration {
  dim3 grid;
  dim3 block;
  size_t shared;
  cudaStream_t stream;
};
thread_local std::vector<Configuration> configurations;
thread_local cudaError_t last_error = cudaSuccess;
thread_local int current_device = 0;

// Every call that touches the GPUs goes through this.
template <class Work>
cudaError_t call(Work work) {
  Driver& gpus = driver();
  const std::scoped_lock lock(gpus.mutex);
  cudaError_t status = cudaSuccess;
  try {
    status = work(gpus);
  } catch (const std::exception& fault) {
    gpus.report(fault.what());
    status = gpus.sticky_error;
  }
  if (status != cudaSuccess) last_error = status;
  return status;
}

cudaError_t start(const Launch& launch) {
  return call([&](Driver& gpus) { return gpus.launch(launch, current_device); });
}

char* reach(const void* pointer, size_t bytes, bool on_device) {
  const auto address = reinterpret_cast<Word>(pointer);
  if (on_device) return driver().heap.locate(address, bytes);
  if (Heap::on_device(address)) throw Fault("a device pointer is given as the host's");
  return static_cast<char*>(const_cast<void*>(pointer));
}

// A kind driver reads pageable memory at once, and has written it when the call returns. NVIDIA
// promises neither.
void queue_copy(Driver& gpus, CUstream_st& stream, void* to, const void* from, size_t bytes,
                cudaMemcpyKind kind) {
  const auto is_device = [&](const void* pointer, cudaMemcpyKind one_way) {
    if (kind == cudaMemcpyDefault) return Heap::on_device(reinterpret_cast<Word>(pointer));
    return kind == one_way || kind == cudaMemcpyDeviceToDevice;
  };
  const auto is_staged = [&](const void* pointer) {
    return !settings().unkind && !gpus.heap.is_page_locked(reinterpret_cast<Word>(pointer), bytes);
  };
  const bool to_device = is_device(to, cudaMemcpyHostToDevice);
  const bool from_device = is_device(from, cudaMemcpyDeviceToHost);
  if (to_device != from_device) counts().bus_bytes += bytes;
  std::vector<char> staged;
  if (!from_device && is_staged(from)) {
    const char* const source = reach(from, bytes, false);
    staged.assign(source, source + bytes);
  }
  stream.queue.emplace_back([=, staged = std::move(staged)] {
    if (driver().sticky_error != cudaSuccess) return;
    std::memcpy(reach(to, bytes, to_device),
                staged.empty() ? reach(from, bytes, from_device) : staged.data(), bytes);
  });
  if (!to_device && is_staged(to)) gpus.drain(stream);
}

std::optional<int> attribute_of(const Driver& gpus, cudaDeviceAttr attribute) {
  switch (attribute) {
    case cudaDevAttrMultiProcessorCount:
      return settings().multiprocessors;
    case cudaDevAttrComputeCapabilityMajor:
      return gpus.architecture() / 10;
    case cudaDevAttrComputeCapabilityMinor:
      return gpus.architecture() % 10;
    case cudaDevAttrMaxGridDimX:
      return 0x7fffffff;
    case cudaDevAttrMaxSharedMemoryPerBlock:
      return 48 << 10;
    case cudaDevAttrKernelExecTimeout:
      return settings().watchdog == 0 ? 0 : 1;
    // Kilohertz and bits, for 64 GB/s.
    case cudaDevAttrMemoryClockRate:
      return 1000000;
    case cudaDevAttrGlobalMemoryBusWidth:
      return 256;
    default:
      return std::nullopt;
  }
}

}  // namespace

// The names, and the names of the parameters, are NVIDIA's.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name, readability-named-parameter)
extern "C" {

// What nvcc's generated host code calls.

void** __cudaRegisterFatBinary(void* fatbin) { return static_cast<void**>(fatbin); }
void __cudaRegisterFatBinaryEnd(void**) {}
char __cudaInitModule(void**) { return 1; }
// A kernel that uses a device variable is refused when it is parsed.
void __cudaRegisterVar(void**, char*, char*, const char*, int, size_t, int, int) {}
void __cudaRegisterFunction(void** fatbin, const char* stub, char* name, const char*, int, uint3*,
                            uint3*, dim3*, dim3*, int*) {
  driver().add_function(stub, fatbin, name);
}
void __cudaUnregisterFatBinary(void** fatbin) { driver().write_all_counts(fatbin); }
unsigned __cudaPushCallConfiguration(dim3 grid, dim3 block, size_t shared, cudaStream_t stream) {
  configurations.push_back({grid, block, shared, stream});
  return 0;
}
cudaError_t __cudaPopCallConfiguration(dim3* grid, dim3* block, size_t* shared, void* stream) {
  const Configuration top = configurations.back();
  configurations.pop_back();
  *grid = top.grid;
  *block = top.block;
  *shared = top.shared;
  *static_cast<cudaStream_t*>(stream) = top.stream;
  return cudaSuccess;
}
cudaError_t __cudaGetKernel(void** kernel, const void* stub) {
  *kernel = const_cast<void*>(stub);
  return cudaSuccess;
}
cudaError_t __cudaLaunchKernel(void* kernel, dim3 grid, dim3 block, void** arguments, size_t shared,
                               cudaStream_t stream) {
  return start({kernel, grid, block, arguments, shared, stream});
}

// Kernels.

cudaError_t cudaLaunchKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                             size_t shared, cudaStream_t stream) {
  return start({stub, grid, block, arguments, shared, stream});
}
cudaError_t cudaLaunchKernelExC(const cudaLaunchConfig_t* launch, const void* stub,
                                void** arguments) {
  return start({stub, launch->gridDim, launch->blockDim, arguments, launch->dynamicSmemBytes,
                launch->stream});
}
cudaError_t cudaLaunchCooperativeKernel(const void* stub, dim3 grid, dim3 block, void** arguments,
                                        size_t shared, cudaStream_t stream) {
  return start({stub, grid, block, arguments, shared, stream, true});
}
cudaError_t cudaFuncGetAttributes(cudaFuncAttributes* attributes, const void* stub) {
  return call([&](Driver& gpus) { return gpus.describe(stub, *attributes); });
}
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessor(int* blocks, const void*, int threads,
                                                          size_t) {
  return call([&](Driver& gpus) {
    *blocks = gpus.blocks_per_multiprocessor(threads);
    return cudaSuccess;
  });
}
cudaError_t cudaOccupancyMaxActiveBlocksPerMultiprocessorWithFlags(int* blocks, const void* stub,
                                                                   int threads, size_t shared,
                                                                   unsigned) {
  return cudaOccupancyMaxActiveBlocksPerMultiprocessor(blocks, stub, threads, shared);
}

// Devices.

cudaError_t cudaDriverGetVersion(int* version) {
  *version = settings().driver_version;
  return cudaSuccess;
}
cudaError_t cudaGetDeviceCount(int* count) {
  if (settings().driver_version < CUDART_VERSION) return cudaErrorInsufficientDriver;
  *count = settings().devices;
  return *count == 0 ? cudaErrorNoDevice : cudaSuccess;
}
cudaError_t cudaGetDevice(int* device) {
  *device = current_device;
  return cudaSuccess;
}
cudaError_t cudaSetDevice(int device) {
  if (device < 0 || device >= settings().devices) return last_error = cudaErrorInvalidDevice;
  current_device = device;
  return cudaSuccess;
}
cudaError_t cudaDeviceSynchronize() {
  return call([](Driver& gpus) {
    ++counts().host_waits;
    gpus.drain_all();
    return gpus.sticky_error;
  });
}
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int) {
  return call([&](Driver& gpus) {
    *properties = {.name = "ptxrun"};
    properties->major = gpus.architecture() / 10;
    properties->minor = gpus.architecture() % 10;
    properties->multiProcessorCount = settings().multiprocessors;
    properties->maxThreadsPerMultiProcessor = gpus.threads_per_multiprocessor();
    properties->totalGlobalMem = settings().memory;
    properties->cooperativeLaunch = settings().cooperative_launch ? 1 : 0;
    return cudaSuccess;
  });
}
cudaError_t cudaDeviceGetAttribute(int* value, cudaDeviceAttr attribute, int) {
  return call([&](Driver& gpus) {
    const std::optional<int> known = attribute_of(gpus, attribute);
    if (!known) throw Fault("unknown attribute " + std::to_string(attribute));
    *value = *known;
    return cudaSuccess;
  });
}

// Errors.

cudaError_t cudaPeekAtLastError() { return last_error; }
cudaError_t cudaGetLastError() { return std::exchange(last_error, cudaSuccess); }
const char* cudaGetErrorName(cudaError_t error) {
  thread_local std::map<cudaError_t, std::string> names;
  return names.emplace(error, "cudaError " + std::to_string(error)).first->second.c_str();
}
const char* cudaGetErrorString(cudaError_t error) {
  if (error == cudaErrorLaunchFailure) return "launch failure";
  if (error == cudaErrorLaunchTimeout) return "the launch timed out";
  if (error == cudaErrorIllegalInstruction) return driver().fault_text.c_str();
  return cudaGetErrorName(error);
}

// Memory.

cudaError_t cudaMalloc(void** memory, size_t bytes) {
  *memory = nullptr;
  if (bytes == 0) return cudaSuccess;
  return call([&](Driver& gpus) {
    *memory = reinterpret_cast<void*>(gpus.heap.allocate(bytes, current_device));
    if (*memory == nullptr) {
      ++counts().failed_allocations;
      return cudaErrorMemoryAllocation;
    }
    ++counts().allocations;
    ++gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaFree(void* memory) {
  if (memory == nullptr) return cudaSuccess;
  return call([&](Driver& gpus) {
    gpus.drain_all();
    gpus.heap.release(reinterpret_cast<Word>(memory));
    --gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaHostAlloc(void** memory, size_t bytes, unsigned) {
  return call([&](Driver& gpus) {
    *memory = gpus.heap.allocate_host(bytes);
    ++gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaFreeHost(void* memory) {
  if (memory == nullptr) return cudaSuccess;
  return call([&](Driver& gpus) {
    gpus.drain_all();
    gpus.heap.release_host(memory);
    --gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaMemGetInfo(size_t* free_bytes, size_t* total_bytes) {
  return call([&](Driver& gpus) {
    *total_bytes = settings().memory;
    *free_bytes = settings().memory - gpus.heap.held(current_device);
    return cudaSuccess;
  });
}
cudaError_t cudaMemcpyAsync(void* to, const void* from, size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  if (bytes == 0) return cudaSuccess;
  return call([&](Driver& gpus) {
    queue_copy(gpus, gpus.stream(stream, current_device), to, from, bytes, kind);
    return gpus.sticky_error;
  });
}
cudaError_t cudaMemcpy(void* to, const void* from, size_t bytes, cudaMemcpyKind kind) {
  const cudaError_t status = cudaMemcpyAsync(to, from, bytes, kind, nullptr);
  return status == cudaSuccess ? cudaStreamSynchronize(nullptr) : status;
}
cudaError_t cudaMemsetAsync(void* to, int value, size_t bytes, cudaStream_t stream) {
  if (bytes == 0) return cudaSuccess;
  return call([&](Driver& gpus) {
    gpus.stream(stream, current_device).queue.emplace_back([=] {
      std::memset(reach(to, bytes, true), value, bytes);
    });
    return cudaSuccess;
  });
}

// Streams and events.

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned) {
  return call([&](Driver& gpus) {
    *stream = *gpus.streams.insert(new CUstream_st{current_device, {}}).first;
    ++gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  return call([&](Driver& gpus) {
    gpus.drain(*stream);
    gpus.streams.erase(stream);
    delete stream;
    --gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  return call([&](Driver& gpus) {
    ++counts().host_waits;
    gpus.drain(gpus.stream(stream, current_device));
    return gpus.sticky_error;
  });
}
cudaError_t cudaEventCreateWithFlags(cudaEvent_t* event, unsigned) {
  return call([&](Driver& gpus) {
    *event = new CUevent_st;
    ++gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaEventDestroy(cudaEvent_t event) {
  return call([&](Driver& gpus) {
    while (event->waits_in != nullptr) gpus.step(*event->waits_in);
    delete event;
    --gpus.resources;
    return cudaSuccess;
  });
}
cudaError_t cudaEventRecord(cudaEvent_t event, cudaStream_t stream) {
  return call([&](Driver& gpus) {
    while (event->waits_in != nullptr) gpus.step(*event->waits_in);
    event->waits_in = &gpus.stream(stream, current_device);
    event->waits_in->queue.emplace_back([event] {
      *event = {nullptr, std::chrono::steady_clock::now()};
    });
    return cudaSuccess;
  });
}
// Each question lets the GPU get a little further.
cudaError_t cudaEventQuery(cudaEvent_t event) {
  return call([&](Driver& gpus) {
    if (event->waits_in == nullptr) return gpus.sticky_error;
    gpus.step(*event->waits_in);
    return cudaErrorNotReady;
  });
}
cudaError_t cudaEventSynchronize(cudaEvent_t event) {
  return call([&](Driver& gpus) {
    ++counts().host_waits;
    while (event->waits_in != nullptr) gpus.step(*event->waits_in);
    return gpus.sticky_error;
  });
}
cudaError_t cudaEventElapsedTime(float* milliseconds, cudaEvent_t start, cudaEvent_t end) {
  return call([&](Driver&) {
    if (start->waits_in != nullptr || end->waits_in != nullptr) return cudaErrorNotReady;
    *milliseconds = std::chrono::duration<float, std::milli>(end->time - start->time).count();
    return cudaSuccess;
  });
}

}  // extern "C"
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming,
// readability-inconsistent-declaration-parameter-name, readability-named-parameter)

}  // namespace kperc::ptx
