#include "src/io/syntax/declared_nodes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "src/io/text.hpp"

namespace kperc {

RawNetwork finish_declared_network(LinkCollector collector, std::vector<std::string> names,
                                   LabelChoice choice, std::string format) {
  NumberedLinks numbered = std::move(collector).finish();
  RawNetwork network{numbered.labels, std::move(numbered.links), std::move(format)};
  std::vector<bool> declared(network.labels.size());
  std::vector<std::string> name_of_node(names.empty() ? 0 : declared.size());
  std::uint64_t repeats = 0;
  for (std::size_t index = 0; index < numbered.declared.size(); ++index) {
    const NodeId node = numbered.declared[index];
    repeats += declared[node] ? 1 : 0;
    declared[node] = true;
    // The greater name, so that the order of two declarations does not matter.
    if (index < names.size() && names[index] > name_of_node[node]) {
      name_of_node[node] = std::move(names[index]);
    }
  }
  if (repeats > 0) network.remarks.push_back("merged " + count_of(repeats, "repeated node id"));
  const auto undeclared = std::find(declared.begin(), declared.end(), false);
  if (undeclared != declared.end()) {
    network.remarks.push_back(
        fmt::format("added {} that links use but the file does not declare, such as {}",
                    count_of(std::count(undeclared, declared.end(), false), "node"),
                    excerpt(network.labels[static_cast<NodeId>(undeclared - declared.begin())])));
  }
  attach_names(network, std::move(name_of_node), choice);
  return network;
}

}  // namespace kperc
