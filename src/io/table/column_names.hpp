// What the names in a header row mean.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kperc {

// In lower case, and without spaces and punctuation. The tests below take such a key.
std::string name_key(std::string_view name);

// "node", "Gene ID", "reinforced_nodes".
bool names_nodes(std::string_view key);
// "weight", "timestamp".
bool names_link_attribute(std::string_view key);
bool names_a_weight(std::string_view key);
bool names_a_layer(std::string_view key);
// The row numbers that pandas and R write.
bool names_row_index(std::string_view key);

// The label of a spreadsheet's last row.
bool names_a_total(std::string_view key);

// Whether the text starts with "#N/A", "#DIV/0!" or the like, and so is no comment.
bool starts_with_cell_error(std::string_view text);

// "NA", "null": the field as it stands, not its key.
bool is_missing_value(std::string_view field);

// Zero for a cell without a link, such as an empty one, FALSE or NA. Nothing if it is no cell.
std::optional<double> cell_value(std::string_view cell);

struct EndpointColumns {
  std::size_t source = 0;
  std::size_t target = 1;
  // "source" and "target" can only be a header; "node1" and "node2" may be two nodes.
  bool only_a_header = false;
  // The pair to take when there are several.
  bool preferred = false;
};

// The pairs of names that stand for the two ends of a link.
std::vector<EndpointColumns> find_endpoint_columns(const std::vector<std::string>& names);

}  // namespace kperc
