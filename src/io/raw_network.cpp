#include "src/io/raw_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "src/io/limits.hpp"
#include "src/io/link_collector.hpp"
#include "src/io/numbers.hpp"
#include "src/io/stream/encoding.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

void renumber(RawNetwork& network, const std::vector<NodeId>& new_node) {
  for (Link& link : network.links) link = {new_node[link.u], new_node[link.v]};
  for (NodeId& node : network.declared) node = new_node[node];
}

// Whether a node list could mean one node by a name and another by an id.
bool names_clash_with_ids(const Labels& ids, const Labels& sorted_names,
                          const std::vector<std::string>& names) {
  if (ids.are_integers() && sorted_names.are_integers()) return true;
  for (NodeId node = 0; node < ids.size(); ++node) {
    if (ids.find(names[node]).value_or(node) != node) return true;
  }
  return false;
}

void add_unused_integers(RawNetwork& network, NodeId nodes) {
  const Labels& old = network.labels;
  std::vector<std::int64_t> merged;
  reserve_checked(merged, nodes);
  std::vector<NodeId> new_node(old.size());
  std::int64_t unused = old.size() == 0 || old.find("0") ? 0 : 1;
  NodeId missing = nodes - old.size();
  for (NodeId node = 0; node < old.size(); ++node) {
    const std::int64_t label = old.integer(node);
    for (; missing > 0 && unused < label; --missing) merged.push_back(unused++);
    if (unused == label) ++unused;
    new_node[node] = static_cast<NodeId>(merged.size());
    merged.push_back(label);
  }
  for (; missing > 0; --missing) merged.push_back(unused++);
  renumber(network, new_node);
  network.labels = Labels::from_integers(std::move(merged)).with_aliases_of(old, new_node);
}

}  // namespace

std::uint32_t RawNetwork::layer(std::string_view key) {
  if (const auto whole = integer_from_float(key)) return layer(std::to_string(*whole));
  if (const auto found = layer_of_key.find(key); found != layer_of_key.end()) return found->second;
  if (key.empty() || !is_clean_text(key)) return kNoLayer;
  if (layers.size() == kNoLayer) throw InputFault("there are too many layers");
  append_checked(layers, {std::string(key), parse_count(key)});
  return layer_of_key.emplace(key, layers.size() - 1).first->second;
}

LinkKind& RawNetwork::next_kind() {
  kinds.resize(links.size(), coming);
  return coming;
}

LinkKind& RawNetwork::last_kind() {
  kinds.resize(links.size(), coming);
  return kinds.back();
}

void RawNetwork::expect_cells(const ReadOptions& options) {
  if (!options.min_weight || !options.weight_column.empty()) return;
  weight_name = "weight";
  next_kind().weighed = true;
}

void RawNetwork::describe_link(const ReadOptions& options, std::string_view name,
                               std::string_view value, std::size_t link) {
  if (!options.wants_details()) return;
  link = std::min(link, links.size() - 1);
  next_kind();
  LinkKind& kind = kinds[link];
  if (options.keeps_attributes && !value.empty())
    append_checked(attributes, {true, link, std::string(name), std::string(value)});
  const std::string key = name_key(name);
  const std::string word = lower_case(value.substr(0, 16));
  if (key == "layer" && !options.layer.empty()) kind.layer = layer(value);
  if (is_one_of(key, "type directed")) {
    kind.one_way = key == "type" ? word == "directed" : is_one_of(word, "true 1");
    kind.both_ways = is_one_of(word, key == "type" ? "undirected mutual" : "false 0");
  }
  const std::string& wanted = weight_name.empty() ? options.weight_column : weight_name;
  if (!options.min_weight || (wanted.empty() ? !names_a_weight(key) : key != name_key(wanted)))
    return;
  const std::optional<double> weight = cell_value(value);
  if (!weight) throw InputFault("expected a number as the weight, not " + excerpt(value));
  weight_name = name;
  kind.weighed = true;
  kind.weak = *weight < *options.min_weight;
}

void RawNetwork::describe_node(const ReadOptions& options, std::size_t declaration,
                               std::string_view name, std::string_view value) {
  if (options.keeps_attributes && !value.empty())
    append_checked(attributes, {false, declaration, std::string(name), std::string(value)});
}

void relabel_nodes(RawNetwork& network, const std::vector<std::string>& names) {
  RawNetwork numbered = number_labels(names);
  renumber(network, numbered.declared);
  network.labels = numbered.labels.with_aliases_of(network.labels, numbered.declared);
}

