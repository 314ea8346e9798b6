// Where a list of nodes has its labels.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "src/io/labels.hpp"
#include "src/io/table/records.hpp"

namespace kperc {

struct ListLayout {
  Dialect dialect;
  std::uint64_t preamble_end = 0;
  std::size_t column = 0;
  std::size_t width = 1;
  // The whole list stands in one row.
  bool across = false;
  // One of kperc's aligned tables: the label is whatever precedes the other columns.
  bool aligned = false;
  // The key of each column's name; empty without a header.
  std::vector<std::string> names;
  // The columns in which every sampled node has a yes or a no, and those in which most have.
  std::vector<std::size_t> flags;
  std::vector<std::size_t> mostly_flags;
  // The other columns that are not empty, apart from an index before the labels.
  std::vector<std::size_t> others;
  // A column of numbers, if the table has any and is sorted by none.
  std::optional<std::size_t> unsorted;
  // How many sampled rows name a node.
  std::size_t known = 0;
  std::string remark;
  // The first line of a table in which more than one column could be the list.
  std::uint64_t ambiguous_line = 0;
};

// In a table `with_values`, each node has a number beside it.
ListLayout detect_list_layout(const TextSample& text, const Labels& labels, bool with_values);

std::optional<NodeId> find_listed(const Labels& labels, std::string_view field);

// 1, TRUE or yes; 0, FALSE, no, NA or an empty cell.
std::optional<bool> flag_value(std::string_view cell);

// Removes the last `count` words of a line and returns them.
std::vector<std::string_view> take_last_words(std::string_view& line, std::size_t count);

}  // namespace kperc
