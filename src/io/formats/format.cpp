#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

enum class Splitting { kFixed, kDelimited, kChosen };

struct Format {
  // Values of --graph-format; messages give the first.
  std::string_view names;
  std::string_view reading;
  Parser* parse;
  // Whether it takes --delimiter, or --columns and --missing too.
  Splitting fields = Splitting::kFixed;
};

constexpr Format kFormats[] = {
    {"edgelist edges csv tsv txt snap konect", "an edge list", parse_edge_list, Splitting::kChosen},
    {"bipartite", "a two-mode edge list", parse_bipartite, Splitting::kChosen},
    {"neighbours neighbors", "a list in each cell", parse_neighbour_cells, Splitting::kChosen},
    {"rows edgeindex", "sources above targets", parse_two_rows, Splitting::kDelimited},
    {"matrix adjacency incidence", "a matrix", parse_matrix, Splitting::kDelimited},
    {"adjlist", "an adjacency list", parse_adjacency_list, Splitting::kDelimited},
    {"sif", "Cytoscape's SIF", parse_sif, Splitting::kDelimited},
    {"tgf", "Trivial Graph Format", parse_tgf},
    {"lgl", "LGL", parse_lgl},
    {"mtx matrixmarket mm", "Matrix Market", parse_matrix_market},
    {"metis dimacs10", "METIS", parse_metis},
    {"dimacs", "DIMACS", parse_dimacs},
    {"tntp", "TNTP", parse_tntp},
    {"pajek net infomap", "Pajek", parse_pajek},
    {"dl ucinet", "UCINET DL", parse_ucinet},
    {"mpx multinet", "multinet", parse_multinet},
    {"gml", "GML", parse_gml},
    {"graphml xml", "GraphML", parse_graphml},
    {"gexf", "GEXF", parse_gexf},
    {"json nodelink", "JSON", parse_json}};

std::string_view first_name(const Format& format) {
  std::string_view names = format.names;
  return take_word(names);
}

const Format* format_named(std::string_view key) {
  for (const Format& format : kFormats) {
    if (is_one_of(key, format.names)) return &format;
  }
  return nullptr;
}

std::string format_key(const std::string& name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return key == "auto" ? "" : key;
}

// Text that would otherwise pass for an edge list with odd labels.
void refuse_unsupported_text(const TextInput& input, const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  const std::string first = lower_case(take_content_line(rest).substr(0, 200));
  const std::string_view second = take_content_line(rest);
  std::string_view words = first;
  const bool dot = is_one_of(take_word(words), "graph digraph strict graph{ digraph{") &&
                   (first.ends_with('{') || second.starts_with('{') || contains(first, "{ "));
  const std::string_view kind = dot                               ? "Graphviz DOT"
                                : first.starts_with("nodedef>")   ? "GDF"
                                : first.starts_with("*node data") ? "VNA"
                                : first == "leda.graph"           ? "LEDA"
                                                                  : "";
  if (kind.empty()) return;
  input.fail("{} is not supported; export the network as an edge list, GraphML or GML", kind);
}

const Format* detect_format(TextInput& input, const Evidence& evidence) {
  // To someone who chooses columns, whatever could be a table is one.
  const auto clues = format_clues(evidence, [](const FormatClue& clue, const Evidence& seen) {
    return seen.options.columns.empty() || clue.force == Force::kSigns ||
           format_named(clue.format)->fields == Splitting::kChosen;
  });
  if (clues.back()->force != Force::kSigns) refuse_unsupported_text(input, evidence);
  std::vector<Reading> readings;
  readings.reserve(clues.size());
  for (const FormatClue* clue : clues) {
    const std::string_view what = format_named(clue->format)->reading;
    const bool plain = clue->format == "edgelist" && clues.size() > 1;
    readings.push_back({plain ? std::string(what) : fmt::format("{} ({})", what, clue->reason),
                        {.format = std::string(clue->format)},
                        clue == clues.back()});
  }
  if (clues.size() > 1)
    throw Doubt(input, evidence.first_line(), "the format is ambiguous", std::move(readings));
  input.log().clues.push_back("accepted " + readings[0].what);
  return format_named(clues[0]->format);
}

}  // namespace

void check_format_name(const std::string& name) {
  const std::string key = format_key(name);
  if (key.empty() || format_named(key) != nullptr) return;
  std::string known = "auto";
  for (const Format& format : kFormats) known.append(", ").append(first_name(format));
  throw UsageError(fmt::format("--graph-format {} is unknown; choose one of {}", name, known));
}

bool has_other_format_extension(const std::string& path) {
  return is_one_of(format_extension(path),
                   "adjlist sif lgl mtx mm graph metis tntp net paj pajek mpx gml graphml gexf "
                   "json xml dot gv xls xlsx ods zip tar tgz bz2 xz 7z");
}

RawNetwork parse_network(TextInput& input) {
  const ReadOptions& options = input.options();
  check_format_name(options.format);
  if (input.sample().is_whole_file && trim(input.sample().text).empty())
    input.fail("the file is empty");
  const Evidence evidence(input, format_key(options.format));
  const Format* format =
      evidence.format.empty() ? detect_format(input, evidence) : format_named(evidence.format);
  const bool chosen = format->fields == Splitting::kChosen;
  const std::string_view idle = !chosen && !options.columns.empty()   ? "--columns"
                                : !chosen && !options.missing.empty() ? "--missing"
                                : format->fields == Splitting::kFixed && !options.delimiter.empty()
                                    ? "--delimiter"
                                    : "";
  if (!idle.empty())
    throw UsageError(fmt::format("{} applies to edge lists and tables, but {} is read as {}", idle,
                                 input.name(), first_name(*format)));
  return format->parse(input, evidence);
}

NodeId take_node_number(std::string_view& line, std::uint64_t count, std::string_view noun) {
  const std::string_view word = take_word(line);
  if (word.empty()) throw InputFault("a link needs two ids, but its {} is missing", noun);
  const auto number = parse_count(word);
  if (!number || *number == 0 || *number > count) {
    throw InputFault("the {} {} is not a number from 1 to {}, as the header requires", noun,
                     excerpt(word), count);
  }
  return static_cast<NodeId>(*number - 1);
}

}  // namespace kperc
