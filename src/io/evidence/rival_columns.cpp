#include "src/io/evidence/rival_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace kperc {
namespace {

// The ends of a link are seldom equal; a node and a weight are equal as often as chance has it.
bool loops_like_chance(const PairProfile& pair) {
  return pair.loops > 0 && 2 * pair.loops >= pair.loops_by_chance;
}

bool avoids_loops(const PairProfile& pair) {
  return pair.loops_by_chance >= 6 && 6 * pair.loops <= pair.loops_by_chance;
}

}  // namespace

RivalColumns::RivalColumns(const TableProfile& profile, bool spaces_delimit)
    : profile_(profile),
      columns_(profile.columns()),
      first_pair_(profile.pair(0, 1)),
      rows_(static_cast<double>(profile.rows())),
      spaces_delimit_(spaces_delimit),
      apart_(columns_[0].holds_text() || columns_[1].holds_text()
                 ? first_pair_.shared == 0
                 : 10 * first_pair_.shared <=
                       std::min(columns_[0].distinct(), columns_[1].distinct())) {}

void RivalColumns::weigh_customary(Candidate& customary) const {
  const bool integers = columns_[0].holds_integers() && columns_[1].holds_integers();
  const bool hubs = !columns_[0].never_repeats() && columns_[1].never_repeats() &&
                    (columns_[0].step < 5 || columns_[0].distinct() < 3);
  customary.weigh(integers && hubs && (first_pair_.loops == 0 || columns_[0].step == 0), kClearLead,
                  "they form a star or a tree");
  customary.weigh(integers && 2 * first_pair_.steps > rows_ && first_pair_.loops == 0 && rows_ >= 3,
                  kClearLead, "they form a path");
  customary.weigh(integers && avoids_loops(first_pair_), kClearLead,
                  "they share labels but are never equal");
}

// In any order, as after sorting or shuffling a data frame.
bool RivalColumns::numbers_the_rows(const ColumnProfile& column) const {
  return column.integers == profile_.rows() && column.never_repeats() && column.least >= 0 &&
         column.least <= 1 && static_cast<double>(column.greatest - column.least) + 1 == rows_;
}

bool RivalColumns::are_more_alike(std::size_t a, std::size_t b, const PairProfile& pair) const {
  if (pair.shared == 0 || columns_[a].holds_text() != columns_[b].holds_text()) return false;
  if (2 * pair.loops >= rows_) return false;
  if (columns_[a].holds_text()) return apart_;
  if (!columns_[0].holds_integers() || !columns_[1].holds_integers())
    return apart_ && pair.overlap() >= 0.2;
  if (pair.overlap() < 0.2 ||
      (loops_like_chance(pair) && !(apart_ && pair.overlap() >= 0.8 && a == 1)))
    return false;
  const double gain = pair.overlap() - first_pair_.overlap();
  if (a == 1 && rows_ >= 4 && numbers_the_rows(columns_[0])) {
    return 2 * pair.shared >= columns_[b].distinct() && columns_[b].distinct() >= 2 &&
           (columns_[0].falls == 0 || gain >= 0.15 || first_pair_.loops > 0);
  }
  if (pair.shared < 2 && !apart_) return false;
  const bool outgrows =
      a == 1 && columns_[0].distinct() >= 1.25 * columns_[1].distinct() && pair.loops == 0;
  const bool many_loops = 5 * first_pair_.loops >= rows_ && rows_ >= 8 && pair.loops == 0;
  return apart_ ||
         gain >= (outgrows     ? 0.1
                  : many_loops ? -0.3
                               : 0.4) ||
         ((first_pair_.loops > pair.loops || avoids_loops(pair)) && gain >= -0.1);
}

