#include "src/theory/degrees.hpp"

#include <map>

#include "src/base/host_memory.hpp"
#include "src/base/observer.hpp"
#include "src/graph/model.hpp"
#include "src/io/network.hpp"

namespace kperc {
namespace {

DegreeLaw law_of_layer(const GraphSource& source, NodeId nodes, std::uint32_t layer,
                       const Settings& settings) {
  const NetworkSpec& spec = source.spec();
  if (source.generated() && spec.model->degree_law != nullptr) return spec.model->degree_law(spec);
  if (!source.draws_degrees()) return histogram_law(source.degree_counts(nodes, 0, layer));
  std::map<std::uint32_t, double> pooled;
  for (std::uint32_t instance = 0; instance < settings.instances; ++instance) {
    throw_if_stopped(settings.observer);
    for (const auto& [degree, count] : source.degree_counts(nodes, instance, layer)) {
      pooled[degree] += count;
    }
  }
  return histogram_law(DegreeCounts(pooled.begin(), pooled.end()));
}

JointDegrees degrees_of_file(const Graph& graph) {
  require_host_memory(4.0 * graph.nodes * graph.layers, "counting the degrees in each layer");
  const std::vector<std::uint32_t> degrees = degrees_by_layer(graph, kAllLinks);
  std::map<std::vector<std::uint32_t>, double> counts;
  for (auto first = degrees.begin(); first != degrees.end(); first += graph.layers)
    ++counts[{first, first + graph.layers}];
  return counted_degrees(counts, graph.directed);
}

}  // namespace

JointDegrees joint_degrees_of(const GraphSource& source, NodeId nodes, const Settings& settings) {
  if (!source.generated() && source.layers() > 1) return degrees_of_file(source.network()->graph);
  std::vector<DegreeLaw> laws(source.layers());
  for (std::uint32_t layer = 0; layer < source.layers(); ++layer)
    laws[layer] = law_of_layer(source, nodes, layer, settings);
  return independent_layers(laws, source.directed());
}

}  // namespace kperc
