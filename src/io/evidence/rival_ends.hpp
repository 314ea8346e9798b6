// Two columns that might hold the ends of the links, set against the first two. Columns go by their
// places in a profile of at least three.
#pragma once

#include <algorithm>

#include "src/io/evidence/column_profile.hpp"

namespace kperc {

// The ends of a link are seldom equal; a node and a weight are equal as often as chance has it.
inline bool loops_like_chance(const PairProfile& pair) {
  return pair.loops > 0 && 2 * pair.loops >= pair.loops_by_chance;
}

inline bool avoids_loops(const PairProfile& pair) {
  return pair.loops_by_chance >= 6 && 6 * pair.loops <= pair.loops_by_chance;
}

struct RivalEnds {
  const TableProfile& table;
  // Of the table, with the columns that are not profiled.
  std::size_t width;
  std::size_t a_place;
  std::size_t b_place;
  // One of the first two columns that they leave out.
  std::size_t out_place;

  const ColumnProfile& a = table.columns()[a_place];
  const ColumnProfile& b = table.columns()[b_place];
  const ColumnProfile& out = table.columns()[out_place];
  const ColumnProfile& one = table.columns()[0];
  const ColumnProfile& two = table.columns()[1];
  PairProfile pair = table.pair(a_place, b_place);
  PairProfile first = table.pair(0, 1);
  double rows = static_cast<double>(table.rows());
  double gain = pair.overlap() - first.overlap();

  bool texts = a.holds_text() && b.holds_text();
  bool integers = a.holds_integers() && b.holds_integers();
  bool first_integers = one.holds_integers() && two.holds_integers();
  bool follow_one = a_place == 1 && b_place == 2;
  bool around_one = a_place == 0 && b_place == 2;
  bool follow_two = a_place == 2 && b_place == 3;
  // The first two have next to no label in common, or none if they are names.
  bool apart = (one.holds_text() || two.holds_text() ? 1e9 : 10) * first.shared <=
               std::min(one.distinct(), two.distinct());
  // The first two have one end always below the other, as many programs write links.
  bool ordered = first.shared >= 2 && (first.rises == rows || first.rises + first.loops == 0);
  // As links, the first two would have self-loops or repeats.
  bool untidy = first.loops > 0 || table.repeated_pairs() > 0;
  // The first two form a path, a star or a tree, or share labels and are never equal.
  bool first_are_links =
      avoids_loops(first) ||
      (first.loops == 0 &&
       ((table.spells_a_path() && rows >= 3) ||
        (one.repeats() > 0 && two.repeats() == 0 && (one.step < 5 || one.distinct() < 3))));
  // Only the spread of the numbers can tell one column from another.
  bool all_numbers = integers && out.holds_integers() && (b_place == 2 || follow_two) &&
                     !(first_integers && first_are_links);
  bool few_values = 3 * out.distinct() <= pair.together ||
                    (2 * out.distinct() <= pair.together && first.loops >= 2);

  // They share labels as the ends of links do.
  bool alike = pair.shared > 0 && 2 * pair.loops < rows&& a.holds_text() == b.holds_text() &&
               (texts            ? apart && 20 * pair.shared >= std::min(a.distinct(), b.distinct())
                : first_integers ? pair.overlap() >= 0.2 && !loops_like_chance(pair)
                                 : pair.overlap() >= 0.2 &&
                                       (apart || (one.holds_measures() && two.holds_measures())));
  bool more_alike =
      alike && (apart || (pair.shared >= 2 && gain >= (first.loops > pair.loops ? -0.1 : 0.4)));
  // They could be two kinds of node.
  bool two_modes = apart && (texts || integers) && (b_place == 2 || follow_two) &&
                   2 * b.distinct() >= a.distinct();

  // In any order, as after sorting or shuffling a data frame.
  [[nodiscard]] bool out_numbers_the_rows() const {
    return out.integers == table.rows() && out.repeats() == 0 && out.least >= 0 && out.least <= 1 &&
           static_cast<double>(out.greatest - out.least) + 1 == rows;
  }

  // Layers repeat their nodes, and the nodes of such files are numbered with few gaps.
  [[nodiscard]] bool out_is_a_layer() const {
    if (!all_numbers || rows < 6 || !untidy || a_place > 1) return false;
    if (!few_values)
      return follow_one && width == 4 && out.falls == 0 && first.loops > 0 && pair.loops == 0 &&
             4 * table.repeated_pairs() >= rows && pair.overlap() >= 0.3;
    if (more_alike && pair.overlap() >= 0.45 &&
        (follow_one || (pair.loops == 0 && one.repeats() > 0 && first.loops > 0)))
      return true;
    return follow_one && 8 * table.repeated_pairs() >= rows && b.distinct() >= 2 * out.distinct() &&
           2 * pair.loops < rows && static_cast<double>(b.greatest) <= 2 * pair.together &&
           (first.loops > 0 || (width == 4 && out.falls == 0));
  }

  // The rows in which `out` and its twin two columns on agree, or the ends do, as a share of all.
  [[nodiscard]] double share_in_one_layer() const {
    if (b_place != a_place + 2 || a_place > 1 || table.columns().size() < 4 || width > 5 ||
        pair.shared == 0 || pair.loops >= 0.9 * rows ||
        (width == 5 ? 1 : 2) * out.distinct() > pair.together || !(untidy || out.holds_text()))
      return 0;
    const PairProfile twins = table.pair(out_place, out_place + 2);
    return twins.overlap() < 0.5 ? 0 : (twins.loops + pair.loops) / rows;
  }
};

}  // namespace kperc
