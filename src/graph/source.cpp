#include "src/graph/source.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/fingerprint.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/layers.hpp"
#include "src/graph/model.hpp"
#include "src/graph/portable_math.hpp"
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
  require_room(nodes, std::round(0.5 * nodes * c) * layers());
  return c;
}

std::shared_ptr<const Graph> GraphSource::loaded_graph(NodeId nodes) const {
  for (const auto& other : spec_.further) {
    if (other->graph.nodes == nodes) return {other, &other->graph};
  }
  return {spec_.loaded, &network()->graph};
}

std::uint64_t GraphSource::all_links_at(double c, NodeId nodes) const {
  if (!generated()) return loaded_graph(nodes)->links.size();
  return spec_.named_layers() * links_at(directed() ? 2 * c : c, nodes);
}

std::uint64_t GraphSource::drawn_links(NodeId nodes, std::uint32_t instance) const {
  std::uint64_t links = 0;
  for (std::uint32_t layer = 0; layer < layers(); ++layer)
    links += std::llround(degree_sum(degree_counts(nodes, instance, layer)) / 2);
  return links;
}

std::vector<Density> GraphSource::densities(NodeId nodes, std::uint32_t instance) const {
  if (!is_thinned(spec_)) return whole_densities(nodes);
  const double c =
      mean_degrees_.empty() ? whole_densities(nodes).front().c : checked_mean_degree(nodes);
  const std::uint64_t links =
      draws_degrees() ? drawn_links(nodes, instance) : all_links_at(c, nodes);
  std::vector<Density> axis;
  axis.reserve(spec_.rho.size());
  for (const double rho : spec_.rho)
    axis.push_back(
        {mean_degrees_.empty() ? rho * c : mean_degrees_[axis.size()], round_share(rho, links)});
  return axis;
}

std::vector<Density> GraphSource::whole_densities(NodeId nodes) const {
  const auto c_of = [&](std::uint64_t links) {
    return 2.0 * static_cast<double>(links) / nodes / layers();
  };
  if (!generated()) return {{c_of(loaded_graph(nodes)->links.size())}};
  const double expected = checked_mean_degree(nodes);
  if (draws_degrees()) {
    // Drawn even when several instances show the law's mean, so that a hopeless law fails now.
    const double drawn = c_of(drawn_links(nodes, 0));
    return {{instances_ == 1 ? drawn : expected}};
  }
  if (mean_degrees_.empty()) return {{expected}};
  std::vector<Density> axis;
  axis.reserve(mean_degrees_.size());
  for (const double c : mean_degrees_) axis.push_back({c, all_links_at(c, nodes)});
  return axis;
}

std::shared_ptr<const Graph> GraphSource::whole_graph(NodeId nodes, std::uint32_t instance) const {
  if (!generated()) return loaded_graph(nodes);
  static_cast<void>(checked_mean_degree(nodes));
  if (layers() == 1) return std::make_shared<const Graph>(generated_layer(nodes, instance, 0));
  std::vector<Graph> each;
  each.reserve(spec_.named_layers());
  for (std::uint32_t layer = 0; layer < spec_.named_layers(); ++layer)
    each.push_back(generated_layer(nodes, instance, layer));
  return std::make_shared<const Graph>(join_layers(each, directed()));
}

Graph GraphSource::generated_layer(NodeId nodes, std::uint32_t instance,
                                   std::uint32_t layer) const {
  const auto generate = directed() ? spec_.model->generate_directed : spec_.model->generate;
  return generate({spec_, nodes, layer_stream({seed_, instance}, layer), stop_});
}

std::shared_ptr<const Graph> GraphSource::graph(NodeId nodes, std::uint32_t instance) const {
  if (instance > 0 && !generated() && !is_random(spec_) && !spec_.draws_scheme &&
      spec_.further.empty()) {
    throw UsageError(
        "--instance needs a generated graph, --rho or --rewire; a network is just one");
  }
  if (!spec_.rewired && !is_thinned(spec_)) return whole_graph(nodes, instance);
  Graph changed = *whole_graph(nodes, instance);
  if (spec_.rewired) rewire_layers(changed, {seed_, instance}, stop_);
  if (is_thinned(spec_)) {
    thin_layers(changed, round_share(std::ranges::max(spec_.rho), changed.links.size()),
                {seed_, instance}, stop_);
  }
  return std::make_shared<const Graph>(std::move(changed));
}

