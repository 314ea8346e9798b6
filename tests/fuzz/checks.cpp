#include "tests/fuzz/checks.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <numeric>
#include <optional>
#include <tuple>

#include "src/io/degree_histogram.hpp"
#include "tests/io/in_memory.hpp"

namespace kperc {
namespace {

constexpr NodeId kMostNodesToWrite = 500;

void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

template <typename Read>
auto unless_refused(Read read) -> std::optional<decltype(read())> {
  try {
    return read();
  } catch (const Error& error) {
    require(std::string_view(error.what()).starts_with("input, line "), "errors give the place");
    require(is_clean_text(error.what()), "errors are clean text");
    return std::nullopt;
  }
}

void check_round_trips(const Network& network) {
  require(are_same_network(network_in(written_graph(network)), network), "graphs read back");
  std::vector<NodeId> nodes(network.graph.nodes);
  std::iota(nodes.begin(), nodes.end(), 0);
  require(nodes_in(written_list(network.labels, nodes), network.labels) == nodes,
          "lists read back");
}

// The length of the input picks the options, whose refusals need name no line.
void check_details(const std::string& format, std::string_view bytes) {
  ReadOptions options{.format = format,
                      .layer = bytes.size() % 2 == 0 ? "all" : "",
                      .directed = bytes.size() % 3 == 0,
                      .keeps_attributes = true};
  if (bytes.size() % 5 == 0) options.min_weight = 2;
  Network network;
  try {
    network = network_in(bytes, options);
  } catch (const Error&) {
    return;
  }
  if (network.graph.nodes > kMostNodesToWrite) return;
  options = {.layer = options.layer, .directed = options.directed};
  require(are_same_network(network_in(written_graph(network), options), network),
          "layers and direction read back");
}

void check_network(const std::string& format, std::string_view bytes) {
  check_details(format, bytes);
  const auto network = unless_refused([&] { return network_in(bytes, {format}); });
  if (!network) return;
  const std::vector<Link>& links = network->graph.links;
  const auto out_of_order = [](Link a, Link b) { return std::tie(a.u, a.v) >= std::tie(b.u, b.v); };
  require(std::adjacent_find(links.begin(), links.end(), out_of_order) == links.end(),
          "links are sorted and distinct");
  for (const auto [u, v] : links) require(u < v && v < network->graph.nodes, "links are in range");
  require(network->labels.size() == network->graph.nodes, "every node has a label");
  if (network->graph.nodes > kMostNodesToWrite) return;
  for (NodeId node = 0; node < network->graph.nodes; ++node) {
    const std::string label = network->labels[node];
    require(!label.empty() && is_clean_text(label), "labels are clean text");
    require(network->labels.find(label) == node, "labels find their node");
  }
  require(are_same_network(network_in(bytes, {format}, 1 + bytes.size() % 7), *network),
          "block boundaries do not matter");
  check_round_trips(*network);
}

void check_node_list(std::string_view bytes) {
  const Labels names =
      Labels::from_text({"#tag", "-x", "1", "2", "New", "New York", "a", "a,b", "b", "id"});
  const Labels& labels = bytes.size() % 2 == 0 ? names : Labels(100);
  auto nodes = unless_refused([&] { return nodes_in(bytes, labels); });
  if (!nodes) return;
  require(nodes_in(written_list(labels, *nodes), labels) == *nodes, "lists read back");
  std::sort(nodes->begin(), nodes->end());
  require(std::adjacent_find(nodes->begin(), nodes->end()) == nodes->end(), "nodes come once");
  require(nodes->empty() || nodes->back() < labels.size(), "nodes are in range");
}

void check_histogram(std::string_view bytes) {
  const auto histogram = unless_refused([&] {
    TextInput input = input_of(bytes);
    return read_degree_histogram(input);
  });
  if (!histogram) return;
  std::int64_t previous = -1;
  for (const auto& [degree, count] : *histogram) {
    require(degree > previous && count > 0 && std::isfinite(count), "degrees rise, with counts");
    previous = degree;
  }
  require(previous >= 0, "a histogram has a row");
}

}  // namespace

void check_parser(std::string_view parser, std::string_view bytes) {
  if (parser == "nodes") return check_node_list(bytes);
  if (parser == "degrees") return check_histogram(bytes);
  if (parser != "archive") return check_network(std::string(parser), bytes);
  // The first byte picks a signature, so that every input reaches libarchive.
  if (bytes.empty()) return;
  std::string packed(bytes.substr(1));
  switch (bytes[0] & 3) {
    case 0:
      packed.replace(0, 4, "PK\x03\x04");
      break;
    case 1:
      packed.replace(0, 10, "BZh91AY&SY");
      break;
    case 2:
      packed.replace(0, 5, "\xfd\x37zXZ");
      break;
    default:
      packed.resize(std::max<std::size_t>(packed.size(), 512));
      packed.replace(257, 5, "ustar");
  }
  unless_refused([&] { return network_in(packed); });
}

}  // namespace kperc
