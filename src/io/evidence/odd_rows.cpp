#include "src/io/evidence/odd_rows.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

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
  return *std::find_if(row.begin(), row.end(), [](const auto& field) { return !field.empty(); });
}

template <typename Test>
bool holds_for_most_labels(const Labels& labels, Test test) {
  NodeId count = 0;
  for (NodeId node = 0; node < labels.size(); ++node) count += test(labels[node]) ? 1 : 0;
  return count - count / 2 > labels.size() - count;
}

// Takes out one link, and any of its ends that no other link has.
void remove_link(RawNetwork& network, std::size_t index, const std::vector<NodeId>& orphans) {
  network.links.erase(network.links.begin() + static_cast<std::ptrdiff_t>(index));
  if (orphans.empty()) return;
  LinkCollector kept;
  for (NodeId node = 0; node < network.labels.size(); ++node) {
    if (std::count(orphans.begin(), orphans.end(), node) == 0)
      kept.declare(kept.exact_key(network.labels[node]));
  }
  NumberedLinks numbered = std::move(kept).finish();
  const auto renumbered = [&](NodeId node) {
    return numbered.declared[node - std::count_if(orphans.begin(), orphans.end(),
                                                  [&](NodeId gone) { return gone < node; })];
  };
  for (Link& link : network.links) link = {renumbered(link.u), renumbered(link.v)};
  network.labels = std::move(numbered.labels);
}

// The network without the link that its first row makes, if it makes one.
struct OtherRows {
  OtherRows(const RawNetwork& network, std::optional<NodeId> u, std::optional<NodeId> v)
      : links(network.links.size()), nodes(network.labels.size()) {
    if (u && v) {
      std::size_t at_u = 0;
      std::size_t at_v = 0;
      for (std::size_t index = 0; index < network.links.size(); ++index) {
        const Link link = network.links[index];
        at_u += link.u == *u || link.v == *u ? 1 : 0;
        at_v += link.u == *v || link.v == *v ? 1 : 0;
        if (link != Link{*u, *v} && link != Link{*v, *u}) continue;
        repeat_it = first_link.has_value();
        if (!first_link) first_link = index;
      }
      if (at_u == 1) orphans.push_back(*u);
      if (at_v == 1 && u != v) orphans.push_back(*v);
      links -= 1;
      nodes -= orphans.size();
    }
    for (NodeId node = 0; node < network.labels.size() && network.labels.are_integers(); ++node) {
      if (std::count(orphans.begin(), orphans.end(), node) > 0) continue;
      const std::int64_t id = network.labels.integer(node);
      least = std::min(least, id);
      greatest = std::max(greatest, id);
    }
  }

  // Whether the ids fit among `count` nodes that are numbered from 0 or from 1.
  [[nodiscard]] bool fit_in(std::uint64_t count) const {
    return least >= 0 && greatest >= 0 &&
           static_cast<std::uint64_t>(greatest) + (least == 0 ? 1 : 0) <= count;
  }

  std::uint64_t links;
  std::uint64_t nodes;
  std::optional<std::size_t> first_link;
  std::vector<NodeId> orphans;
  bool repeat_it = false;
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  std::int64_t greatest = -1;
};

}  // namespace

OddRows::OddRows(TextInput& input, const Evidence& evidence) : input_(input), evidence_(evidence) {
  for (std::string_view marks = evidence.options.missing; !marks.empty();) {
    const std::size_t end = std::min(marks.find(','), marks.size());
    declared_marks_.emplace_back(marks.substr(0, end));
    marks.remove_prefix(std::min(end + 1, marks.size()));
  }
  const SampleRows body = evidence.parts.body;
  const auto are_counts = [](const SampleRow& row) {
    return row.fields.size() <= 3 &&
           std::all_of(row.fields.begin(), row.fields.end(), [](const std::string& field) {
             return is_integer_text(field) && parse_count(field);
           });
  };
  if (body.size() < 3 || evidence.comments.own || evidence.comments.konect || !are_counts(body[0]))
    return;
  const bool on_two_lines =
      body[0].fields.size() == 1 && body[1].fields.size() == 1 && are_counts(body[1]);
  // Counts stand above a header, not below it; but a header may be a comment.
  if (body.data() != evidence.table.rows.data() && evidence.parts.header == body.data() - 1) return;
  if (body[0].fields.size() == 1 && !declared_marks_.empty()) return;
  count_rows_ = body.first(on_two_lines ? 2 : 1);
}

