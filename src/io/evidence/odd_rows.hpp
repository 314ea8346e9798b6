// Rows of an edge list that may be no links: counts at the top, totals at the foot, and rows with a
// mark for a missing end. Each is judged against the whole file.
#pragma once

#include <span>

#include "src/io/evidence/evidence.hpp"
#include "src/io/link_collector.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {

class OddRows {
 public:
  OddRows(TextInput& input, const Evidence& evidence);

  // Up to this line, rows too short for a link may be counts. Zero if there are none.
  [[nodiscard]] std::uint64_t last_count_line() const {
    return count_rows_.empty() ? 0 : count_rows_.back().line;
  }

  [[nodiscard]] static bool may_be_footer(std::span<const std::string_view> row, Ends ends,
                                          bool after_integers);
  // For the last row. `links` has all the others.
  bool is_footer(const std::vector<std::string>& row, std::uint64_t line, Ends ends,
                 LinkCollector& links);

  // By --missing.
  [[nodiscard]] bool is_declared_missing(std::string_view label) const;
  // Both take the input's line.
  void saw_missing_mark(std::string_view mark);
  void saw_first_text(std::string_view label);

  // Numbers the nodes, without a first row that only counts them.
  RawNetwork finish(LinkCollector links, Ends ends, bool bipartite);
  // Refuses what stays in doubt, and remarks on what was taken on trust.
  void settle(RawNetwork& network, Ends ends, std::uint64_t text_links);

 private:
  struct Sighting {
    std::string label;
    std::uint64_t line = 0;
  };

  [[noreturn]] void ask_about_row(std::uint64_t line, std::string what,
                                  std::optional<std::uint64_t> nodes = {}) const;
  // For a first row that fits the rest as counts, and is as wide as a link.
  [[nodiscard]] bool are_counts(const RawNetwork& rest, std::uint64_t nodes, Ends ends) const;
  void settle_missing_marks(RawNetwork& network);
  void remark_on_lone_first_row(RawNetwork& network, Ends ends) const;

  TextInput& input_;
  const Evidence& evidence_;
  SampleRows count_rows_;
  std::vector<std::string> declared_marks_;
  std::vector<Sighting> marks_;
  Sighting first_text_;
};

}  // namespace kperc