Instances GraphSource::instances_of(NodeId nodes, std::vector<AliasColumn>& columns) const {
  const double c = generated() ? checked_mean_degree(nodes) : whole_densities(nodes).front().c;
  Instances instances{
      .nodes = nodes,
      .links = all_links_at(c, nodes),
      .graph = [this, nodes](std::uint32_t instance) { return graph(nodes, instance); },
      .layers = layers()};
  if (!generated() && is_thinned(spec_) && !spec_.rewired && layers() == 1) {
    const std::shared_ptr<const Graph> whole = whole_graph(nodes, 0);
    instances.thinning = {whole, round_share(std::ranges::max(spec_.rho), whole->links.size())};
  }
  const bool draws_pairs = generated() && spec_.model->pair_columns != nullptr && !spec_.rewired &&
                           !is_thinned(spec_) && layers() == 1 &&
                           instances.links <= sparse_limit(nodes);
  if (!draws_pairs) return instances;
  columns = spec_.model->pair_columns(spec_, nodes);
  instances.pairs = {instances.links, columns};
  if (!columns.empty()) {
    instances.graph = [this, pairs = *instances.pairs](std::uint32_t instance) {
      return std::make_shared<const Graph>(
          weighted_pairs(pairs.columns, pairs.links, {seed_, instance}, stop_));
    };
  }
  return instances;
}

DegreeCounts GraphSource::degree_counts(NodeId nodes, std::uint32_t instance,
                                        std::uint32_t layer) const {
  if (!spec_.histogram.empty()) return spec_.histogram;
  if (!generated()) return tally_degrees(count_degrees(nodes, loaded_graph(nodes)->links));
  if (!draws_degrees()) {
    static_cast<void>(checked_mean_degree(nodes));
    return tally_degrees(count_degrees(nodes, generated_layer(nodes, instance, layer).links));
  }
  require_host_memory(32.0 * nodes, fmt::format("drawing the degrees of {} nodes", nodes));
  return tally_degrees(
      spec_.model->draw_degrees({spec_, nodes, layer_stream({seed_, instance}, layer), stop_}));
}

Labels GraphSource::labels(NodeId nodes) const {
  return generated() ? Labels(nodes) : network()->labels;
}

std::vector<NodeId> GraphSource::read_nodes(const std::string& path, ListUse use,
                                            const Observer& observer) const {
  return read_node_list(path, labels(std::ranges::min(spec_.sizes)), use, observer);
}

std::vector<std::uint32_t> GraphSource::read_needs(const std::string& path,
                                                   const Observer& observer) const {
  return read_node_needs(path, labels(std::ranges::min(spec_.sizes)), observer);
}

std::uint64_t GraphSource::fingerprint() const {
  if (!generated() && !is_random(spec_) && spec_.further.empty())
    return fingerprint_of(network()->graph);
  Fingerprint fingerprint;
  for (const auto& other : spec_.further) fingerprint.add(fingerprint_of(other->graph));
  if (spec_.open || spec_.rewired || is_thinned(spec_)) {
    for (const bool flag : {spec_.open, spec_.rewired}) fingerprint.add(flag ? 1 : 0);
    for (const double rho : spec_.rho) fingerprint.add_real(rho);
  }
  for (const std::uint64_t word : std::initializer_list<std::uint64_t>{
           generated() ? spec_.model->number : fingerprint_of(network()->graph), seed_,
           spec_.degree, spec_.kmin, spec_.kmax, spec_.sizes.size(), mean_degrees_.size()}) {
    fingerprint.add(word);
  }
  fingerprint.add_real(spec_.gamma);
  for (const NodeId nodes : spec_.sizes) fingerprint.add(nodes);
  for (const double c : mean_degrees_) fingerprint.add_real(c);
  for (const auto& [degree, count] : spec_.histogram) {
    fingerprint.add(degree);
    fingerprint.add_real(count);
  }
  if (layers() > 1) fingerprint.add(2 * layers() + (directed() ? 1 : 0));
  return fingerprint.value();
}

std::string GraphSource::describe() const {
  std::string name = generated()          ? spec_.model->describe(spec_)
                     : spec_.path.empty() ? "the given graph"
                                          : spec_.path;
  if (directed()) name += ", directed";
  if (spec_.named_layers() > 1) name += fmt::format(", {} layers", spec_.named_layers());
  return spec_.rewired ? name + ", rewired" : name;
}

std::span<const Link> link_prefix(const Graph& graph, std::uint64_t links) {
  return std::span(graph.links).first(std::min<std::uint64_t>(links, graph.links.size()));
}

}  // namespace kperc
