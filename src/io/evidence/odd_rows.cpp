#include "src/io/evidence/odd_rows.hpp"

#include <fmt/ranges.h>

#include "src/io/evidence/clues.hpp"

namespace kperc {
namespace {

// "Total", "Total:" and "Total links".
bool starts_with_total(std::string_view field) {
  if (field.size() < 3) return false;
  // Every row is asked, so most must fail at a glance.
  const char start[] = {static_cast<char>(field[0] | ' '), static_cast<char>(field[1] | ' '),
                        static_cast<char>(field[2] | ' ')};
  const std::string_view letters(start, 3);
  if (letters != "tot" && letters != "sum" && letters != "gra" && letters != "sub" &&
      letters != "ges" && letters != "som")
    return false;
  return names_a_total(name_key(field)) || is_one_of(name_key(take_word(field)), "total totals");
}

// "(12 rows)" from a database.
bool counts_its_rows(std::string_view first, std::string_view second) {
  if (!first.starts_with('(') && !(is_digit(first[0]) && contains(first, " "))) return false;
  if (first.starts_with('(')) first.remove_prefix(1);
  if (!is_integer_text(take_word(first))) return false;
  return is_one_of(name_key(first.empty() ? second : take_word(first)),
                   "row rows links edges records");
}

template <typename Row>
std::string_view field_of(const Row& row, std::size_t column) {
  return column < row.size() ? std::string_view(row[column]) : std::string_view();
}

template <typename Row>
std::string_view first_filled(const Row& row) {
  return *std::ranges::find_if(row, [](const auto& field) { return !field.empty(); });
}

template <typename Test>
bool holds_for_most_labels(const Labels& labels, Test test) {
  NodeId count = 0;
  for (NodeId node = 0; node < labels.size(); ++node) count += test(labels[node]) ? 1 : 0;
  return count - count / 2 > labels.size() - count;
}

// Whether the ids fit among `count` nodes that are numbered from 0 or from 1.
bool ids_fit_in(const Labels& ids, std::uint64_t count) {
  return ids.size() > 0 && ids.are_integers() && ids.integer(0) >= 0 &&
         static_cast<std::uint64_t>(ids.integer(ids.size() - 1)) + (ids.integer(0) == 0 ? 1 : 0) <=
             count;
}

}  // namespace

OddRows::OddRows(TextInput& input, const Evidence& evidence) : input_(input), evidence_(evidence) {
  for (std::string_view marks = evidence.options.missing; !marks.empty();) {
    const std::size_t end = std::min(marks.find(','), marks.size());
    declared_marks_.emplace_back(marks.substr(0, end));
    marks.remove_prefix(std::min(end + 1, marks.size()));
  }
  const SampleRows body = evidence.parts.body;
  const auto holds_counts = [](const SampleRow& row) {
    return row.fields.size() <= 3 && std::ranges::all_of(row.fields, [](const std::string& field) {
             return is_integer_text(field) && parse_count(field);
           });
  };
  if (body.size() < 3 || evidence.comments.own || evidence.comments.konect ||
      !holds_counts(body[0]))
    return;
  const bool on_two_lines =
      body[0].fields.size() == 1 && body[1].fields.size() == 1 && holds_counts(body[1]);
  // Counts stand above a header, not below it; but a header may be a comment.
  if (body.data() != evidence.table.rows.data() && evidence.parts.header == body.data() - 1) return;
  if (body[0].fields.size() == 1 && !declared_marks_.empty()) return;
  count_rows_ = body.first(on_two_lines ? 2 : 1);
}

void OddRows::ask_about_row(std::uint64_t line, std::string what,
                            std::optional<std::uint64_t> nodes) const {
  throw Doubt(input_, line, "the row may be no link",
              {{std::move(what), {.nodes = nodes, .skip_lines = {line}}},
               {"a link on that line", {.format = "edgelist"}, true}});
}

bool OddRows::may_be_footer(std::span<const std::string_view> row, Ends ends, bool after_integers) {
  const std::string_view u = field_of(row, ends.source.first);
  const std::string_view v = field_of(row, ends.target.first);
  if (u.empty() && v.empty()) return true;
  if (starts_with_total(first_filled(row)) || starts_with_total(u) ||
      counts_its_rows(first_filled(row), field_of(row, 1)))
    return true;
  return after_integers && !u.empty() && is_letter(u[0]) && !is_missing_value(u) &&
         !is_integer_id(v) && !is_missing_value(v);
}

bool OddRows::is_footer(const std::vector<std::string>& row, std::uint64_t line, Ends ends,
                        LinkCollector& links) {
  const std::string_view u = field_of(row, ends.source.first);
  const std::string_view v = field_of(row, ends.target.first);
  const std::string_view first = first_filled(row);
  const bool says_total = starts_with_total(first) || starts_with_total(u);
  const bool no_name = v.empty() || is_digit(v[0]) || is_missing_value(v) || starts_with_total(v) ||
                       is_one_of(name_key(v), "links edges rows all");
  const bool lacks_a_node = (says_total && no_name) || (u.empty() && v.empty()) ||
                            counts_its_rows(first, field_of(row, 1));
  if (evidence_.format == "edgelist" || links.has_text(u)) return false;
  if (links.has_text(v) == lacks_a_node)
    ask_about_row(line, "totals or a footer that starts with " + excerpt(first));
  return lacks_a_node;
}

bool OddRows::is_declared_missing(std::string_view label) const {
  if (evidence_.options.missing == "none") return false;
  return label.empty() || (label != "empty" && std::ranges::count(declared_marks_, label) > 0);
}

void OddRows::saw_missing_mark(std::string_view mark) {
  if (std::ranges::none_of(marks_, [&](const Sighting& seen) { return seen.label == mark; })) {
    marks_.push_back({std::string(mark), input_.line()});
  }
}

void OddRows::saw_first_text(std::string_view label) {
  first_text_ = {std::string(label), input_.line()};
}

bool OddRows::are_counts(const RawNetwork& rest, std::uint64_t nodes, Ends ends) const {
  const SampleRows body = evidence_.parts.body;
  const Labels& ids = rest.labels;
  const std::int64_t u = plain_integer(body[0][ends.source.first]).value_or(0);
  const std::int64_t v = plain_integer(body[0][ends.target.first]).value_or(0);
  const auto [low, high] = std::minmax(u, v);
  const bool touches = ids.find(std::to_string(u)) || ids.find(std::to_string(v));
  const std::int64_t greatest = ids.integer(ids.size() - 1);
  const std::size_t rows = rest.links.size();
  const std::uint64_t unseen = nodes - ids.size();
  if (rows <= 2) return false;
  if (ids_fit_in(ids, nodes)) {
    const auto source = [&](const SampleRow& row) { return parse_count(row[ends.source.first]); };
    const bool leads_a_fall = source(body[1]).value_or(0) + 1 >= nodes &&
                              std::ranges::is_sorted(body, std::greater(), source);
    if (std::cmp_less_equal(high, nodes) && (leads_a_fall || (unseen > 0 && rows < 8)))
      return false;
    // A link joins two nodes, in the numbering of the others and in their style.
    const bool numbered_alike =
        std::cmp_less_equal(high, nodes + 1 + unseen) && (touches || low <= greatest + 1);
    const bool breaks_order =
        u > greatest && u > v && rows >= 5 && std::ranges::is_sorted(body.subspan(1), {}, source) &&
        std::ranges::all_of(rest.links, [](Link link) { return link.u < link.v; });
    if (u == v || !numbered_alike || breaks_order) return true;
  } else if (!touches && (high < ids.integer(0) || low > greatest || rows >= 64)) {
    return true;
  } else if (rows < 64) {
    return false;
  }
  ask_about_row(body[0].line, "the numbers of nodes and links",
                unseen > 0 ? std::optional(nodes) : std::nullopt);
}

// "nodes links", "links nodes", "nodes nodes links", or one of them alone on a line.
RawNetwork OddRows::finish(LinkCollector links, Ends ends, bool bipartite) {
  std::vector<std::uint64_t> counts;
  for (const SampleRow& line : count_rows_) {
    for (const std::string& field : line.fields) counts.push_back(parse_count(field).value_or(0));
  }
  if (counts.empty()) return std::move(links).finish();
  const SampleRow& row = count_rows_[0];
  const bool was_link = row.fields.size() >= ends.width() && !links.raw.links.empty();
  const std::uint64_t rows = links.raw.links.size() - (was_link ? 1 : 0);
  // Some count each link at both its ends, and some list it there.
  const auto counts_links = [&](std::uint64_t count) {
    return count == rows || (rows >= 8 && (2 * count == rows || count == 2 * rows));
  };
  if (was_link && (evidence_.format == "edgelist" || std::ranges::none_of(counts, counts_links) ||
                   std::ranges::max(counts) >= kMaxNodes / 2))
    return std::move(links).finish();
  LinkCollector others = links;
  if (was_link) others.drop_first_link();
  RawNetwork rest = std::move(others).finish();
  const NodeId seen = rest.labels.size();
  if (counts.size() == 3 && bipartite) counts = {counts[0] + counts[1], counts[2]};
  if (counts.size() == 3 && counts[0] == counts[1]) counts.erase(counts.begin());
  if (counts.size() == 2 && !counts_links(counts[1]) && counts[0] == rows && counts[1] == seen &&
      rows > seen)
    std::swap(counts[0], counts[1]);
  const std::uint64_t nodes = counts.size() == 1 && counts[0] == rows ? seen : counts[0];
  const bool fits = counts.size() == 1
                        ? nodes == seen && rows >= 3
                        : counts_links(counts[1]) &&
                              (nodes == seen || (!bipartite && ids_fit_in(rest.labels, nodes)));
  if (!was_link && !fits) {
    input_.fail_at(row.line,
                   "a link needs two ids, but the row {} lacks one; give "
                   "--skip-lines {} if it is a count, or "
                   "--missing empty if it names an isolated node",
                   excerpt(row[0]), row.line);
  }
  const bool as_wide =
      was_link && row.fields.size() == usual_width(evidence_.parts.body.subspan(1));
  if (!fits || (as_wide && counts.size() == 3 && (nodes != seen || rows < 8)))
    return std::move(links).finish();
  if (as_wide && !bipartite && seen > 0 && rest.labels.are_integers() &&
      !are_counts(rest, nodes, ends)) {
    links.raw.remarks.push_back(
        fmt::format("line {0} was read as a link but may count the nodes and links: if so, give "
                    "--skip-lines {0}",
                    row.line));
    return std::move(links).finish();
  }
  for (const SampleRow& line : count_rows_) input_.log().skip("counts", line.line);
  rest.remarks.push_back(fmt::format("took line {} for counts", row.line));
  require_network_fits(nodes, 0);
  add_isolated_nodes(rest, static_cast<NodeId>(nodes));
  return rest;
}

// Among names, "NA" may be Namibia, or a false hub made of every missing id.
void OddRows::settle_missing_marks(RawNetwork& network) {
  const Labels& labels = network.labels;
  const bool codes = holds_for_most_labels(labels, [](const std::string& label) {
    return label.size() >= 2 && label.size() <= 3 && is_letter(label[0]) && label != "NA" &&
           label.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ12") == label.npos &&
           (label.size() == 2 || !is_digit(label[1]));
  });
  const bool vocabulary =
      labels.size() >= 500 && holds_for_most_labels(labels, [](const std::string& label) {
        return label.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == label.npos;
      });
  std::vector<std::string_view> doubtful;
  for (const Sighting& mark : marks_) {
    if (mark.label == "NA" ? !codes : !(vocabulary && is_one_of(mark.label, "null nan - ?")))
      doubtful.push_back(mark.label);
  }
  if (doubtful.empty())
    return network.remarks.push_back(excerpt(marks_[0].label) +
                                     " was read as a node, but may mark a missing id");
  const Sighting& shown = *std::ranges::find(marks_, doubtful[0], &Sighting::label);
  throw Doubt(input_, shown.line,
              fmt::format("an id is missing ({}), unless that is a name", excerpt(shown.label)),
              {{"a row whose other node has no link",
                {.missing = fmt::format("{}", fmt::join(doubtful, ","))}},
               {"a node of that name", {.missing = "none"}, true}});
}

// A header with unknown names above text labels cannot be told from a link.
void OddRows::remark_on_lone_first_row(RawNetwork& network, Ends ends) const {
  const TableParts& parts = evidence_.parts;
  if (parts.header != nullptr || !parts.titles.empty() || parts.body.empty() ||
      network.links.size() < 3)
    return;
  const std::string_view source = parts.body[0][ends.source.first];
  const std::string_view target = parts.body[0][ends.target.first];
  if (is_number(source) || is_number(target)) return;
  const auto [u, v] = network.links[0];
  const auto touches = [&, u = u, v = v](Link link) {
    return link.u == u || link.v == u || link.u == v || link.v == v;
  };
  if (u == v || network.labels.find(source) != u ||
      std::ranges::count_if(network.links, touches) > 1)
    return;
  network.remarks.push_back(fmt::format(
      "line {} was read as a link, but no other has {} or {}: if it is a header, start it with #",
      parts.body[0].line, excerpt(source), excerpt(target)));
}

void OddRows::settle(RawNetwork& network, Ends ends, std::uint64_t text_links) {
  if (!marks_.empty()) settle_missing_marks(network);
  remark_on_lone_first_row(network, ends);
  if (text_links > 0 && text_links <= 4 && network.links.size() >= 3 * text_links) {
    network.remarks.push_back(
        fmt::format("all ids are plain integers but in {}, such as {} on line {}",
                    count_of(text_links, "row"), excerpt(first_text_.label), first_text_.line));
  }
}

}  // namespace kperc
