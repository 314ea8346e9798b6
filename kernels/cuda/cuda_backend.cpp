#include <algorithm>
#include <optional>
#include <utility>

#include "kernels/backend.hpp"
#include "kernels/cuda/queue.hpp"

namespace kperc {
namespace gpu {
namespace {

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(const BackendOptions& options)
      : kernel_name_(options.kernel.empty() ? cuda_kernel_names().front() : options.kernel),
        kernel_(find_prune_kernel(kernel_name_)),
        device_(options.device, options.max_memory),
        work_(device_, options.profile ? std::uint64_t{kWorkCounters} : 0),
        workspace_(device_),
        pipeline_(device_, options.profile ? &profile_ : nullptr) {
    device_.zero(work_.view());
    device_.count_work_in(work_.view());
  }

  [[nodiscard]] std::string describe() const override {
    return device_.description() + ", kernel " + kernel_name_;
  }

  void load(const Graph& graph) override {
    device_.activate();
    // The next instance needs a batch of the same size, so it is given up only to make room.
    try {
      graph_.emplace(device_, graph);
    } catch (const OutOfDeviceMemory&) {
      workspace_.release();
      graph_.emplace(device_, graph);
    }
  }

  [[nodiscard]] std::uint32_t batch_realizations() const override {
    device_.activate();
    return kWordLanes *
           workspace_.affordable_columns({graph_->adjacency(), kernel_},
                                         busy_columns(device_, graph_->adjacency().nodes));
  }

  void run(const Job& job, std::span<Sizes> sizes) override {
    device_.activate();
    run_work({job, graph_->adjacency(), 1, sizes});
  }

  Profile take_profile() override {
    device_.activate();
    Wide work[kWorkCounters] = {};
    device_.download(work, work_.view());
    device_.zero(work_.view());
    device_.wait();
    profile_.rounds = work[kRoundsDone];
    profile_.links_visited = work[kLinksVisited];
    profile_.peak_bytes = device_.take_peak_bytes();
    return std::exchange(profile_, {});
  }

 private:
  void run_work(const Work& work) {
    if (work.sizes.empty() || work.graphs.nodes == 0) {
      std::ranges::fill(work.sizes, Sizes{});
      return;
    }
    pipeline_.start(work.job);
    try {
      queue_points({device_, kernel_, workspace_, pipeline_}, work);
      pipeline_.finish();
    } catch (...) {
      pipeline_.abandon();
      throw;
    }
  }

  std::string kernel_name_;
  PruneKernel kernel_;
  Profile profile_;
  Device device_;
  Buffer<Wide> work_;
  std::optional<DeviceGraph> graph_;
  Workspace workspace_;
  Pipeline pipeline_;
};

}  // namespace
}  // namespace gpu

std::unique_ptr<Backend> make_cuda_backend(const BackendOptions& options) {
  return std::make_unique<gpu::CudaBackend>(options);
}

}  // namespace kperc
