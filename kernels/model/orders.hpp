// Who is reinforced and who fails, where that is not left to chance. Under an order a `Point`'s
// level counts nodes, whatever the sampling: a node is picked when its rank is below the level.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <vector>

#include "kernels/model/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// By node, and the same in all realizations. `kNoNode` is the rank of a node that is never picked.
using ReinforcementOrder = std::vector<std::uint32_t>;

// Writes a rank for every node in one realization: each of 0 to N - 1 once. Any thread may call it.
using FailureRanks = std::function<void(std::uint64_t realization, std::span<std::uint32_t> ranks)>;

struct FailureOrder {
  FailureRanks ranks;
  // Empty, unless realizations differ only in how they shuffle ties. Then the nodes by rising rank
  // before that, from which a backend may work out the same ranks by itself.
  std::vector<NodeId> nodes;
  // Where each class of ties starts among them, and last their number. Empty if there are no ties.
  std::vector<std::uint32_t> tie_starts;
};

// The order on one instance's graph, for all of a job's points. Any thread may call it. As with
// graphs, jobs in a row that share an order get the same pointer at no cost.
template <class Order>
using OrderOn = std::function<std::shared_ptr<const Order>(const Graph& graph, Stream stream)>;

template <class Order>
OrderOn<Order> on_every_graph(Order order) {
  return [shared = std::make_shared<const Order>(std::move(order))](const Graph&, Stream) {
    return shared;
  };
}

}  // namespace kperc
