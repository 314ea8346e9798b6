// Which columns of a table hold the two ends of a link.
#pragma once

#include <string>
#include <vector>

#include "src/io/evidence/column_profile.hpp"
#include "src/io/evidence/edge_header.hpp"
#include "src/io/evidence/verdict.hpp"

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

// The two parts of --columns; none if it is empty. Throws `UsageError`.
std::vector<std::string> asked_columns(const std::string& option);

class LinkEnds {
 public:
  // With `ends_lead`, the file's format puts them first.
  LinkEnds(Dialect dialect, const TableParts& parts, std::vector<std::string> asked,
           bool ends_lead);

  // The names of the columns, with an empty one for an index that the header leaves out.
  [[nodiscard]] const std::vector<std::string>& header() const { return header_; }
  // "1 "source", 2 "target"", for a message.
  [[nodiscard]] std::string listed() const;

  // The ends to read with: a clear leader in the sample, or else the customary ones.
  [[nodiscard]] Ends leading() const { return leading_; }
  // Throws `UsageError` if --columns names a column that the file lacks.
  void check_asked(const std::string& file) const;

  // To be filled with every row. It has no columns if rows cannot change the verdict.
  [[nodiscard]] TableProfile empty_profile() const { return TableProfile(watched_); }
  [[nodiscard]] const TableProfile& sample_profile() const { return sample_profile_; }
  [[nodiscard]] std::vector<Scored<Ends>> candidates(const TableProfile& profile) const;

 private:
  void name_unnamed_index();
  void choose_watched_columns();
  [[nodiscard]] std::optional<EndColumn> resolve(const std::string& column) const;
  [[nodiscard]] Scored<Ends> candidate(Ends ends) const;
  [[nodiscard]] std::vector<Scored<Ends>> by_names() const;
  [[nodiscard]] std::vector<Scored<Ends>> by_content(const TableProfile& profile) const;

  Dialect dialect_;
  SampleRows body_;
  std::vector<std::string> header_;
  std::vector<std::string> asked_;
  bool may_lack_index_name_ = false;
  Ends customary_;
  std::vector<std::size_t> watched_;
  TableProfile sample_profile_;
  Ends leading_;
};

}  // namespace kperc
