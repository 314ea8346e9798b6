// The GPU's table of methods, and the one way in which they run.
#include <algorithm>
#include <utility>

#include "kernels/cuda/graph/loader.hpp"
#include "kernels/cuda/planes/queue.hpp"
#include "kernels/cuda/walk/descent.hpp"
#include "kernels/method.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace gpu {
namespace {

struct Machine {
  explicit Machine(const BackendOptions& options)
      : kernel_name(options.kernel.empty() ? cuda_kernel_names().front() : options.kernel),
        kernel(find_prune_kernel(kernel_name)),
        device(options.device, options.max_memory),
        loader(device, options.threads != 0 ? options.threads : default_threads()),
        workspace(device),
        pipeline(device, options.profile ? &profile : nullptr) {}

  std::string kernel_name;
  PruneKernel kernel;
  Profile profile;
  Device device;
  // The memory there was at the start.
  std::uint64_t room = device.available_bytes();
  Loader loader;
  Workspace workspace;
  Pipeline pipeline;
  Resources resources{device, kernel, workspace, pipeline};
};

std::uint32_t instances_in_a_batch(const Machine& machine, const Job& job) {
  const std::uint32_t most = job.measures.descent
                                 ? descending_instances(machine.device, job, machine.room)
                                 : machine.loader.batch(job, machine.room);
  return std::min(most, job.network.count);
}

template <void (*kQueue)(const Resources&, const Work&)>
void run_batches(Machine& machine, const Job& job, Results& results) {
  if (job.points.empty() || job.realizations == 0 || job.network.nodes == 0) return;
  std::uint32_t most = instances_in_a_batch(machine, job);
  // The next graph needs a workspace of the same size, so that is given up only to make room.
  for (bool released = false; most != 0; released = true) {
    try {
      machine.loader.for_each_batch(job, results, most, [&](const Work& work) {
        machine.pipeline.start(job);
        kQueue(machine.resources, work);
        machine.pipeline.finish();
      });
      return;
    } catch (const OutOfDeviceMemory&) {
      machine.pipeline.abandon();
      if (released && (most /= 2) == 0) throw;
      machine.workspace.release();
      results.reset(job);
    } catch (...) {
      machine.pipeline.abandon();
      throw;
    }
  }
}

template <double (*kCost)(const Resources&, const Job&)>
double cost_on(const Machine& machine, const Job& job) {
  return kCost(machine.resources, job);
}

template <DescentMethod kMethod>
void queue_descents(const Resources& resources, const Work& work) {
  resources.workspace.release();
  descend(resources.device, work, kMethod);
}

template <DescentMethod kMethod>
double cost_of_descents(const Machine& machine, const Job& job) {
  return descents_cost(machine.device, job, machine.room, kMethod);
}

constexpr Method<Machine> kMethods[] = {
    {"planes", false, trait::kAll, cost_on<points_cost>, run_batches<queue_points>},
    {"walk", true, trait::kAll, cost_of_descents<DescentMethod::kWalk>,
     run_batches<queue_descents<DescentMethod::kWalk>>},
    {"curves", false, kCurveTraits, cost_on<curves_cost>, run_batches<queue_curves>},
    {"bisect", true, trait::kAll, cost_of_descents<DescentMethod::kBisect>,
     run_batches<queue_descents<DescentMethod::kBisect>>}};

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(const BackendOptions& options)
      : forced_(options.method),
        machine_(options),
        work_(machine_.device, options.profile ? std::uint64_t{kWorkCounters} : 0) {
    machine_.device.zero(work_.view());
    machine_.device.count_work_in(work_.view());
  }

  [[nodiscard]] std::string describe() const override {
    return machine_.device.description() + ", kernel " + machine_.kernel_name;
  }

  // The host makes a batch while the last one runs, so a job should have several; but so much work
  // that it would last seconds is better cut up by the caller.
  [[nodiscard]] Approach approach(const Job& job) const override {
    constexpr std::uint64_t kBatches = 8;
    constexpr std::uint64_t kMostNodeCells = std::uint64_t{1} << 36;
    machine_.device.activate();
    const NodeId nodes = std::max(job.network.nodes, 1U);
    const std::uint64_t cells = std::max<std::uint64_t>(job.points.size() * job.realizations, 1);
    const std::uint64_t instances =
        std::min(kBatches * instances_in_a_batch(machine_, job), kMostNodeCells / cells / nodes);
    return {method_for(job).name,
            std::clamp<std::uint32_t>(job.network.count, 1, std::max<std::uint64_t>(instances, 1)),
            job.measures.descent ? busy_descents(machine_.device, job.network, machine_.room)
                                 : kWordLanes * machine_.workspace.affordable_columns(
                                                    {Adjacency{.nodes = nodes}, machine_.kernel},
                                                    busy_columns(machine_.device, nodes))};
  }

  std::string_view run(const Job& job, Results& results) override {
    machine_.device.activate();
    const Method<Machine>& chosen = method_for(job);
    try {
      return run_by(chosen, job, results);
    } catch (const OutOfDeviceMemory&) {
      // The general methods can make do with the least.
      const Method<Machine>& general = kMethods[chosen.descends ? 1 : 0];
      if (&chosen == &general) throw;
      return run_by(general, job, results);
    }
  }

  Profile take_profile() override {
    Device& device = machine_.device;
    device.activate();
    Wide work[kWorkCounters] = {};
    device.download(work, work_.view());
    device.zero(work_.view());
    device.wait();
    machine_.profile.rounds = work[kRoundsDone];
    machine_.profile.links_visited = work[kLinksVisited];
    machine_.profile.peak_bytes = device.take_peak_bytes();
    return std::exchange(machine_.profile, {});
  }

 private:
  [[nodiscard]] const Method<Machine>& method_for(const Job& job) const {
    constexpr Traits kOtherRules = trait::kOtherK | trait::kShare | trait::kNodeK | trait::kLayers;
    if (machine_.kernel.one_k_only && (traits_of(job) & kOtherRules) != 0)
      refuse_for_extra_kernel(machine_.kernel_name, "more than one K on one layer");
    return choose_method<Machine>(kMethods, machine_, job, forced_);
  }

  std::string_view run_by(const Method<Machine>& method, const Job& job, Results& results) {
    results.reset(job);
    method.run(machine_, job, results);
    return method.name;
  }

  std::string forced_;
  Machine machine_;
  Buffer<Wide> work_;
};

}  // namespace
}  // namespace gpu

std::unique_ptr<Backend> make_cuda_backend(const BackendOptions& options) {
  return std::make_unique<gpu::CudaBackend>(options);
}

}  // namespace kperc
