// Reading and writing without files, for the property tests and the fuzzers.
#pragma once

#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/graph_writer.hpp"
#include "src/io/label_field.hpp"
#include "src/io/network.hpp"
#include "src/io/node_list.hpp"
#include "src/io/stream/text_input.hpp"

namespace kperc {

// `step` is the number of bytes that arrive at a time.
inline TextInput input_of(std::string_view bytes, std::size_t step = 1 << 16,
                          const ReadOptions& options = {}) {
  return {"input", open_memory_source(bytes, step), {}, options};
}

inline Network network_in(std::string_view bytes, const ReadOptions& options = {},
                          std::size_t step = 1 << 16) {
  TextInput input = input_of(bytes, step, options);
  return read_network(input);
}

inline std::vector<NodeId> nodes_in(std::string_view bytes, const Labels& labels) {
  TextInput input = input_of(bytes);
  return read_node_list(input, labels, ListUse::kReinforced);
}

inline std::vector<std::string> all_labels(const Labels& labels) {
  std::vector<std::string> all(labels.size());
  for (NodeId node = 0; node < labels.size(); ++node) all[node] = labels[node];
  return all;
}

inline bool are_same_network(const Network& a, const Network& b) {
  return a.graph.nodes == b.graph.nodes && a.graph.links == b.graph.links &&
         a.graph.link_layers == b.graph.link_layers && a.labels == b.labels;
}

// As `generate` writes it.
inline std::string written_graph(const Network& network) {
  const int memory = memfd_create("graph", 0);
  AtomicFile file = open_graph_file("/dev/fd/" + std::to_string(memory));
  std::vector<std::string> layers(network.layers.size());
  std::ranges::transform(network.layers, layers.begin(), &NetworkLayer::name);
  write_graph(file, network.graph, network.labels, {}, {}, layers);
  std::string text(lseek(memory, 0, SEEK_END), '\0');
  text.resize(pread(memory, text.data(), text.size(), 0));
  close(memory);
  return text;
}

// As `optimize` writes them, or with `flags` as the rows of `core`.
inline std::string written_list(const Labels& labels, const std::vector<NodeId>& nodes,
                                std::string_view flags = {}) {
  std::string text;
  for (const NodeId node : nodes) text.append(label_field(labels[node])).append(flags) += '\n';
  return text;
}

}  // namespace kperc
