#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/job.hpp"
#include "kernels/model/results.hpp"

namespace kperc {

// How to compute. Nothing here changes a result.
struct BackendOptions {
  // Empty for the backend's default.
  std::string kernel;
  // If given, this method runs every job that it serves, whatever it costs.
  std::string method;
  int device = 0;
  // Zero for every core.
  unsigned threads = 0;
  // Bytes that the backend itself may hold, its copy of the graph included; zero for what is free.
  std::uint64_t max_memory = 0;
  // Time the stages and count the work, which may cost a little speed.
  bool profile = false;
};

// Totals since the last `Backend::take_profile`.
struct Profile {
  double sample_seconds = 0;
  double prune_seconds = 0;
  double label_seconds = 0;
  double count_seconds = 0;
  std::uint64_t rounds = 0;
  std::uint64_t links_visited = 0;
  std::uint64_t peak_bytes = 0;
};

// How a backend would go about a job.
struct Approach {
  std::string_view method;
  // How many instances to give it at once, at least one, if each has the job's realizations.
  std::uint32_t instances = 1;
  // The fewest realizations of one instance that keep the hardware busy: a multiple of 32, or for
  // work that goes one realization at a time, any number.
  std::uint32_t realizations = 1;
};

// A job needs more memory than a GPU has free.
class OutOfDeviceMemory : public Error {
 public:
  using Error::Error;
};

// Failures are thrown as `Error`, and unknown names of kernels or methods as `UsageError`.
class Backend {
 public:
  virtual ~Backend() = default;

  // The hardware and kernel in use, for people to read.
  [[nodiscard]] virtual std::string describe() const = 0;

  // It makes no graph. `job.network.count` is the most instances that there are to give.
  [[nodiscard]] virtual Approach approach(const Job& job) const = 0;

  // Replaces `results`, and returns the name of the method that found them. The backend alone
  // shares the instances and realizations among its threads.
  virtual std::string_view run(const Job& job, Results& results) = 0;

  virtual Profile take_profile() = 0;
};

std::unique_ptr<Backend> make_reference_backend(const BackendOptions& options);

std::unique_ptr<Backend> make_cpu_backend(const BackendOptions& options);
// The default comes first.
std::vector<std::string> cpu_kernel_names();

// Throws an `Error` that names the cause when there is no usable GPU.
std::unique_ptr<Backend> make_cuda_backend(const BackendOptions& options);
// The default comes first. Empty in a build without CUDA.
std::vector<std::string> cuda_kernel_names();
// Zero when there is no usable GPU; never throws.
int cuda_device_count();
// The architectures compiled in, for people to read. Empty in a build without CUDA.
std::string cuda_architectures();

}  // namespace kperc
