// A network format has a parser in this folder, a row in format.cpp and clues in
// evidence/clues.cpp.
#pragma once

#include "src/io/evidence/clues.hpp"
#include "src/io/evidence/evidence.hpp"
#include "src/io/link_collector.hpp"

namespace kperc {

// Throws `Error` with the file and line, `Doubt` or `InputFault`.
using Parser = RawNetwork(TextInput&, const Evidence&);
Parser parse_edge_list, parse_bipartite, parse_neighbour_cells, parse_two_rows, parse_matrix,
    parse_adjacency_list, parse_sif, parse_tgf, parse_lgl, parse_matrix_market, parse_metis,
    parse_dimacs, parse_tntp, parse_pajek, parse_ucinet, parse_multinet, parse_gml, parse_graphml,
    parse_gexf, parse_json;

// Throws `UsageError` unless `name` is empty or a value of --graph-format.
void check_format_name(const std::string& name);

// Whether the extension promises a format that is not an edge list.
bool has_other_format_extension(const std::string& path);

// Parses in the format that the options name, or else in the one that the clues settle.
RawNetwork parse_network(TextInput& input);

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

// For formats that number their nodes from 1 to `count`: removes the first word of `line` and
// returns its node, from 0. Throws an `InputFault` that calls the number a `noun`.
NodeId take_node_number(std::string_view& line, std::uint64_t count, std::string_view noun);

}  // namespace kperc
