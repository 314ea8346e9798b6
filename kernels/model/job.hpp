// What a backend is asked to compute. The core is the largest set of nodes in which every node is
// reinforced, or is spared and has the neighbours that it needs. kernels/reference defines it, and
// every measure, in code.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/model/needs.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/orders.hpp"
#include "kernels/model/point.hpp"
#include "kperc/error.hpp"

namespace kperc {

// What to find beside the sizes of the core and its giant; results.hpp describes each.
struct Measures {
  bool second = false;
  bool duration = false;
  bool corona = false;
  bool squares = false;
  bool cascade = false;
  bool node_counts = false;
  bool cores = false;
  // In place of all the above: go down this axis from its top, one spared node or one link at a
  // time. The points' level on it is not read. Not with `mutual`, nor a share along the links.
  std::optional<Axis> descent;
  bool drops = false;

  friend bool operator==(const Measures&, const Measures&) = default;
};

struct Job {
  Instances network;
  // Of the first instance.
  Stream stream;
  Needs needs;
  // Components are taken over all links, whatever their layer or direction. With this they are
  // instead the largest sets that are their own core and are connected within every layer.
  bool mutual = false;
  // Empty where nodes are picked at random.
  OrderOn<ReinforcementOrder> scheme;
  OrderOn<FailureOrder> attack;
  Sampling sampling = Sampling::kBernoulli;
  // In any order; repeats are allowed.
  std::span<const Point> points;
  // Any range below `kMaxRealizations`; one that starts on a batch boundary is fastest.
  std::uint64_t first_realization = 0;
  std::uint32_t realizations = 0;
  Measures measures;
  // When it turns true, the backend soon throws `Interrupted`.
  const std::atomic<bool>* stop = nullptr;

  // The words of 32 realizations that the range touches.
  [[nodiscard]] std::uint64_t first_word() const { return first_realization / kWordLanes; }
  [[nodiscard]] std::uint64_t words() const {
    return (first_realization + realizations + kWordLanes - 1) / kWordLanes - first_word();
  }
  void throw_if_stopped() const {
    if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Interrupted();
  }
};

// One of a job's graphs, with all that depends on it.
struct Instance {
  // `index` counts from the job's first.
  Instance(const Job& job, std::uint32_t index);

  Stream stream;
  std::shared_ptr<const Graph> graph;
  // Null where nodes are picked at random.
  std::shared_ptr<const ReinforcementOrder> scheme;
  std::shared_ptr<const FailureOrder> attack;
  // The job's, with `links` as a number that this graph has.
  std::vector<Point> points;
};

}  // namespace kperc
