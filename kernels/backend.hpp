#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/model/curves.hpp"
#include "kernels/model/job.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// How to compute. Nothing here changes a result.
struct BackendOptions {
  // Empty for the backend's default.
  std::string kernel;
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

// Failures are thrown as `Error`, and unknown kernel names as `UsageError`.
class Backend {
 public:
  virtual ~Backend() = default;

  // The hardware and kernel in use, for people to read.
  [[nodiscard]] virtual std::string describe() const = 0;

  // Replaces the graph, which must stay alive and unchanged for every `run` that follows.
  virtual void load(const Graph& graph) = 0;

  // The fewest realizations of one point that keep the hardware busy on the loaded graph: a
  // multiple of 32, or 1.
  [[nodiscard]] virtual std::uint32_t batch_realizations() const = 0;

  // Fills sizes[point * job.realizations + realization - job.first_realization].
  virtual void run(const Job& job, std::span<Sizes> sizes) = 0;

  // How many of these instances `run_instances` should get at once for such a job, or zero if each
  // is better loaded and run.
  [[nodiscard]] virtual std::uint32_t batch_instances(const Instances& /*instances*/,
                                                      const Job& /*job*/) const {
    return 0;
  }

  // The same job on each instance, whose sizes follow each other. The job has neither ranks nor
  // counts, and the loaded graph may be lost.
  virtual void run_instances(const Instances& instances, const Job& job, std::span<Sizes> sizes);

  // How many descents keep the hardware busy.
  [[nodiscard]] virtual std::uint32_t batch_descents(const Instances& /*instances*/) const {
    return 1;
  }

  // Fills `found` by instance, point and realization, going down `axis`, which is that of the
  // spared nodes or of the links, from its top. The points' level on that axis is not read. A job
  // with ranks has one instance. The loaded graph may be lost.
  virtual void descend(const Instances& instances, const Job& job, Axis axis,
                       std::span<Descent> found);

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
