#include "src/io/evidence/clues.hpp"
#include "src/io/evidence/evidence.hpp"
#include "src/io/evidence/rival_ends.hpp"

namespace kperc {
namespace {

std::string numbered(EndColumn end) {
  return end.words == 1 ? std::to_string(end.first + 1)
                        : fmt::format("{}-{}", end.first + 1, end.first + end.words);
}

std::string columns_option(const EndsChoice& choice) {
  return numbered(choice.ends.source) + ',' + numbered(choice.ends.target);
}

bool spells_a_path(SampleRows rows) {
  return holds_for_most(rows, [](const SampleRow& row) {
    const auto from = parse_count(row[0]).value_or(0);
    const auto to = parse_count(row[1]);
    return to == from + 1 || to == from - 1;
  });
}

// Whether many rows show that each later column holds a few weights, or times far above the ids.
// Profiling the rest of such a file would double the time to read it.
bool has_only_attributes(const TableProfile& profile) {
  const std::vector<ColumnProfile>& columns = profile.columns();
  if (profile.rows() < 1000 || columns.empty()) return false;
  const std::int64_t greatest_id = std::max(columns[0].greatest, columns[1].greatest);
  return std::all_of(columns.begin() + 2, columns.end(), [&](const ColumnProfile& column) {
    return 10 * column.distinct() < columns[1].distinct() ||
           (column.holds_integers() && columns[1].holds_integers() &&
            column.least / 100 > greatest_id);
  });
}

}  // namespace

std::vector<std::string> asked_columns(const std::string& option) {
  if (option.empty()) return {};
  RecordSplitter splitter({','});
  if (!splitter.split(option) || splitter.fields().size() < 2 || splitter.fields().size() > 4 ||
      splitter.fields()[0].empty()) {
    throw UsageError(
        fmt::format("--columns takes two numbers or header names, such as 2,4 or source,target, "
                    "and then any of layers, not {}",
                    excerpt(option)));
  }
  return {splitter.fields().begin(), splitter.fields().end()};
}

LinkEnds::LinkEnds(Dialect dialect, const TableParts& parts, const ReadOptions& options,
                   bool ends_lead)
    : dialect_(dialect),
      body_(parts.body),
      options_(options),
      asked_(asked_columns(options.columns)) {
  if (parts.header != nullptr) {
    header_ = parts.header->fields;
    name_unnamed_index();
  }
  if (!ends_lead && asked_.empty() && by_names().empty()) choose_watched_columns();
  sample_profile_ = empty_profile();
  for (const SampleRow& row : body_)
    sample_profile_.add_row(std::vector<std::string_view>(row.fields.begin(), row.fields.end()));
  const std::vector<EndsChoice> all = choices(sample_profile_);
  // To someone who asks for layers, a column that may hold them does.
  const bool asks_layers = !options.layer.empty() && !watched_.empty();
  leading_ = asks_layers ? all.front() : all.back();
  find_layers();
  if (asks_layers || (all.size() == 1 && has_only_attributes(sample_profile_))) watched_.clear();
}

void LinkEnds::find_layers() {
  Ends& ends = leading_.ends;
  std::vector<std::size_t>& layers = leading_.layers;
  const auto is_end = [&](std::size_t column) {
    return column == ends.source.first || column == ends.target.first;
  };
  if (asked_.size() > 2) return;
  std::vector<std::size_t> named;
  for (std::size_t column = 0; column < header_.size() && named.size() < 2; ++column) {
    if (!is_end(column) && names_a_layer(name_key(header_[column]))) named.push_back(column);
  }
  if (!named.empty()) layers = named;
  if (!layers.empty() || options_.layer.empty() || body_.empty()) return;
  for (std::string_view names =
           "relation relationship interaction edgetype network category kind mode type";
       !names.empty();) {
    const auto column = find_column(header_, take_word(names));
    if (!column || is_end(*column)) continue;
    layers = {*column};
    return;
  }
  const std::size_t width = usual_width(body_);
  if (!header_.empty() || width < 3 || width > 5) return;
  const auto distinct = [&](std::size_t column) { return values_of(body_, column).size(); };
  if (asked_.empty() && ends == Ends{}) {
    // Too few rows for a clue: the layer comes first, as is usual, unless column 3 is more like
    // one.
    const bool third = is_mostly_text(body_, 2) != is_mostly_text(body_, 1) ||
                       (width == 3 ? 1 : 2) * distinct(2) < distinct(0);
    if (is_measure(body_[0][2])) return;
    ends = width == 5 ? Ends{{0}, {2}} : third ? Ends{} : Ends{{1}, {2}};
  }
  const std::size_t first = std::min(ends.source.first, ends.target.first);
  if (ends.width() == first + 3 && first < 2 && width > 3) {
    layers = {1 - first, 3 - first};
  } else {
    layers = {first > 0 ? first - 1 : is_end(1) ? ends.width() : 1};
  }
}

// R and pandas can leave out the name of their index, and people that of a last column.
void LinkEnds::name_unnamed_index() {
  if (header_.size() + 1 != usual_width(body_) || header_.size() < 2 || header_[0].empty()) return;
  const bool numbers = could_be_row_index(body_, 0);
  const bool distinct = values_of(body_, 0).size() == body_.size();
  const bool labels_follow = is_mostly_text(body_, 1) && is_mostly_text(body_, 2);
  bool indexed = numbers ? body_[0].starts_quoted || labels_follow
                         : distinct && body_[0].starts_quoted && is_mostly_text(body_, 2);
  if (!indexed && numbers && body_.size() >= 3 && is_mostly_integers(body_, 2)) {
    indexed =
        counts_rows(body_, 0) && !spells_a_path(body_) && !find_endpoint_columns(header_).empty();
    may_lack_index_name_ = !indexed;
  }
  if (indexed) header_.insert(header_.begin(), "");
}

void LinkEnds::choose_watched_columns() {
  std::vector<std::size_t> columns = filled_columns(body_);
  if (columns.size() < 2) return;
  std::vector<std::size_t> unnamed = columns;
  std::erase_if(unnamed, [&](std::size_t column) {
    if (column >= header_.size()) return false;
    const std::string key = name_key(header_[column]);
    return names_link_attribute(key) ||
           (column == 0 &&
            (key.empty() || key == "unnamed0" || (names_row_index(key) && counts_rows(body_, 0))));
  });
  if (unnamed.size() >= 2) columns = unnamed;
  customary_ = {{columns[0]}, {columns[1]}};
  columns.resize(std::min<std::size_t>(columns.size(), 64));
  std::erase_if(columns, [&](std::size_t column) {
    return column > customary_.target.first &&
           (holds_for_most(body_, [&](const SampleRow& row) { return row[column].empty(); }) ||
            holds_for_most(body_, [&](const SampleRow& row) { return is_measure(row[column]); }));
  });
  if (columns.size() > 2) watched_ = columns;
}

std::string LinkEnds::listed() const {
  if (!header_.empty() && !may_lack_index_name_) return list_columns(header_);
  return body_.empty() ? "none" : list_columns(body_[0].fields);
}

std::optional<EndColumn> LinkEnds::resolve(const std::string& column) const {
  const std::size_t dash = column.find('-');
  const auto first = plain_integer(column.substr(0, dash));
  const auto last = dash == column.npos ? first : plain_integer(column.substr(dash + 1));
  if (first && last) {
    const auto filled = filled_columns(body_);
    const auto width = static_cast<std::int64_t>(filled.empty() ? kMaxColumns : filled.back() + 1);
    if (*first >= 1 && *first <= *last && *last <= width) {
      return EndColumn{static_cast<std::size_t>(*first - 1),
                       static_cast<std::size_t>(*last - *first + 1)};
    }
    if (dash == column.npos) return std::nullopt;
  }
  const auto found = find_column(header_, column);
  return found ? std::optional(EndColumn{*found}) : std::nullopt;
}

void LinkEnds::check_asked(const std::string& file) const {
  for (const std::string& column : asked_) {
    if (resolve(column)) continue;
    throw UsageError(fmt::format("--columns: {} has no column {}; its columns are {}", file,
                                 excerpt(column), listed()));
  }
  const auto [source, target] = leading();
  if (leading().width() < std::min(source.first, target.first) + source.words + target.words)
    throw UsageError("--columns names one column twice");
}

std::vector<std::size_t> LinkEnds::value_columns() const {
  std::vector<std::size_t> columns = filled_columns(body_);
  std::erase_if(columns, [&](std::size_t column) {
    return column <= leading().source.first || column == leading().target.first ||
           std::ranges::count(leading_.layers, column) > 0 ||
           !holds_for_most(
               body_, [&](const SampleRow& row) { return cell_value(row[column]).has_value(); });
  });
  return columns;
}

std::size_t LinkEnds::weight_column(const std::string& file) const {
  if (const auto asked =
          options_.weight_column.empty() ? std::nullopt : resolve(options_.weight_column))
    return asked->first;
  if (options_.weight_column.empty()) {
    const auto named = std::ranges::find_if(header_, names_a_weight, name_key);
    if (named != header_.end()) return named - header_.begin();
    const std::vector<std::size_t> columns = value_columns();
    if (columns.size() == 1 || (columns.size() > 1 && header_.empty())) return columns[0];
  }
  throw UsageError(fmt::format("--min-weight needs one of the columns of {} as --weight-column: {}",
                               file, listed()));
}

std::vector<EndsChoice> LinkEnds::by_names() const {
  if (may_lack_index_name_)
    return {{{{1}, {2}}, "column 1 may be an index without a name"},
            {{}, "the last column may lack a name"}};
  std::vector<EndpointColumns> pairs = find_endpoint_columns(header_);
  // "start" and "end" may be those of a spell.
  std::erase_if(pairs, [&, several = pairs.size() > 1](const EndpointColumns& pair) {
    const auto is_spell = [&](const SampleRow& row) {
      return (is_measure(row[pair.source]) && is_measure(row[pair.target])) ||
             (several && is_number(row[pair.source]) &&
              parse_number(row[pair.source]) <= parse_number(row[pair.target]));
    };
    return name_key(header_[pair.source]) == "start" && !body_.empty() &&
           std::ranges::all_of(body_, is_spell);
  });
  auto best = std::ranges::find_if(pairs, &EndpointColumns::preferred);
  if (best == pairs.end() && !pairs.empty() && pairs[0].target == pairs[0].source + 1 &&
      pairs[0].source <= (names_row_index(name_key(header_[0])) ? 1U : 0U))
    best = pairs.begin();
  if (best != pairs.end()) pairs = {*best};
  std::vector<EndsChoice> all;
  all.reserve(pairs.size());
  for (const EndpointColumns& pair : pairs)
    all.push_back({{{pair.source}, {pair.target}}, "the header names them as a pair"});
  if (!all.empty()) std::rotate(all.begin(), all.begin() + 1, all.end());
  return all;
}

std::size_t LinkEnds::words_in_a_name(const TableProfile& profile) const {
  const std::vector<ColumnProfile>& columns = profile.columns();
  if (dialect_.delimiter != ' ' || !header_.empty() || columns.empty() ||
      profile.pair(0, 1).shared > 0)
    return 1;
  // A few hubs whose names the first two columns only repeat.
  const double first_names = std::max(columns[0].distinct(), columns[1].distinct());
  const bool hubs = 2 * first_names <= static_cast<double>(profile.rows());
  for (std::size_t words = 2; 2 * words <= columns.size(); ++words) {
    bool names = true;
    for (std::size_t word = 0; word < words; ++word) {
      const ColumnProfile& twin = columns[words + word];
      names =
          names && columns[word].holds_text() && twin.holds_text() &&
          twin.column == columns[0].column + words + word &&
          (profile.pair(word, words + word).shared > 0 || (hubs && twin.distinct() > first_names));
    }
    if (names) return words;
  }
  return 1;
}

std::vector<EndsChoice> LinkEnds::by_content(const TableProfile& profile) const {
  const EndsChoice customary{customary_, "they come first"};
  const std::vector<ColumnProfile>& columns = profile.columns();
  if (columns.empty()) return {customary};
  if (const std::size_t words = words_in_a_name(profile); words > 1) {
    const std::size_t first = columns[0].column;
    return {{{{first, words}, {first + words, words}},
             fmt::format("the labels may be names of {} words", words)},
            customary};
  }
  // Where spaces split some labels and not others, no two columns are right.
  const std::size_t width = usual_width(body_);
  const bool ragged =
      dialect_.delimiter == ' ' && columns[0].holds_text() && columns[1].holds_text() &&
      std::ranges::any_of(body_, [&](const SampleRow& row) {
        return row.fields.size() != width && row.fields.size() > 1 && !is_number(row.fields.back());
      });
  std::vector<EndsChoice> all;
  bool share = false;
  for (std::size_t b = 2; b < columns.size() && !ragged; ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      const std::size_t out = a == 0 ? 1 : 0;
      const RivalEnds others{profile, width, a, b, out};
      const ColumnClue* clue = column_clue(others);
      if (clue == nullptr || (a >= 2 && column_clue({profile, width, a, b, 1}) == nullptr))
        continue;
      // Columns that share labels displace those that share none.
      if (share && !others.alike && clue->force == Force::kAsks) continue;
      if (others.alike && !std::exchange(share, true)) all.clear();
      EndsChoice& rival = all.emplace_back(
          EndsChoice{{{columns[a].column}, {columns[b].column}},
                     fmt::format("column {} {}", columns[out].column + 1, clue->reason)});
      if (clue->reason.ends_with("layers")) rival.layers = {columns[out].column};
      if (!rival.layers.empty() && b == a + 2 && columns.size() > 3)
        rival.layers.push_back(columns[out + 2].column);
      if (clue->force == Force::kSettles) return {rival};
    }
  }
  all.resize(std::min<std::size_t>(all.size(), 3));
  all.push_back(customary);
  return all;
}