RivalColumns::Clue RivalColumns::other_role(std::size_t place, std::size_t a, std::size_t b,
                                            const PairProfile& pair) const {
  const ColumnProfile& column = columns_[place];
  const bool texts = columns_[a].holds_text() && columns_[b].holds_text();
  const bool integers = columns_[a].holds_integers() && columns_[b].holds_integers();
  const bool adjacent = b == 2 || (a == 2 && b == 3);
  const bool like_ends = adjacent && apart_ && 2 * columns_[b].distinct() >= columns_[a].distinct();
  const bool few = 3 * column.distinct() <= pair.together ||
                   (2 * column.distinct() <= pair.together && first_pair_.loops >= 2);
  // Beyond a hint, each of these raises a doubt alone, as it must for two kinds of node.
  if (column.holds_measures()) {
    return {like_ends && (texts || integers) ? kDoubt - 1 : kHint, "holds times or fractions"};
  }
  if (column.holds_text()) {
    if (integers && place == 1 && a == 0 && b == 2 &&
        4 * column.distinct() <= columns_[b].distinct()) {
      return {kDoubt - 1, "holds a few types"};
    }
    const bool categories = column.distinct() < pair.together || a < 2;
    return categories ? Clue{kHint, "shares no label with its neighbour"} : Clue{};
  }
  if (texts) {
    if (place == 0 && a == 1 && b == 2 && rows_ >= 2 && column.never_repeats())
      return {kDoubt, "never repeats, like an index"};
    return {place == 0 && like_ends && rows_ >= 2 ? kDoubt - 1 : kHint,
            "holds numbers, and they hold names"};
  }
  if (!integers || !adjacent) return {};
  if (place == 1 && a == 0 && b == 2 && column.least == -1 && column.greatest == 1 &&
      column.step == 2) {
    return {kDoubt - 1, "holds signs"};
  }
  if (rows_ >= 4 && numbers_the_rows(column) && a == 1) return {kHint, "numbers the rows"};
  const bool seconds = column.least >= 100'000'000 && columns_[a].greatest < column.least / 100 &&
                       columns_[b].greatest < column.least / 100;
  if (place == 0 && (seconds || (column.step >= 5 && rows_ >= 3 &&
                                 (column.distinct() >= 3 || column.least % column.step == 0)))) {
    return {kHint, "runs like a clock"};
  }
  if (few && rows_ >= 4 && pair.overlap() >= 0.45 &&
      (a != 0 || (!columns_[0].never_repeats() && pair.loops == 0 &&
                  (first_pair_.overlap() < 0.5 || first_pair_.loops >= 2))) &&
      (a < 2 || apart_))
    return {kHint, "has few values, like a layer"};
  if (place == 0 && a == 1 && apart_ &&
      rows_ >= (column.never_repeats() && pair.overlap() >= 0.7 ? 4 : 6) &&
      column.distinct() >= 3 && (pair.shared >= 3 || column.distinct() > pair.together)) {
    return {kHint, "shares next to none"};
  }
  const bool unrelated = loops_like_chance(first_pair_) || first_pair_.loops_by_chance < 1;
  // Sorted links with the lower end first never fall either.
  const bool lower_first = first_pair_.rises == rows_ && first_pair_.shared >= 2;
  if (place == 0 && column.falls == 0 && rows_ >= 8 && !lower_first && !avoids_loops(first_pair_) &&
      pair.loops == 0 && !column.never_repeats() &&
      (column.distinct() >= 1.25 * columns_[a].distinct() || 8 * first_pair_.loops >= rows_ ||
       (unrelated && column.distinct() >= 5 && pair.overlap() >= 2 * first_pair_.overlap()))) {
    return {kHint, "never falls, like a time"};
  }
  if (a < 2 && avoids_loops(pair) && unrelated) return {kHint, "is unrelated to its neighbour"};
  return {};
}

void RivalColumns::weigh(std::size_t a, std::size_t b, Candidate& rival) const {
  const PairProfile pair = profile_.pair(a, b);
  // The weaker of the columns that the pair leaves out of the first two.
  std::size_t left_out = a == 1 ? 0 : 1;
  Clue role = other_role(left_out, a, b, pair);
  if (a >= 2) {
    const Clue first = other_role(0, a, b, pair);
    if (first.points <= role.points || (role.points > 0 && first.points > kHint)) {
      role = first;
      left_out = 0;
    }
  }
  const bool alike = are_more_alike(a, b, pair);
  if (!alike && role.points <= kHint) return;
  rival.weigh(alike, kHint, "they share labels");
  rival.weigh(role.points > 0, role.points,
              fmt::format("column {} {}", columns_[left_out].column + 1, role.reason));
}

std::size_t RivalColumns::words_in_a_name() const {
  if (!spaces_delimit_ || !apart_) return 1;
  // A few hubs whose names the first two columns only repeat.
  const double first_names = std::max(columns_[0].distinct(), columns_[1].distinct());
  const bool hubs = 2 * first_names <= rows_;
  for (std::size_t words = 2; 2 * words <= columns_.size(); ++words) {
    bool names = true;
    for (std::size_t word = 0; word < words; ++word) {
      names = names && columns_[word].holds_text() && columns_[words + word].holds_text() &&
              columns_[words + word].column == columns_[0].column + words + word &&
              (profile_.pair(word, words + word).shared > 0 ||
               (hubs && columns_[words + word].distinct() > first_names));
    }
    if (names) return words;
  }
  return 1;
}

}  // namespace kperc
