// What stands behind the runtime's calls. Work waits in its stream until the host waits for it, so
// that a result which is read too early is rubbish.
#pragma once

#include <cuda_runtime_api.h>

#include <chrono>
#include <deque>
#include <mutex>
#include <optional>

#include "tests/ptx/heap.hpp"
#include "tests/ptx/kernel.hpp"

struct CUstream_st {
  int device = 0;
  std::deque<std::function<void()>> queue;
};

struct CUevent_st {
  // Null once it has happened.
  cudaStream_t waits_in = nullptr;
  std::chrono::steady_clock::time_point time;
};

namespace kperc::ptx {

struct Launch {
  const void* stub;
  dim3 grid;
  dim3 block;
  void** arguments;
  std::size_t shared;
  cudaStream_t stream;
  bool cooperative = false;
};

class Driver {
 public:
  void add_function(const void* stub, const void* fatbin, const char* name);
  void write_all_counts(const void* fatbin) const;
  // The GPU's compute capability times 10.
  [[nodiscard]] int architecture() const;
  [[nodiscard]] int threads_per_multiprocessor() const;
  [[nodiscard]] int blocks_per_multiprocessor(int threads) const;
  cudaError_t describe(const void* stub, cudaFuncAttributes& attributes);
  cudaError_t launch(const Launch& launch, int device);

  // Null stands for the device's default stream.
  CUstream_st& stream(cudaStream_t handle, int device);
  // Runs the first piece of queued work.
  void step(CUstream_st& stream);
  void drain(CUstream_st& stream);
  void drain_all();

  // Ends the process, or makes every later wait fail.
  void report(const std::string& fault);

  // Host threads take turns.
  std::mutex mutex;
  Heap heap;
  std::set<cudaStream_t> streams;
  std::uint64_t resources = 0;
  // As on a GPU, an error in a kernel stays.
  cudaError_t sticky_error = cudaSuccess;
  std::string fault_text;

 private:
  struct Function {
    const void* fatbin;
    std::string name;
    std::optional<Kernel> kernel;
    std::optional<Kernel> rewritten;
  };

  // Null if the program has no PTX that the GPU can run.
  const Kernel* kernel_of(Function& function);

  // By the address of the host's stub.
  std::map<const void*, Function> functions_;
  std::map<int, CUstream_st> default_streams_;
};

// Never destroyed, because the program's destructors still call the runtime.
Driver& driver();

}  // namespace kperc::ptx