bool OddRows::is_no_link(std::uint64_t line, Candidate link, const Candidate& other) {
  link.reading = "a link on that line";
  link.remedy = "--graph-format edgelist";
  link.weigh(true, kCustomary, "");
  link.weigh(evidence_.format == "edgelist", kSignature, "as asked");
  return accepted_index({link, other}, input_, line, "the row may be no link") == 1;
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
  Candidate link;
  link.weigh(links.has_text(u), 2 * kClearLead, excerpt(u) + " is a node");
  link.weigh(links.has_text(v), kClearLead, excerpt(v) + " is a node");
  Candidate footer{"totals or a footer", fmt::format("--skip-lines {}", line)};
  footer.weigh(true, kDoubt, "the last row starts with " + excerpt(first));
  footer.weigh((says_total && no_name) || (u.empty() && v.empty()) ||
                   counts_its_rows(first, field_of(row, 1)),
               kClearLead, "it has no second node");
  return is_no_link(line, link, footer);
}

bool OddRows::is_declared_missing(std::string_view label) const {
  if (evidence_.options.missing == "none") return false;
  return label.empty() || (label != "empty" &&
                           std::count(declared_marks_.begin(), declared_marks_.end(), label) > 0);
}

void OddRows::saw_missing_mark(std::string_view mark) {
  if (std::none_of(marks_.begin(), marks_.end(),
                   [&](const Sighting& seen) { return seen.label == mark; })) {
    marks_.push_back({std::string(mark), input_.line()});
  }
}

void OddRows::saw_first_text(std::string_view label) {
  first_text_ = {std::string(label), input_.line()};
}

