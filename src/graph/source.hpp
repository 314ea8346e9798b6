// Where a command's graphs come from: one loaded network, or a seeded model.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "kernels/model/job.hpp"
#include "kperc/observer.hpp"
#include "src/graph/network_spec.hpp"

namespace kperc {

class Labels;
enum class ListUse;

// One value of -c or --rho.
struct Density {
  // For the `c` column: the mean degree of a layer, or the mean in-degree.
  double c = 0;
  // For `Point::links`, of all the layers; `kAllLinks` for a graph that has no density to sweep.
  std::uint64_t links = kAllLinks;
};

// Its members are const and keep no state, so any thread may call them.
class GraphSource {
 public:
  // Whether a model fits its size is left to `densities` and `graph`, since mean-field theory has
  // no size.
  explicit GraphSource(NetworkSpec spec, std::uint64_t seed = 1, std::uint32_t instances = 1,
                       const std::atomic<bool>* stop = nullptr);

  [[nodiscard]] const NetworkSpec& spec() const { return spec_; }
  [[nodiscard]] bool generated() const { return spec_.model != nullptr; }
  // Whether each graph has degrees of its own, drawn from a law that depends on its size.
  [[nodiscard]] bool draws_degrees() const;
  // As in its graphs; `NetworkSpec::layer_names` names the layers.
  [[nodiscard]] std::uint32_t layers() const { return spec_.layers(); }
  [[nodiscard]] bool directed() const { return spec_.directed; }
  // Never empty.
  [[nodiscard]] std::span<const NodeId> sizes() const { return spec_.sizes; }
  // As `mean_degrees_of` gives them.
  [[nodiscard]] std::span<const double> mean_degrees() const { return mean_degrees_; }

  // As many as `density_count` says. It refuses a graph that is
  // impossible or too big for memory, so call it for every size before the work starts.
  [[nodiscard]] std::vector<Density> densities(NodeId nodes, std::uint32_t instance = 0) const;
  // Whether their links differ between instances.
  [[nodiscard]] bool densities_vary() const { return is_thinned(spec_) && draws_degrees(); }

  // The size's graphs for a backend, as one instance. `columns` keeps what it points to.
  [[nodiscard]] Instances instances_of(NodeId nodes, std::vector<AliasColumn>& columns) const;

  // The graph at the highest density; the others are prefixes of its links.
  [[nodiscard]] std::shared_ptr<const Graph> graph(NodeId nodes, std::uint32_t instance) const;

  // What mean-field theory takes: a histogram as it was read, else the degrees of `graph` before
  // --rho thins it. Of a model it takes one undirected layer, and of a file all the links.
  [[nodiscard]] DegreeCounts degree_counts(NodeId nodes, std::uint32_t instance = 0,
                                           std::uint32_t layer = 0) const;

  // Null for a generated graph, whose labels are its node numbers.
  [[nodiscard]] const Network* network() const { return spec_.loaded.get(); }
  [[nodiscard]] Labels labels(NodeId nodes) const;
  // The nodes that a file of labels names, in its order. They exist at every size.
  [[nodiscard]] std::vector<NodeId> read_nodes(const std::string& path, ListUse use,
                                               const Observer& observer) const;
  // Each node's K from a table of label and K, or `kNeedNotListed`, at the smallest size.
  [[nodiscard]] std::vector<std::uint32_t> read_needs(const std::string& path,
                                                      const Observer& observer) const;

  // Equal in every release for sources that give the same graphs, whatever a file's name, format
  // or line order. It covers the sizes, the densities and a model's seed, but not `instances`.
  [[nodiscard]] std::uint64_t fingerprint() const;
  // For people to read, such as "static model, gamma = 3".
  [[nodiscard]] std::string describe() const;

 private:
  [[nodiscard]] std::shared_ptr<const Graph> loaded_graph(NodeId nodes) const;
  [[nodiscard]] std::vector<Density> whole_densities(NodeId nodes) const;
  [[nodiscard]] std::shared_ptr<const Graph> whole_graph(NodeId nodes,
                                                         std::uint32_t instance) const;
  [[nodiscard]] Graph generated_layer(NodeId nodes, std::uint32_t instance,
                                      std::uint32_t layer) const;
  // Of all the layers: at a mean degree, and as the degrees of an instance were drawn.
  [[nodiscard]] std::uint64_t all_links_at(double c, NodeId nodes) const;
  [[nodiscard]] std::uint64_t drawn_links(NodeId nodes, std::uint32_t instance) const;
  // The expected mean degree of the graph to build, once it is known to be possible and to fit.
  [[nodiscard]] double checked_mean_degree(NodeId nodes) const;

  NetworkSpec spec_;
  std::vector<double> mean_degrees_;
  std::uint64_t seed_;
  std::uint32_t instances_;
  const std::atomic<bool>* stop_;
};

// The links that exist when `Point::links` is `links`.
std::span<const Link> link_prefix(const Graph& graph, std::uint64_t links);

}  // namespace kperc
