#include "src/io/evidence/link_ends.hpp"

#include <fmt/format.h>

#include <utility>

#include "src/io/evidence/rival_columns.hpp"
#include "src/io/numbers.hpp"
#include "src/io/table/column_names.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

std::string numbered(EndColumn end) {
  return end.words == 1 ? std::to_string(end.first + 1)
                        : fmt::format("{}-{}", end.first + 1, end.first + end.words);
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
  if (!splitter.split(option) || splitter.fields().size() != 2 || splitter.fields()[0].empty()) {
    throw UsageError(fmt::format(
        "--columns takes two numbers or header names, such as 2,4 or source,target, not {}",
        excerpt(option)));
  }
  return {splitter.fields().begin(), splitter.fields().end()};
}

LinkEnds::LinkEnds(Dialect dialect, const TableParts& parts, std::vector<std::string> asked,
                   bool ends_lead)
    : dialect_(dialect), body_(parts.body), asked_(std::move(asked)) {
  if (parts.header != nullptr) {
    header_ = parts.header->fields;
    name_unnamed_index();
  }
  if (!ends_lead && asked_.empty() && by_names().empty()) choose_watched_columns();
  sample_profile_ = empty_profile();
  for (const SampleRow& row : body_) {
    sample_profile_.add_row(std::vector<std::string_view>(row.fields.begin(), row.fields.end()));
  }
  const std::vector<Scored<Ends>> all = candidates(sample_profile_);
  const Scored<Ends>& best = best_of(all);
  leading_ = best.score - all[0].score >= kClearLead ? best.choice : all[0].choice;
  if (all.size() == 1 && has_only_attributes(sample_profile_)) watched_.clear();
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
  if (leading_.width() < std::min(leading_.source.first, leading_.target.first) +
                             leading_.source.words + leading_.target.words) {
    throw UsageError("--columns names one column twice");
  }
}

Scored<Ends> LinkEnds::candidate(Ends ends) const {
  const std::string source = numbered(ends.source);
  const std::string target = numbered(ends.target);
  return {{fmt::format("links between columns {} and {}", source, target),
           fmt::format("--columns {},{}", source, target)},
          ends};
}

std::vector<Scored<Ends>> LinkEnds::by_names() const {
  std::vector<Scored<Ends>> all;
  if (may_lack_index_name_) {
    all = {candidate({{0}, {1}}), candidate({{1}, {2}})};
    all[0].weigh(true, kCustomary, "the last column may lack a name");
    all[1].weigh(true, kDoubt, "column 1 may be an index without a name");
    return all;
  }
  bool has_preferred = false;
  for (const EndpointColumns& pair : find_endpoint_columns(header_)) {
    const bool leads = all.empty() && pair.target == pair.source + 1 &&
                       pair.source <= (names_row_index(name_key(header_[0])) ? 1U : 0U);
    Scored<Ends>& named = all.emplace_back(candidate({{pair.source}, {pair.target}}));
    named.weigh(true, kCustomary, "the header names them as a pair");
    named.weigh(leads, kClearLead, "they come first");
    named.weigh(pair.preferred && !std::exchange(has_preferred, true), 2 * kClearLead,
                "they are the usual names");
  }
  return all;
}

std::vector<Scored<Ends>> LinkEnds::by_content(const TableProfile& profile) const {
  std::vector<Scored<Ends>> all{candidate(customary_)};
  all[0].weigh(true, kCustomary, "they come first");
  const std::vector<ColumnProfile>& columns = profile.columns();
  if (columns.empty()) return all;
  const RivalColumns rivals(profile, dialect_.delimiter == ' ');
  rivals.weigh_customary(all[0]);

  const std::size_t words = header_.empty() ? rivals.words_in_a_name() : 1;
  if (words > 1) {
    const std::size_t first = columns[0].column;
    all.push_back(candidate({{first, words}, {first + words, words}}));
    all.back().weigh(true, kDoubt, fmt::format("the labels may be names of {} words", words));
    return all;
  }
  // Where spaces split some labels and not others, no two columns are right.
  const std::size_t width = usual_width(body_);
  const bool ragged =
      dialect_.delimiter == ' ' && columns[0].holds_text() && columns[1].holds_text() &&
      std::any_of(body_.begin(), body_.end(), [&](const SampleRow& row) {
        return row.fields.size() != width && row.fields.size() > 1 && !is_number(row.fields.back());
      });
  for (std::size_t b = 2; b < columns.size() && !ragged; ++b) {
    for (std::size_t a = 0; a < b; ++a) {
      Scored<Ends> rival = candidate({{columns[a].column}, {columns[b].column}});
      rivals.weigh(a, b, rival);
      if (rival.score > 0) all.push_back(std::move(rival));
    }
  }
  return all;
}

std::vector<Scored<Ends>> LinkEnds::candidates(const TableProfile& profile) const {
  if (!asked_.empty()) {
    std::vector all{candidate(
        {resolve(asked_[0]).value_or(EndColumn{0}), resolve(asked_[1]).value_or(EndColumn{1})})};
    all[0].weigh(true, kProof, "as asked");
    return all;
  }
  std::vector<Scored<Ends>> named = by_names();
  return named.empty() ? by_content(profile) : std::move(named);
}

}  // namespace kperc
