// Cytoscape's SIF: a node, a type of interaction, and one or more neighbours.
#include <fmt/format.h>

#include "src/io/formats/format.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/neighbour_rows.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

bool is_interaction_type(std::string_view word) {
  return is_one_of(lower_case(word),
                   "pp pd pr rc cr gl pm mp - -- -> <-> --> interacts interacts_with "
                   "interacts-with activates inhibits binds") ||
         word == "interacts with";
}

// Whether each row with a neighbour has exactly one field more, which is a number.
bool ends_in_numbers(SampleRows rows) {
  return std::all_of(rows.begin(), rows.end(),
                     [](const SampleRow& row) {
                       return row.fields.size() < 3 ||
                              (row.fields.size() == 4 && is_number(row[3]));
                     }) &&
         usual_width(rows) == 4;
}

// A number after the target is a weight if it cannot be a node.
bool has_weights(SampleRows rows) {
  const auto fourth_is_no_node = [](const SampleRow& row) {
    return is_number(row[3]) && !is_number(row[2]);
  };
  return std::any_of(rows.begin(), rows.end(),
                     [](const SampleRow& row) { return is_measure(row[3]); }) ||
         (ends_in_numbers(rows) && std::any_of(rows.begin(), rows.end(), fourth_is_no_node));
}

}  // namespace

bool is_named_sif(const Evidence& evidence) {
  if (evidence.extension != "sif") return false;
  const TableSample table = sample_table(evidence.text, blanks_dialect(evidence.text));
  const auto has = [](std::size_t fields) {
    return [=](const SampleRow& row) { return row.fields.size() == fields; };
  };
  return !find_known_header(table) && !holds_for_most(table.rows, has(2)) &&
         (is_blank(evidence.table.dialect.delimiter) || !std::ranges::all_of(table.rows, has(1)));
}

bool has_interaction_types(const Evidence& evidence) {
  if (!is_blank(evidence.table.dialect.delimiter)) return false;
  const TableSample table = sample_table(evidence.text, blanks_dialect(evidence.text));
  const bool weighted = has_weights(table.rows);
  ColumnValues sources;
  ColumnValues targets;
  ColumnValues types;
  std::size_t links = 0;
  std::size_t pairs = 0;
  bool typed = true;
  for (const SampleRow& row : table.rows) {
    sources.insert(row[0]);
    if (row.fields.size() == 2) ++pairs;
    if (row.fields.size() < 3) continue;
    ++links;
    types.insert(row[1]);
    typed = typed && !is_number(row[1]) && !row[1].empty();
    for (std::size_t column = 2; column < (weighted ? 3 : row.fields.size()); ++column) {
      // A weight, not a node.
      const bool number = is_number(row[column]) && !is_number(row[0]);
      typed =
          typed &&
          (!number || (is_integer_text(row[column]) && column == 2 && is_interaction_type(row[1])));
      targets.insert(row[column]);
    }
  }
  const auto is_node = [&](std::string_view label) {
    return sources.contains(label) || targets.contains(label);
  };
  typed = typed && links > pairs && !find_known_header(table) &&
          std::none_of(types.begin(), types.end(), is_node);
  const bool known_types = typed && std::all_of(types.begin(), types.end(), is_interaction_type);
  const bool on_both_sides = std::any_of(
      targets.begin(), targets.end(),
      [&](std::string_view label) { return sources.contains(label) && !is_number(label); });
  const bool few_types = typed && on_both_sides && 2 * types.size() <= links && !weighted &&
                         evidence.ends.words_in_a_name(evidence.ends.sample_profile()) == 1;
  return known_types || few_types;
}

RawNetwork parse_sif(TextInput& input, const Evidence& evidence) {
  const Dialect dialect = blanks_dialect(evidence.text);
  const TableSample table = sample_table(evidence.text, dialect);
  const bool weighted = has_weights(table.rows);
  if (!weighted && evidence.format.empty() && table.rows.size() >= 3 &&
      ends_in_numbers(table.rows)) {
    throw Doubt(
        input, table.rows[0].line, "the number in column 4 is ambiguous",
        {{"a weight", {.columns = "1,3"}}, {"a second neighbour", {.format = "sif"}, true}});
  }
  const auto tidy = [&](std::string_view /*line*/, std::vector<std::string_view>& fields,
                        RawNetwork& network) {
    std::erase(fields, "");
    if (fields.size() == 2) {
      input.fail(fmt::format("the SIF row has a node and a type, {} and {}, but no second node",
                             excerpt(fields[0]), excerpt(fields[1])));
    }
    const std::string_view weight = weighted && fields.size() > 3 ? fields[3] : "";
    if (!weight.empty()) fields.resize(3);
    if (fields.size() > 1 && !evidence.options.layer.empty())
      network.next_kind().layer = network.layer(fields[1]);
    if (fields.size() > 1) fields.erase(fields.begin() + 1);
    return weight;
  };
  RawNetwork network = read_neighbour_rows(input, dialect, true, tidy);
  network.format = weighted ? "SIF with a weight after the target" : "SIF";
  return network;
}

}  // namespace kperc
