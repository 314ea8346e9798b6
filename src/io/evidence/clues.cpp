#include "src/io/evidence/clues.hpp"

#include "src/io/evidence/evidence.hpp"
#include "src/io/evidence/rival_ends.hpp"
#include "src/io/syntax/json.hpp"
#include "src/io/syntax/xml.hpp"

namespace kperc {
namespace {

using enum Force;
using E = const Evidence&;
using R = const RivalEnds&;

// NetworkX starts with the command line and then the time.
bool has_networkx_stamp(E e) {
  std::string_view rest = e.text.text;
  return take_line(rest).starts_with('#') && take_line(rest).starts_with("# GMT ");
}

bool header_names_ends(E e) {
  const auto pairs = find_endpoint_columns(e.ends.header());
  return !pairs.empty() && pairs[0].only_a_header;
}

// From the top down, until one settles the matter.
constexpr FormatClue kFormatClues[] = {
    {"edgelist", kSigns, "its comments say so",
     [](E e) { return e.comments.own || e.comments.konect; }},
    {"gexf", kSigns, "it has <gexf>", [](E e) { return xml_root(e.text) == "gexf"; }},
    {"graphml", kSigns, "it is XML", [](E e) { return !xml_root(e.text).empty(); }},
    {"json", kSigns, "it opens with a bracket", [](E e) { return looks_like_json(e.text); }},
    {"mtx", kSigns, "its banner or its extension says so", has_matrix_market_size},
    {"pajek", kSigns, "it has Pajek's keywords", has_pajek_keywords},
    {"gml", kSigns, "it has \"graph [\"", opens_gml_graph},
    {"dl", kSigns, "it starts with DL", starts_with_dl},
    {"dimacs", kSigns, "it has a problem line", has_problem_line},
    {"tntp", kSigns, "it counts its links",
     [](E e) { return contains(e.text.text.substr(0, 4096), "<NUMBER OF LINKS>"); }},
    {"mpx", kSettles, "it has multinet's sections", has_multinet_sections},
    {"adjlist", kSettles, "its extension says so", [](E e) { return e.extension == "adjlist"; }},
    {"adjlist", kSettles, "NetworkX wrote it", has_networkx_stamp},
    {"metis", kSettles, "each link is listed at both its ends", fits_metis},
    {"metis", kSettles, "its extension says so", is_named_metis},
    {"sif", kSettles, "its extension says so", is_named_sif},
    {"tgf", kSettles, "a lone # parts its nodes from its links", fits_tgf},
    {"lgl", kSettles, "each # names a node above its neighbours", fits_lgl},
    {"matrix", kSettles, "its rows and columns have the same labels",
     [](E e) { return e.matrix.cells.same_labels; }},
    {"adjlist", kSettles, "numbered columns name other rows", names_others_unevenly},
    {"adjlist", kSettles, "a colon follows each node", has_colons},
    {"sif", kSettles, "column 2 holds types of interaction", has_interaction_types},
    {"neighbours", kSettles, "each node has one row, with a list", has_a_list_for_each_node},
    {"neighbours", kAsks, "its cells hold several labels", has_lists_in_cells},
    {"edgelist", kSettles, "the header names the ends of a link", header_names_ends},
    {"adjlist", kAsks, "its cells name other rows", names_others},
    {"matrix", kSettles, "it is square, and large, symmetric or zero on its diagonal",
     [](E e) { return e.matrix.cells.like_adjacency; }},
    {"matrix", kSettles, "it holds only 0 and 1", [](E e) { return e.matrix.cells.binary; }},
    {"rows", kSettles, "its two long rows hold the same kind of label", has_row_of_targets},
    {"matrix", kSettles, "it holds fractions, or many empty cells or zeros",
     [](E e) { return e.matrix.cells.like_values; }},
    {"matrix", kAsks, "its cells are like one another",
     [](E e) { return e.matrix.cells.possible; }},
    {"rows", kAsks, "it is far wider than long", may_have_row_of_targets},
    {"adjlist", kAsks, "the later fields are nodes too", later_fields_are_nodes},
    {"bipartite", kAsks, "the header names two kinds of node that share numbers",
     has_two_kinds_of_id},
    {"edgelist", kSettles, "nothing speaks for another format", [](E) { return true; }},
};

// For a table whose header does not name the ends. Another pair of columns must look like ends, and
// what it leaves out of the first two like something else: weights and times after the ends do not.
constexpr ColumnClue kColumnClues[] = {
    {kSettles, "holds layers", [](R r) { return r.share_in_one_layer() >= 0.9 && r.rows >= 8; }},
    {kSettles, "holds layers",
     [](R r) {
       return r.out_is_a_layer() && r.follow_one && r.width == 4 && r.rows >= 16 &&
              r.out.falls == 0 && r.first.loops > 0 && r.table.repeated_pairs() > 0;
     }},
    {kSettles, "never repeats, like an index",
     [](R r) {
       return r.follow_one && r.texts && r.alike && r.out.holds_integers() && r.rows >= 2 &&
              r.out.repeats() == 0;
     }},
    {kAsks, "may hold layers",
     [](R r) {
       return r.out_is_a_layer() ||
              (r.rows >= 4 && r.share_in_one_layer() >= (r.alike ? 0.1 : 0.9));
     }},
    {kAsks, "holds times or fractions",
     [](R r) {
       return r.out.holds_measures() && !r.a.holds_measures() && (r.alike || r.two_modes);
     }},
    {kAsks, "holds numbers, and they hold names",
     [](R r) {
       return r.texts && !r.out.holds_text() &&
              (r.alike || (r.rows >= 2 && r.a_place > 0 && !r.first_integers &&
                           (r.two_modes || (r.follow_one && r.out.repeats() == 0))));
     }},
    {kAsks, "shares no label with its neighbour",
     [](R r) {
       return r.out.holds_text() && (r.a_place < 2 || r.out.distinct() < r.pair.together) &&
              (r.alike || (r.follow_two && r.texts && r.two_modes && !r.one.holds_text()));
     }},
    {kAsks, "holds a few types",
     [](R r) {
       return r.around_one && r.integers && r.out.holds_text() &&
              4 * r.out.distinct() <= r.b.distinct();
     }},
    {kAsks, "holds signs",
     [](R r) {
       return r.around_one && r.integers && r.out.least == -1 && r.out.greatest == 1 &&
              r.out.step == 2;
     }},
    {kAsks, "holds seconds since 1970",
     [](R r) {
       return r.all_numbers && r.more_alike &&
              r.out.least / 100 > std::max({r.a.greatest, r.b.greatest, std::int64_t{999'999}});
     }},
    {kAsks, "runs like a clock",
     [](R r) {
       return r.all_numbers && r.more_alike && r.a_place > 0 && r.rows >= 3 && r.out.step >= 5 &&
              r.a.step < 5 &&
              (r.out.distinct() >= 3 || r.out.least % static_cast<std::int64_t>(r.out.step) == 0);
     }},
    {kAsks, "numbers the rows",
     [](R r) {
       return r.all_numbers && r.follow_one && r.alike && r.out_numbers_the_rows() &&
              r.first.rises > 0 && r.rows >= 4 && r.b.distinct() >= 2 &&
              2 * r.pair.shared >= r.b.distinct() &&
              (r.first.loops > 0 || (r.rows >= 8 && r.out.falls == 0) ||
               (r.rows >= 12 && r.gain >= 0.15));
     }},
    {kAsks, "shares next to no label with its neighbour",
     [](R r) {
       return r.all_numbers && r.a_place > 0 && r.apart && r.alike &&
              (r.rows >= 12
                   ? r.pair.shared >= 3 && (r.follow_one ? r.out.distinct() >= 3
                                                         : r.few_values && avoids_loops(r.pair))
                   : r.rows >= 4 && r.follow_one && r.out.distinct() >= 3 && r.pair.loops == 0 &&
                         r.pair.overlap() >= 0.7);
     }},
    {kAsks, "never falls, like a time",
     [](R r) {
       return r.all_numbers && r.follow_one && r.out.falls == 0 && r.rows >= 8 && !r.ordered &&
              r.pair.loops == 0 && r.pair.overlap() >= 0.5 &&
              (r.untidy ? r.gain >= (r.first.loops > 0 ? -0.1 : 0.1)
                        : r.gain >= 0.3 && r.pair.loops_by_chance >= 3);
     }},
    {kAsks, "is unrelated to its neighbour",
     [](R r) {
       return r.all_numbers && r.a_place < 2 && r.alike && r.gain >= -0.1 && avoids_loops(r.pair) &&
              (loops_like_chance(r.first) || r.first.loops_by_chance < 1);
     }},
    {kAsks, "may start a spell that the next one ends",
     [](R r) {
       return r.follow_two && r.integers && r.first_integers &&
              r.first.rises + r.first.loops == r.rows && r.pair.rises > 0 &&
              r.pair.rises < r.rows && r.pair.loops == 0 && r.pair.loops_by_chance >= 4 &&
              r.pair.overlap() >= 0.5;
     }},
};

}  // namespace

std::vector<const FormatClue*> format_clues(const Evidence& evidence,
                                            bool (*is_wanted)(const FormatClue&, const Evidence&)) {
  std::vector<const FormatClue*> found;
  for (const FormatClue& clue : kFormatClues) {
    if (!is_wanted(clue, evidence) || !clue.holds(evidence)) continue;
    std::erase_if(found, [&](const FormatClue* other) { return other->format == clue.format; });
    found.push_back(&clue);
    if (clue.force != kAsks) break;
  }
  return found;
}

const ColumnClue* column_clue(const RivalEnds& rival) {
  const auto* found =
      std::ranges::find_if(kColumnClues, [&](const ColumnClue& clue) { return clue.holds(rival); });
  return found == std::end(kColumnClues) ? nullptr : found;
}

}  // namespace kperc
