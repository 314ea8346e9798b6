// Which columns of a table hold the two ends of a link.
#pragma once

#include <string>
#include <vector>

#include "src/io/evidence/column_profile.hpp"
#include "src/io/evidence/edge_header.hpp"

namespace kperc {

// A label of several words fills as many columns.
struct EndColumn {
  std::size_t first = 0;
  std::size_t words = 1;

  friend bool operator==(const EndColumn&, const EndColumn&) = default;
};

struct Ends {
  EndColumn source{0};
  EndColumn target{1};

  [[nodiscard]] std::size_t width() const {
    return std::max(source.first + source.words, target.first + target.words);
  }
  friend bool operator==(const Ends&, const Ends&) = default;
};

// The ends that --columns names, and any columns of layers. Throws `UsageError`.
std::vector<std::string> asked_columns(const std::string& option);

struct EndsChoice {
  Ends ends;
  std::string reason;
  // One column, or one for each end.
  std::vector<std::size_t> layers;
};

class LinkEnds {
 public:
  // With `ends_lead`, the file's format puts them first.
  LinkEnds(Dialect dialect, const TableParts& parts, const ReadOptions& options, bool ends_lead);

  // The names of the columns, with an empty one for an index that the header leaves out.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  // "1 "source", 2 "target"", for a message.
  [[nodiscard]] std::string listed() const;

  // The ends to read with: those that the sample settles, or else the customary ones.
  [[nodiscard]] Ends leading() const { return leading_.ends; }
  [[nodiscard]] const std::vector<std::size_t>& layer_columns() const { return leading_.layers; }
  // For --min-weight. Throws `UsageError`.
  [[nodiscard]] std::size_t weight_column(const std::string& file) const;
  // The columns that are neither ends nor layers, and hold numbers.
  [[nodiscard]] std::vector<std::size_t> value_columns() const;
  // 2 for rows such as "Ann Lee Bob Ray"; 1 if labels seem to be single words.
  [[nodiscard]] std::size_t words_in_a_name(const TableProfile& profile) const;
  // Throws `UsageError` if --columns names a column that the file lacks.
  void check_asked(const std::string& file) const;

  // To be filled with every row. It has no columns if rows cannot change the verdict.
  [[nodiscard]] TableProfile empty_profile() const { return TableProfile(watched_); }
  [[nodiscard]] const TableProfile& sample_profile() const { return sample_profile_; }
  // Throws `Doubt` unless the rows bear the leading ends out.
  void check(const TableProfile& profile, TextInput& input, std::uint64_t line) const;

 private:
  void name_unnamed_index();
  void choose_watched_columns();
  [[nodiscard]] std::optional<EndColumn> resolve(const std::string& column) const;
  // Several are a doubt, with the customary one last.
  [[nodiscard]] std::vector<EndsChoice> choices(const TableProfile& profile) const;
  [[nodiscard]] std::vector<EndsChoice> by_names() const;
  [[nodiscard]] std::vector<EndsChoice> by_content(const TableProfile& profile) const;
  void find_layers();

  Dialect dialect_;
  SampleRows body_;
  std::vector<std::string> header_;
  const ReadOptions& options_;
  std::vector<std::string> asked_;
  bool may_lack_index_name_ = false;
  Ends customary_;
  std::vector<std::size_t> watched_;
  TableProfile sample_profile_;
  EndsChoice leading_;
};

}  // namespace kperc
