// A network format has a parser in this folder, a row in format.cpp and clues in
// evidence/clues.cpp.
#pragma once

#include <string>

#include "src/io/evidence/clues.hpp"
#include "src/io/evidence/doubt.hpp"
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

// For formats that number their nodes from 1 to `count`: removes the first word of `line` and
// returns its node, from 0. Throws an `InputFault` that calls the number a `noun`.
NodeId take_node_number(std::string_view& line, std::uint64_t count, std::string_view noun);

}  // namespace kperc
