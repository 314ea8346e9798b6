#pragma once

#include "src/io/evidence/evidence.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {

struct LinkRowStyle {
  // The two columns count their nodes separately.
  bool bipartite = false;
  // The second cell lists several neighbours, with this between them.
  char separator = 0;
};

// Reads a table with a link in each row, and checks the choice of columns against all its rows.
RawNetwork read_link_rows(TextInput& input, const Evidence& evidence, LinkRowStyle style);

// The labels in a cell such as "a; b" or "['a', 'b']".
std::vector<std::string_view> listed_labels(std::string_view cell, char separator);

}  // namespace kperc
