// What settles a file's format and the columns of its links, and what raises a doubt.
#pragma once

#include <string_view>
#include <vector>

#include "src/io/stream/text_input.hpp"

namespace kperc {

struct Reading {
  // "an adjacency matrix".
  std::string what;
  // The options that ask for it.
  ReadOptions change;
  // It needs no evidence, and so is taken if no other that holds gives another network.
  bool is_customary = false;
};

// `read_network` tries each reading on the whole file, and offers those that hold.
struct Doubt : Error {
  // The likeliest reading comes first, and the customary one last.
  Doubt(const TextInput& input, std::uint64_t at, std::string_view question,
        std::vector<Reading> all)
      : Error(input.located(at, question)), line(at), readings(std::move(all)) {}

  std::uint64_t line;
  std::vector<Reading> readings;
};

struct Evidence;
struct RivalEnds;

enum class Force {
  // The reading is offered beside the customary one.
  kAsks,
  kSettles,
  // The file names its own format, so that even --columns does not make a table of it.
  kSigns,
};

struct FormatClue {
  std::string_view format;
  Force force;
  std::string_view reason;
  bool (*holds)(const Evidence&);
};

struct ColumnClue {
  Force force;
  // Completes "column 1".
  std::string_view reason;
  bool (*holds)(const RivalEnds&);
};

// Those that hold, each for another format. All but the last only ask.
std::vector<const FormatClue*> format_clues(const Evidence& evidence,
                                            bool (*is_wanted)(const FormatClue&, const Evidence&));

// The first that holds, or null.
const ColumnClue* column_clue(const RivalEnds& rival);

// The tests of the table that are written beside their parsers.
using FormatTest = bool(const Evidence&);
FormatTest has_matrix_market_size, has_problem_line, has_pajek_keywords, starts_with_dl,
    opens_gml_graph, has_multinet_sections, fits_metis, is_named_metis, fits_tgf, fits_lgl,
    is_named_sif, has_interaction_types, has_colons, later_fields_are_nodes, names_others_unevenly,
    names_others, has_row_of_targets, may_have_row_of_targets, has_a_list_for_each_node,
    has_lists_in_cells, has_two_kinds_of_id;

}  // namespace kperc
