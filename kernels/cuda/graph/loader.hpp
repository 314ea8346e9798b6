// Puts a job's instances on the device. Several become one disjoint graph, so that launches and
// waits grow with the batches and not with the instances.
#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "kernels/cuda/graph/host_batch.hpp"
#include "kernels/cuda/graph/pair_graphs.hpp"
#include "kernels/cuda/graph/work.hpp"

namespace kperc::gpu {

class Loader {
 public:
  Loader(Device& device, unsigned threads) : device_(device), threads_(threads), pairs_(device) {}

  // How many instances to load at once, given `bytes` of device memory: at least one.
  [[nodiscard]] std::uint32_t batch(const Job& job, std::uint64_t bytes) const;

  // Calls `run` with up to `most` instances at a time, while the host's threads make the next.
  // `run` waits for all that it queues.
  void for_each_batch(const Job& job, Results& results, std::uint32_t most,
                      const std::function<void(const Work&)>& run);

 private:
  // What tells one graph from another. Its pointer is held, so that no other can take its address.
  struct Origin {
    std::shared_ptr<const Graph> graph;
    std::uint64_t seed = 0;
    std::uint32_t instance = 0;
    NodeId nodes = 0;
    std::uint64_t links = 0;

    friend bool operator==(const Origin&, const Origin&) = default;
  };

  void load_graphs(const Job& job, HostBatch& batch);
  std::optional<LinkList> draw_links(const Job& job, const HostBatch& batch);
  void load_orders(const HostBatch& batch);

  Device& device_;
  unsigned threads_;
  PairGraphs pairs_;
  std::array<HostBatch, 2> batches_;

  // A lone instance stays on the device for the next job.
  std::optional<DeviceGraph> graph_;
  std::optional<Origin> origin_;
  std::shared_ptr<const ReinforcementOrder> scheme_;
  std::shared_ptr<const FailureOrder> attack_;
  Buffer<> scheme_ranks_;
  Buffer<> attacked_nodes_;
  Buffer<Run> ties_;
  Buffer<> first_ties_;
  // The network that instances are thinned from.
  std::shared_ptr<const Graph> whole_;
  Buffer<Link> whole_links_;
};

}  // namespace kperc::gpu
