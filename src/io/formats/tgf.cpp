// Trivial Graph Format: "id name" for each node, a line with "#" alone, and then the links.
#include "src/io/formats/format.hpp"

namespace kperc {

bool fits_tgf(const Evidence& evidence) {
  ColumnValues ids;
  ColumnValues second_words;
  std::size_t links = 0;
  bool in_links = false;
  bool fits = true;
  for (std::string_view rest = evidence.text.text; fits && !rest.empty();) {
    std::string_view line = trim(take_line(rest));
    in_links = in_links || (line == "#" && !ids.empty());
    if (line.empty() || is_comment_mark(line[0])) continue;
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    fits = in_links ? ids.contains(first) && ids.contains(second) : ids.insert(first).second;
    if (in_links) {
      ++links;
    } else if (second != first) {
      second_words.insert(second);
    }
  }
  // An edge list may have such a line too, but then both its columns hold ids.
  const bool names =
      std::ranges::none_of(second_words, [&](std::string_view word) { return ids.contains(word); });
  return evidence.extension == "tgf" ? in_links || (fits && names) : fits && names && links > 0;
}

RawNetwork parse_tgf(TextInput& input, const Evidence& /*evidence*/) {
  LinkCollector collector;
  std::vector<std::string> names;
  bool in_links = false;
  for (std::string_view line; input.next_line(line);) {
    line = trim(line);
    in_links = in_links || (line == "#" && !names.empty());
    if (line.empty() || is_comment_mark(line[0])) continue;
    const LinkCollector::Key first = collector.key(take_word(line));
    if (in_links) {
      const std::string_view second = take_word(line);
      if (second.empty()) input.fail("a link needs two ids");
      collector.add_link(first, collector.key(second));
      if (is_number(trim(line))) collector.raw.describe_link(input.options(), "weight", trim(line));
    } else {
      collector.declare(first);
      append_checked(names, std::string(trim(line)));
    }
    input.count_yield();
  }
  return std::move(collector).finish_declared("Trivial Graph Format", std::move(names),
                                              LabelChoice::kName);
}

}  // namespace kperc
