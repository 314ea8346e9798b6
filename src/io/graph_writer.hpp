#pragma once

#include <string>
#include <string_view>

#include "kperc/observer.hpp"
#include "src/base/graph.hpp"
#include "src/io/atomic_file.hpp"
#include "src/io/labels.hpp"

namespace kperc {

// Call this before making the graph. It throws `UsageError` for an extension that promises
// anything but an edge list, and `Error` for a path that cannot be written.
AtomicFile open_graph_file(const std::string& path);

// Writes and commits an edge list that `read_network` gives back with the same labels and node
// numbers, isolated nodes included. The extensions .csv, .tsv, .gz and .zst are honoured.
// `description`, such as the options that made the graph, becomes a comment. Named `layers` get a
// third column.
void write_graph(AtomicFile& file, const Graph& graph, const Labels& labels,
                 std::string_view description = {}, const Observer& observer = {},
                 const std::vector<std::string>& layers = {});

}  // namespace kperc
