// What the comments at the top of an edge list declare.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "src/io/stream/text_input.hpp"
#include "src/io/table/records.hpp"

namespace kperc {

// The lines that mark an edge list written by `write_graph`. Stored files depend on them.
inline constexpr std::string_view kOwnBanner = "# kperc edge list version ";
inline constexpr std::uint64_t kOwnVersion = 1;
inline constexpr std::string_view kIsolatedMark = "#isolated";
inline constexpr std::string_view kLayerMark = "#layer";

struct EdgeComments {
  // Written by `write_graph`: its labels are exact, and its header gives its delimiter.
  bool own = false;
  std::optional<Dialect> own_dialect;
  std::uint64_t own_header_line = 0;

  bool own_layers = false;
  bool undirected = false;
  bool konect = false;
  bool bipartite = false;
  std::optional<std::uint64_t> nodes;
  std::optional<std::uint64_t> links;
};

EdgeComments read_edge_comments(const TextInput& input);

}  // namespace kperc