std::vector<EndsChoice> LinkEnds::choices(const TableProfile& profile) const {
  if (asked_.empty()) {
    std::vector<EndsChoice> named = by_names();
    return named.empty() ? by_content(profile) : named;
  }
  EndsChoice asked{
      {resolve(asked_[0]).value_or(EndColumn{0}), resolve(asked_[1]).value_or(EndColumn{1})},
      "as asked"};
  for (const std::string& name : std::span(asked_).subspan(2))
    asked.layers.push_back(resolve(name).value_or(EndColumn{}).first);
  return {asked};
}

void LinkEnds::check(const TableProfile& profile, TextInput& input, std::uint64_t line) const {
  std::vector<EndsChoice> all = watched_.empty() && (!asked_.empty() || by_names().size() < 2)
                                    ? std::vector{leading_}
                                    : choices(profile);
  const auto reading = [&](const EndsChoice& choice) {
    return fmt::format("links between columns {} and {} ({})", numbered(choice.ends.source),
                       numbered(choice.ends.target), choice.reason);
  };
  if (all.size() == 1 && all[0].ends == leading())
    return input.log().clues.push_back("accepted " + reading(all[0]));
  // The start of the file has shown something else than the whole.
  if (all.size() == 1) all.insert(all[0].ends == customary_ ? all.begin() : all.end(), leading_);
  std::vector<Reading> readings;
  readings.reserve(all.size());
  for (const EndsChoice& choice : all)
    readings.push_back(
        {reading(choice), {.columns = columns_option(choice)}, &choice == &all.back()});
  throw Doubt(input, line, "the columns are ambiguous: " + listed(), std::move(readings));
}

}  // namespace kperc
