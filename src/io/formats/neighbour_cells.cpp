// A table with a row for each node, and all its neighbours in one cell.
#include <set>
#include <unordered_map>

#include "src/io/formats/format.hpp"
#include "src/io/syntax/link_rows.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

std::optional<Force> judge_separator(const Evidence& evidence, char separator) {
  const SampleRows body = evidence.parts.body;
  const Ends ends = evidence.ends.leading();
  const ColumnValues sources = values_of(body, ends.source.first);
  const ColumnValues cells = values_of(body, ends.target.first);
  std::size_t lists = 0;
  std::size_t lists_of_nodes = 0;
  std::size_t lists_of_integers = 0;
  std::size_t bracketed = 0;
  std::set<std::size_t> lengths;
  std::unordered_map<std::string_view, int> mentions;
  for (const std::string_view cell : cells) {
    const auto labels = listed_labels(cell, separator);
    lengths.insert(labels.size());
    bracketed += cell.starts_with('[') && cell.ends_with(']') && !sources.contains(cell) ? 1 : 0;
    if (labels.size() < 2 || sources.contains(cell)) continue;
    ++lists;
    const auto known = std::count_if(labels.begin(), labels.end(), [&](std::string_view label) {
      return sources.contains(label) || cells.contains(label);
    });
    lists_of_nodes += known >= (separator == ' ' ? 2 : 1) ? 1 : 0;
    lists_of_integers += std::all_of(labels.begin(), labels.end(), is_integer_id) &&
                                 !is_integer_id(cell) && !is_measure(cell)
                             ? 1
                             : 0;
    for (const std::string_view label : labels) ++mentions[label];
  }
  if (lists == 0) return {};
  // "Doe, J" and "gi|12" are labels, and both columns have their like.
  const auto alike = std::count_if(sources.begin(), sources.end(), [&](std::string_view label) {
    return label.find(separator) != label.npos;
  });
  if (separator == ' ' ? 2 * alike > std::ssize(sources) : alike > 0) return {};
  const bool row_each = sources.size() == body.size();
  const bool of_nodes = 2 * lists_of_nodes >= lists;
  const bool of_integers =
      lists_of_integers == lists && is_mostly_integers(body, ends.source.first);
  const bool recur = std::any_of(mentions.begin(), mentions.end(),
                                 [](const auto& entry) { return entry.second > 1; });
  const auto& header = evidence.ends.header();
  const bool plural =
      ends.width() <= header.size() && name_key(header[ends.target.first]).ends_with('s');
  const bool in_brackets = 2 * bracketed > cells.size();
  if (row_each && (in_brackets || ((of_nodes || of_integers) && (plural || lists > 1))))
    return Force::kSettles;
  const bool like_lists = separator != ' ' && row_each &&
                          (plural || (recur && lengths.size() > 1 && 4 * lists >= cells.size()));
  return of_nodes || of_integers || in_brackets || like_lists ? std::optional(Force::kAsks)
                                                              : std::nullopt;
}

// For a user who names the format, any that a cell holds is better than none.
char best_separator(const Evidence& evidence) {
  const std::size_t column = evidence.ends.leading().target.first;
  return std::ranges::max({',', ';', '|', ' '}, {}, [&](char separator) {
    const auto holds_it = [&](const SampleRow& row) {
      return contains(row[column], {&separator, 1});
    };
    const bool held = std::ranges::any_of(evidence.parts.body, holds_it);
    return std::pair(held ? judge_separator(evidence, separator) : std::nullopt, held);
  });
}

}  // namespace

bool has_a_list_for_each_node(const Evidence& evidence) {
  return judge_separator(evidence, best_separator(evidence)) == Force::kSettles;
}

bool has_lists_in_cells(const Evidence& evidence) {
  return judge_separator(evidence, best_separator(evidence)).has_value();
}

RawNetwork parse_neighbour_cells(TextInput& input, const Evidence& evidence) {
  return read_link_rows(input, evidence, {.separator = best_separator(evidence)});
}

}  // namespace kperc
