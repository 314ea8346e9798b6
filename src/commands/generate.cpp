#include "src/commands/generate.hpp"

#include <fmt/core.h>

#include "src/base/observer.hpp"
#include "src/graph/source.hpp"
#include "src/io/graph_writer.hpp"

namespace kperc {

void generate(const Parameters& parameters, const std::string& path, std::uint32_t instance) {
  require_one_graph(parameters, "generate");
  AtomicFile file = open_graph_file(path.empty() ? "-" : path);
  const GraphSource source(parameters);
  const NodeId nodes = source.sizes().front();
  const auto graph = source.graph(nodes, instance);

  std::string description = source.describe();
  if (!source.mean_degrees().empty())
    description += fmt::format(", c = {}", source.mean_degrees()[0]);
  if (source.generated()) {
    description += fmt::format(", seed {}, instance {}", parameters.seed, instance);
  }
  write_graph(file, *graph, source.labels(nodes), description, parameters.observer);
  note(parameters.observer,
       fmt::format("wrote {} nodes and {} links ({})", nodes, graph->links.size(), description));
}

}  // namespace kperc