void merge_spellings(RawNetwork& network) {
  const Labels old = network.labels;
  if (old.are_integers() || network.has_exact_labels) return;
  std::map<std::string, std::vector<NodeId>> spellings;
  for (NodeId node = 0; node < old.size(); ++node) {
    const std::string label = old[node];
    if (is_ascii(label)) continue;
    if (std::string name = composed(label); name != label)
      spellings[std::move(name)].push_back(node);
  }
  std::erase_if(spellings, [&](const auto& entry) {
    const auto found = old.find(entry.first);
    return entry.second.size() == 1 && !(found && old[*found] == entry.first);
  });
  if (spellings.empty()) return;
  require_input_memory(kBytesToRelabel * old.size(), "naming the nodes");
  std::vector<std::string> names(old.size());
  for (NodeId node = 0; node < old.size(); ++node) names[node] = old[node];
  for (const auto& [name, nodes] : spellings) {
    for (const NodeId node : nodes) names[node] = name;
  }
  relabel_nodes(network, names);
  network.remarks.push_back(fmt::format("merged the Unicode spellings of {}, such as {}",
                                        count_of(spellings.size(), "name"),
                                        excerpt(spellings.begin()->first)));
}

void remark_on_near_twins(RawNetwork& network) {
  constexpr NodeId kMostTypedNodes = 20'000;
  const Labels& labels = network.labels;
  if (labels.are_integers() || network.has_exact_labels || labels.size() > kMostTypedNodes) return;
  std::map<std::string, NodeId> seen;
  for (NodeId node = 0; node < labels.size(); ++node) {
    std::string key = lower_case(labels[node]);
    if (key.ends_with('.')) key.pop_back();
    const auto [twin, added] = seen.emplace(std::move(key), node);
    if (added) continue;
    network.remarks.push_back(fmt::format("{} and {} were read as two nodes, but may be one",
                                          excerpt(labels[twin->second]), excerpt(labels[node])));
    return;
  }
}

void label_two_modes(RawNetwork& network, NodeId left) {
  require_input_memory(kBytesToRelabel * network.labels.size(), "naming the nodes");
  std::vector<std::string> names(network.labels.size());
  for (NodeId node = 0; node < names.size(); ++node) {
    names[node] =
        side_label(node >= left, std::to_string(node >= left ? node - left + 1 : node + 1));
  }
  relabel_nodes(network, names);
  network.format += ", bipartite with rows L and columns R";
}

void attach_names(RawNetwork& network, std::vector<std::string> names, LabelChoice choice) {
  if (std::ranges::all_of(names, [](const auto& name) { return name.empty(); })) return;
  Labels ids = network.labels;
  require_input_memory(kBytesToRelabel * ids.size(), "naming the nodes");
  names.resize(ids.size());
  for (NodeId node = 0; node < ids.size(); ++node) {
    if (names[node].empty()) names[node] = ids[node];
  }
  RawNetwork named = number_labels(names);
  if (named.labels.size() < ids.size()) {
    if (choice == LabelChoice::kName)
      network.remarks.emplace_back("nodes are labelled by id, since their names repeat");
    return;
  }
  const bool clash = names_clash_with_ids(ids, named.labels, names);
  if (choice == LabelChoice::kName) {
    renumber(network, named.declared);
    network.labels = std::move(named.labels);
    network.has_exact_labels = true;
    if (!clash) network.labels.set_aliases(std::move(ids), std::move(named.declared));
  } else if (!clash) {
    std::vector<NodeId> node_of_name(ids.size());
    for (NodeId node = 0; node < ids.size(); ++node) node_of_name[named.declared[node]] = node;
    network.labels.set_aliases(std::move(named.labels), std::move(node_of_name));
  }
}

void add_isolated_nodes(RawNetwork& network, NodeId nodes) {
  const Labels old = network.labels;
  if (nodes == old.size()) return;
  if (old.are_integers()) {
    add_unused_integers(network, nodes);
    return;
  }
  require_input_memory(kBytesToRelabel * nodes, fmt::format("labelling {} nodes", nodes));
  std::vector<std::string> names;
  names.reserve(nodes);
  for (NodeId node = 0; node < old.size(); ++node) names.push_back(old[node]);
  for (std::uint64_t serial = 1; names.size() < nodes; ++serial) {
    std::string name = fmt::format("isolated_{}", serial);
    if (!old.find(name)) names.push_back(std::move(name));
  }
  relabel_nodes(network, names);
}

}  // namespace kperc
