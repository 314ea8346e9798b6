#include <algorithm>
#include <optional>
#include <utility>

#include "kernels/cuda/graph/fresh_graphs.hpp"
#include "kernels/cuda/planes/queue.hpp"
#include "kernels/cuda/walk/descent.hpp"
#include "kernels/staged.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace gpu {
namespace {

class CudaBackend final : public Backend {
 public:
  explicit CudaBackend(const BackendOptions& options)
      : kernel_name_(options.kernel.empty() ? cuda_kernel_names().front() : options.kernel),
        kernel_(find_prune_kernel(kernel_name_)),
        threads_(options.threads != 0 ? options.threads : default_threads()),
        device_(options.device, options.max_memory),
        work_(device_, options.profile ? std::uint64_t{kWorkCounters} : 0),
        fresh_graphs_(device_, threads_),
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
    replace_graph([&] { return DeviceGraph(device_, graph); });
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

  // Graphs that the host must make, too large for each thread to have one, are better made ahead by
  // the caller; and so much work that a call would last seconds is better cut up by it.
  [[nodiscard]] std::uint32_t batch_instances(const Instances& instances,
                                              const Job& job) const override {
    constexpr std::uint64_t kMostNodeCells = std::uint64_t{1} << 36;
    const std::uint64_t graphs = FreshGraphs::batch(instances, room_);
    if (!instances.pairs && graphs < threads_) return 0;
    const std::uint64_t cells = std::max<std::uint64_t>(job.points.size() * job.realizations, 1);
    return static_cast<std::uint32_t>(
        std::min(graphs, kMostNodeCells / cells / std::max(instances.nodes, 1U)));
  }

  void run_instances(const Instances& instances, const Job& job, std::span<Sizes> sizes) override {
    device_.activate();
    const std::size_t cells = job.points.size() * job.realizations;
    std::uint32_t most = FreshGraphs::batch(instances, room_);
    for (std::uint32_t done = 0; done < instances.count;) {
      const std::uint32_t count = std::min(most, instances.count - done);
      Job part = job;
      part.stream.instance += done;
      try {
        replace_graph([&] { return fresh_graphs_.make(instances, part.stream, count); });
        run_work({part, graph_->adjacency(), count, sizes.subspan(done * cells, count * cells)});
        done += count;
      } catch (const OutOfDeviceMemory&) {
        if (count == 1) throw;
        most = count / 2;
      }
    }
  }

  [[nodiscard]] std::uint32_t batch_descents(const Instances& instances) const override {
    return busy_descents(device_, instances, room_);
  }

  void descend(const Instances& instances, const Job& job, Axis axis,
               std::span<Descent> found) override {
    device_.activate();
    gpu::descend(device_, instances, job, axis, threads_, found);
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
  // The next instance needs a batch of the same size, so that is given up only to make room.
  template <class Make>
  void replace_graph(const Make& make) {
    graph_.reset();
    try {
      graph_.emplace(make());
    } catch (const OutOfDeviceMemory&) {
      workspace_.release();
      graph_.emplace(make());
    }
  }

  void run_work(const Work& work) {
    if (work.sizes.empty() || work.graphs.nodes == 0) {
      std::ranges::fill(work.sizes, Sizes{});
      return;
    }
    pipeline_.start(work.job);
    try {
      const Resources resources{device_, kernel_, workspace_, pipeline_, threads_};
      if (!queue_curves(resources, work)) queue_points(resources, work);
      pipeline_.finish();
    } catch (...) {
      pipeline_.abandon();
      throw;
    }
  }

  std::string kernel_name_;
  PruneKernel kernel_;
  unsigned threads_;
  Profile profile_;
  Device device_;
  // The memory there was at the start.
  std::uint64_t room_ = device_.available_bytes();
  Buffer<Wide> work_;
  std::optional<DeviceGraph> graph_;
  FreshGraphs fresh_graphs_;
  Workspace workspace_;
  Pipeline pipeline_;
};

}  // namespace
}  // namespace gpu

std::unique_ptr<Backend> make_cuda_backend(const BackendOptions& options) {
  return std::make_unique<gpu::CudaBackend>(options);
}

}  // namespace kperc
