// A row of sources above a row of targets, like PyTorch Geometric's edge_index.
#include "src/io/formats/format.hpp"

namespace kperc {
namespace {

struct TwoRows {
  // From the row of sources on.
  SampleRows rows;
  bool has_header = false;
  // 1 if each row starts with its name or number.
  std::size_t first_column = 0;
  bool named = false;
};

TwoRows find_two_rows(const TableSample& table) {
  TwoRows found{table.rows};
  SampleRows& rows = found.rows;
  while (!rows.empty() && filled_cells(rows[0]) < 2) rows = rows.subspan(1);
  if (rows.size() >= 3 && numbers_its_columns(rows[0], rows[0][0].empty() ? 1 : 0)) {
    found.has_header = true;
    found.first_column =
        rows[0][0].empty() || rows[0].fields.size() < rows[1].fields.size() ? 1 : 0;
    rows = rows.subspan(1);
  }
  if (rows.size() < 2) return found;
  const auto singular = [](std::string_view name) {
    return std::string(name.substr(0, name.find_last_not_of("s:") + 1));
  };
  const auto pairs = find_endpoint_columns({singular(rows[0][0]), singular(rows[1][0])});
  found.named = !pairs.empty() && (pairs[0].only_a_header || is_number(rows[0][1]));
  if (found.named) found.first_column = 1;
  return found;
}

// Programs write links in the order of their sources, or each one beside its reverse, and once
// each.
bool is_ordered_like_links(const SampleRow& sources, const SampleRow& targets, std::size_t first) {
  bool sorted = true;
  bool mirrored = true;
  for (std::size_t column = first; column < sources.fields.size(); ++column) {
    sorted =
        sorted && (column == first || !integer_text_less(sources[column], sources[column - 1]));
    bool reversed = false;
    for (std::size_t other = first; other < sources.fields.size(); ++other) {
      if (other < column && sources[other] == sources[column] && targets[other] == targets[column])
        return false;
      reversed =
          reversed || (sources[other] == targets[column] && targets[other] == sources[column]);
    }
    mirrored = mirrored && reversed;
  }
  return sorted || mirrored;
}

std::optional<Force> judge_two_rows(const Evidence& evidence) {
  const auto [rows, has_header, first, named] = find_two_rows(evidence.table);
  const bool whole = evidence.table.is_whole_file;
  if (rows.empty() || rows.size() > 3 || (whole && rows.size() < 2)) return {};
  const std::size_t links = rows[0].fields.size() - first;
  if (rows.size() == 1) return links > 1000 ? std::optional(Force::kAsks) : std::nullopt;
  if (rows[1].fields.size() != first + links || links < (named ? 2 : rows.size() == 3 ? 6 : 4))
    return {};

  const ColumnValues sources(rows[0].fields.begin() + first, rows[0].fields.end());
  bool share = false;
  std::size_t loops = 0;
  for (std::size_t column = first; column < first + links; ++column) {
    for (const SampleRow& row : rows.first(2)) {
      // Weights and attributes differ in kind from the ids before them.
      if (row[column].empty() || is_measure(row[column]) ||
          is_number(row[column]) != is_number(row[first]))
        return {};
    }
    share = share || sources.contains(rows[1][column]);
    loops += rows[0][column] == rows[1][column] ? 1 : 0;
  }
  if (sources.size() == 2 && sources.contains("0") && sources.contains("1") && loops > 0) return {};
  const bool like_links = share && 8 * loops < links;
  // Two links with a weight and a time.
  if (links == 4 && !named &&
      (!like_links || rows[0][3].size() > 2 || !is_ordered_like_links(rows[0], rows[1], first)))
    return {};
  if (named || (like_links && links >= 7 && rows.size() == 2)) return Force::kSettles;
  return like_links || (rows.size() == 2 && links >= 6) ? std::optional(Force::kAsks)
                                                        : std::nullopt;
}

}  // namespace

bool has_row_of_targets(const Evidence& evidence) {
  return judge_two_rows(evidence) == Force::kSettles;
}

bool may_have_row_of_targets(const Evidence& evidence) {
  return judge_two_rows(evidence).has_value();
}

RawNetwork parse_two_rows(TextInput& input, const Evidence& evidence) {
  const TwoRows layout = find_two_rows(evidence.table);
  RecordSplitter splitter(evidence.table.dialect);
  LinkCollector collector;
  std::vector<LinkCollector::Key> sources;
  int rows = 0;
  for (std::string_view line; input.next_content_line(line);) {
    if (!layout.rows.empty() && input.line() < layout.rows[0].line) {
      input.skip_line("header");
      continue;
    }
    const auto& fields = splitter.read(line, input);
    if (fields.empty()) continue;
    const auto labels = std::span(fields).subspan(layout.first_column);
    if (++rows > 3) input.fail("there are more rows than those of sources, targets and weights");
    if (rows > 1 && labels.size() != sources.size()) {
      input.fail("the row has " + count_of(labels.size(), "value") + " for " +
                 count_of(sources.size(), "source"));
    }
    for (std::size_t link = 0; link < labels.size(); ++link) {
      if (rows == 3) {
        collector.raw.describe_link(evidence.options, "weight", labels[link], link);
        continue;
      }
      if (labels[link].empty() || is_missing_value(labels[link])) input.fail("an id is missing");
      const LinkCollector::Key key = collector.key(labels[link]);
      rows == 1 ? append_checked(sources, key) : collector.add_link(sources[link], key);
    }
    input.count_yield(labels.size());
  }
  if (rows < 2) input.fail("the file ends before its row of targets");
  return std::move(collector).finish("a row of sources and a row of targets");
}

}  // namespace kperc
