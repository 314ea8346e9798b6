// The clues that a table without known names has the ends of its links elsewhere than in its first
// two columns. It takes two to raise a doubt: another pair must look more like ends, and the column
// that it leaves out must look like something else. Weights and times after the ends give one at
// most.
#pragma once

#include <string_view>

#include "src/io/evidence/column_profile.hpp"
#include "src/io/evidence/verdict.hpp"

namespace kperc {

// Columns go by their places in the profile, which has at least three.
class RivalColumns {
 public:
  RivalColumns(const TableProfile& profile, bool spaces_delimit);

  void weigh_customary(Candidate& customary) const;
  void weigh(std::size_t a, std::size_t b, Candidate& rival) const;

  // 2 for rows such as "Ann Lee Bob Ray"; 1 if labels seem to be single words.
  [[nodiscard]] std::size_t words_in_a_name() const;

 private:
  struct Clue {
    int points = 0;
    std::string_view reason;
  };

  [[nodiscard]] bool numbers_the_rows(const ColumnProfile& column) const;
  [[nodiscard]] bool are_more_alike(std::size_t a, std::size_t b, const PairProfile& pair) const;
  [[nodiscard]] Clue other_role(std::size_t place, std::size_t a, std::size_t b,
                                const PairProfile& pair) const;

  const TableProfile& profile_;
  const std::vector<ColumnProfile>& columns_;
  PairProfile first_pair_;
  double rows_;
  bool spaces_delimit_;
  // The first two columns have next to no label in common.
  bool apart_;
};

}  // namespace kperc