// "nodes links", "links nodes", "nodes nodes links", or one of them alone on a line.
void OddRows::settle_counts(RawNetwork& network, Ends ends, bool bipartite) {
  const SampleRow& row = count_rows_[0];
  std::vector<std::uint64_t> counts;
  for (const SampleRow& line : count_rows_) {
    for (const std::string& field : line.fields) counts.push_back(parse_count(field).value_or(0));
  }
  const bool was_link = row.fields.size() >= ends.width();
  const auto node_in = [&](EndColumn end, bool right) {
    const std::string label(row[end.first]);
    return was_link ? network.labels.find(bipartite ? side_label(right, label) : label)
                    : std::nullopt;
  };
  const std::uint64_t rows = network.links.size() - (was_link ? 1 : 0);
  const auto counts_links = [&](std::uint64_t count) {
    return count == rows || (rows % 2 == 0 && count == rows / 2 && rows >= 8);
  };
  if (was_link && std::none_of(counts.begin(), counts.end(), counts_links) &&
      counts.back() / 2 != rows)
    return;
  const OtherRows rest(network, node_in(ends.source, false), node_in(ends.target, true));
  if (was_link && !rest.first_link) return;

  if (counts.size() == 3 && bipartite) counts = {counts[0] + counts[1], counts[2]};
  if (counts.size() == 3 && counts[0] == counts[1]) counts.erase(counts.begin());
  if (counts.size() == 2 && !counts_links(counts[1]) && counts[0] == rows &&
      counts[1] == rest.nodes && rows > rest.nodes)
    std::swap(counts[0], counts[1]);
  const std::uint64_t nodes =
      counts.size() == 1 && counts[0] == rows && counts[0] != rest.nodes ? rest.nodes : counts[0];
  const bool exact = nodes == rest.nodes;
  const bool fits = counts.size() == 1
                        ? exact && rows >= 3
                        : (counts_links(counts[1]) || (counts[1] == 2 * rows && rows >= 8)) &&
                              (exact || rest.fit_in(nodes));
  const bool other_width = row.fields.size() != usual_width(evidence_.parts.body.subspan(1));
  if (!was_link && !fits) {
    input_.fail_at(row.line, fmt::format("a link needs two ids, but the row {} lacks one; give "
                                         "--skip-lines {} if it is a count, or "
                                         "--missing empty if it names an isolated node",
                                         excerpt(row[0]), row.line));
  }
  if (!fits || (counts.size() == 3 && !other_width && (!exact || rows < 8))) return;

  if (was_link) {
    const SampleRows body = evidence_.parts.body;
    const bool descends =
        parse_count(body[1][ends.source.first]).value_or(0) + 1 >= counts[0] &&
        std::is_sorted(body.begin(), body.end(), [&](const SampleRow& a, const SampleRow& b) {
          return parse_count(a[ends.source.first]) > parse_count(b[ends.source.first]);
        });
    const bool rest_ascends = std::is_sorted(body.begin() + 1, body.end(),
                                             [&](const SampleRow& a, const SampleRow& b) {
                                               return parse_count(a[ends.source.first]) <
                                                      parse_count(b[ends.source.first]);
                                             }) &&
                              rows >= 4;
    // The first number is a node, and the second is no more than a node's.
    const bool among_ids = rest.fit_in(nodes) && counts[1] <= nodes;
    const bool new_node =
        std::count(rest.orphans.begin(), rest.orphans.end(), node_in(ends.source, false)) > 0;
    Candidate link;
    link.weigh(among_ids && descends, 2 * kClearLead, "the rows fall from it in order");
    link.weigh(!other_width && (rows <= 2 || (among_ids && !exact && rows < 8)), kClearLead,
               "so few rows can match by chance");
    const bool ids_straddle_it =
        std::cmp_less_equal(rest.least, nodes) && std::cmp_greater(rest.greatest, nodes);
    link.weigh(!other_width && ids_straddle_it && rows < 16, 2 * kClearLead,
               "other ids lie on both sides of its first number");
    Candidate counted{"the numbers of nodes and links", fmt::format("--skip-lines {}", row.line)};
    if (!exact) counted.remedy += fmt::format(" --nodes {}", nodes);
    counted.weigh(true, kDoubt, fmt::format("{} follow", count_of(rows, "link")));
    counted.weigh(other_width, 2 * kClearLead, "it has another width");
    counted.weigh(
        rows > 2 &&
            (!among_ids || (exact && (new_node || rest.repeat_it || rest_ascends || rows >= 8))),
        kClearLead, "it fits the nodes too");
    if (!is_no_link(row.line, link, counted)) {
      network.remarks.push_back(
          fmt::format("line {0} was read as a link but may count the nodes and links: if so, give "
                      "--skip-lines {0}",
                      row.line));
      return;
    }
    remove_link(network, *rest.first_link, rest.orphans);
  }
  for (const SampleRow& line : count_rows_) input_.log().skip("counts", line.line);
  network.remarks.push_back(fmt::format("took line {} for counts", row.line));
  require_network_fits(nodes, 0);
  add_isolated_nodes(network, static_cast<NodeId>(nodes));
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
  const bool explained = doubtful.empty();
  const Sighting& shown = *std::find_if(marks_.begin(), marks_.end(), [&](const Sighting& mark) {
    return explained || mark.label == doubtful[0];
  });
  Candidate node{"a node of that name", "--missing none"};
  node.weigh(true, kCustomary, "");
  node.weigh(explained, kClearLead, "the other labels are like it");
  const std::string marks = explained ? shown.label : fmt::format("{}", fmt::join(doubtful, ","));
  const bool plain = marks.find_first_of("#<\\?") == marks.npos;
  Candidate missing{"a row whose other node has no link",
                    fmt::format("--missing {0}{1}{0}", plain ? "" : "'", marks)};
  missing.weigh(true, kDoubt, "");
  accepted_index({node, missing}, input_, shown.line,
                 fmt::format("an id is missing ({}), unless that is a name", excerpt(shown.label)));
  network.remarks.push_back(excerpt(shown.label) +
                            " was read as a node, but may mark a missing id");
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
  if (OtherRows(network, network.labels.find(source), network.labels.find(target)).orphans.size() <
      2)
    return;
  network.remarks.push_back(fmt::format(
      "line {} was read as a link, but no other has {} or {}: if it is a header, start it with #",
      parts.body[0].line, excerpt(source), excerpt(target)));
}

void OddRows::settle(RawNetwork& network, Ends ends, bool bipartite, std::uint64_t text_links) {
  if (!marks_.empty()) settle_missing_marks(network);
  if (!count_rows_.empty()) settle_counts(network, ends, bipartite);
  remark_on_lone_first_row(network, ends);
  if (text_links > 0 && text_links <= 4 && network.links.size() >= 3 * text_links) {
    network.remarks.push_back(
        fmt::format("all ids are plain integers but in {}, such as {} on line {}",
                    count_of(text_links, "row"), excerpt(first_text_.label), first_text_.line));
  }
}

}  // namespace kperc
