// What a `GraphSource` takes from files.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "src/base/observer.hpp"
#include "src/graph/source.hpp"
#include "src/io/degree_histogram.hpp"
#include "src/io/network.hpp"
#include "src/io/node_list.hpp"

namespace kperc {

void GraphSource::load_network(const Parameters& parameters) {
  std::optional<std::uint64_t> nodes;
  if (!sizes_.empty()) nodes = sizes_.front();
  path_ = parameters.graph;
  network_ = std::make_shared<const Network>(
      parameters.edges
          ? make_network(*parameters.edges, nodes, observer_)
          : read_network(path_, {parameters.graph_format, parameters.columns, nodes}, observer_));
  if (network_->graph.nodes == 0) throw Error(describe() + " has no nodes");
  sizes_ = {network_->graph.nodes};
}

void GraphSource::load_histogram(const Parameters& parameters) {
  path_ = parameters.degrees;
  double total = 0;
  bool counts_nodes = true;
  for (const auto& [degree, count] : read_degree_histogram(path_, observer_)) {
    histogram_.emplace_back(degree, count);
    total += count;
    counts_nodes = counts_nodes && count == std::floor(count);
  }
  if (!std::isfinite(total * kMaxNodes))
    throw Error(path_ + ": the counts are too large to add up");
  if (parameters.nodes.empty() && counts_nodes && total > 1 && total != kDefaultNodes) {
    note(observer_, fmt::format("a graph drawn from {} has {} nodes in its proportions; -N {:.0f} "
                                "gives exactly its counts",
                                path_, kDefaultNodes, total));
  }
}

Labels GraphSource::labels(NodeId nodes) const {
  return generated() ? Labels(nodes) : network_->labels;
}

std::vector<NodeId> GraphSource::read_nodes(const std::string& path) const {
  return read_node_list(path, labels(*std::min_element(sizes_.begin(), sizes_.end())), observer_);
}

}  // namespace kperc
