#include "src/graph/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/fingerprint.hpp"
#include "src/graph/model.hpp"
#include "src/io/network.hpp"
#include "src/io/node_list.hpp"

namespace kperc {

GraphSource::GraphSource(NetworkSpec spec, std::uint64_t seed, std::uint32_t instances,
                         const std::atomic<bool>* stop)
    : spec_(std::move(spec)),
      mean_degrees_(mean_degrees_of(spec_)),
      seed_(seed),
      instances_(instances),
      stop_(stop) {}

bool GraphSource::draws_degrees() const {
  return generated() && spec_.model->draw_degrees != nullptr;
}

double GraphSource::checked_mean_degree(NodeId nodes) const {
  const double c = spec_.model->checked_mean_degree(spec_, nodes);
  require_room(nodes, std::round(0.5 * nodes * c));
  return c;
}

std::vector<Density> GraphSource::densities(NodeId nodes) const {
  if (!generated()) return {{2.0 * static_cast<double>(network()->graph.links.size()) / nodes}};
  const double expected = checked_mean_degree(nodes);
  if (draws_degrees()) {
    // Drawn even when several instances show the law's mean, so that a hopeless law fails now.
    const double drawn = mean_degree(degree_counts(nodes));
    return {{instances_ == 1 ? drawn : expected}};
  }
  if (mean_degrees_.empty()) return {{expected}};
  std::vector<Density> axis;
  axis.reserve(mean_degrees_.size());
  for (const double c : mean_degrees_) axis.push_back({c, links_at(c, nodes)});
  return axis;
}

std::shared_ptr<const Graph> GraphSource::graph(NodeId nodes, std::uint32_t instance) const {
  if (!generated()) {
    if (instance > 0) throw UsageError("--instance needs a generated graph; a network is just one");
    return {spec_.loaded, &network()->graph};
  }
  static_cast<void>(checked_mean_degree(nodes));
  return std::make_shared<const Graph>(
      spec_.model->generate({spec_, nodes, {seed_, instance}, stop_}));
}

DegreeCounts GraphSource::degree_counts(NodeId nodes, std::uint32_t instance) const {
  if (!spec_.histogram.empty()) return spec_.histogram;
  if (!draws_degrees()) return tally_degrees(count_degrees(nodes, graph(nodes, instance)->links));
  require_host_memory(32.0 * nodes, fmt::format("drawing the degrees of {} nodes", nodes));
  return tally_degrees(spec_.model->draw_degrees({spec_, nodes, {seed_, instance}, stop_}));
}

Labels GraphSource::labels(NodeId nodes) const {
  return generated() ? Labels(nodes) : network()->labels;
}

std::vector<NodeId> GraphSource::read_nodes(const std::string& path,
                                            const Observer& observer) const {
  return read_node_list(path, labels(std::ranges::min(spec_.sizes)), observer);
}

std::uint64_t GraphSource::fingerprint() const {
  if (!generated()) return fingerprint_of(network()->graph);
  Fingerprint fingerprint;
  for (const std::uint64_t word :
       std::initializer_list<std::uint64_t>{spec_.model->number, seed_, spec_.degree, spec_.kmin,
                                            spec_.kmax, spec_.sizes.size(), mean_degrees_.size()}) {
    fingerprint.add(word);
  }
  fingerprint.add_real(spec_.gamma);
  for (const NodeId nodes : spec_.sizes) fingerprint.add(nodes);
  for (const double c : mean_degrees_) fingerprint.add_real(c);
  for (const auto& [degree, count] : spec_.histogram) {
    fingerprint.add(degree);
    fingerprint.add_real(count);
  }
  return fingerprint.value();
}

std::string GraphSource::describe() const {
  if (generated()) return spec_.model->describe(spec_);
  return spec_.path.empty() ? "the given graph" : spec_.path;
}

std::span<const Link> link_prefix(const Graph& graph, std::uint64_t links) {
  return std::span(graph.links).first(std::min<std::uint64_t>(links, graph.links.size()));
}

}  // namespace kperc
