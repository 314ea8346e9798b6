// Finds how a table of links is split, and where its links begin.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "src/io/table/sample_shape.hpp"

namespace kperc {

// The sample in the dialect that best makes links of the text.
TableSample sample_edge_table(const TextSample& text);

// Everything points into the sample.
struct TableParts {
  SampleRows titles;
  // May be one of the sample's comments.
  const SampleRow* header = nullptr;
  SampleRows body;
};

// A header that names the two ends of a link in a known way, such as "source" and "target".
std::optional<TableParts> find_known_header(const TableSample& sample);

// The header of the table of nodes that Gephi and Netzschleuder export beside the links, or null.
const SampleRow* find_node_table_header(const TableSample& sample);

// A header that holds each of these names.
std::optional<TableParts> find_header_with(const TableSample& sample,
                                           const std::vector<std::string>& names);

// A known header, or else whatever leading rows differ in kind from the rest.
TableParts split_table(const TableSample& sample);

// Exactly if possible, else in any case and punctuation.
std::optional<std::size_t> find_column(const std::vector<std::string>& header,
                                       std::string_view name);

}  // namespace kperc
