#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "kperc/edge_list.hpp"
#include "kperc/observer.hpp"
#include "src/base/graph.hpp"
#include "src/io/labels.hpp"
#include "src/io/read_options.hpp"

namespace kperc {

struct NetworkLayer {
  std::string name;
  std::uint64_t self_loops_dropped = 0;
  std::uint64_t duplicates_merged = 0;
};

struct Attribute {
  // A node's has `kNoNode` as its second end. A link's ends are in the file's order.
  Link owner;
  std::string name;
  std::string value;
};

// Nodes are numbered by sorted label and links are sorted, so the input's order leaves no trace.
struct Network {
  Graph graph;
  Labels labels;
  std::uint64_t self_loops_dropped = 0;
  std::uint64_t duplicates_merged = 0;
  // How a file was read, as the rows of `info --explain`.
  std::vector<std::pair<std::string, std::string>> explanation;
  // Empty unless layers were asked for.
  std::vector<NetworkLayer> layers;
  // With `ReadOptions::keeps_attributes`. The types are those that the file gives, by name.
  std::vector<Attribute> attributes;
  std::map<std::string, std::string> attribute_types;
};

// Reads a file, or standard input for "-", and notes in one line what was read and changed.
// Throws `Error` with the file, line and cause, `UsageError` for a bad option, or `Interrupted`.
Network read_network(const std::string& path, const ReadOptions& options = {},
                     const Observer& observer = {});

class TextInput;
Network read_network(TextInput& input, const Observer& observer = {});

// The same for a network in memory.
Network make_network(const EdgeList& edges, const ReadOptions& options = {},
                     const Observer& observer = {});

// Makes a layer of each network, and matches their nodes by label.
Network join_networks(const std::vector<std::pair<std::string, Network>>& named,
                      ReadOptions options, const Observer& observer);

}  // namespace kperc
