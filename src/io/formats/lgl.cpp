// Large Graph Layout: "# node", and then a neighbour on each line, perhaps with a weight.
#include "src/io/formats/format.hpp"

namespace kperc {

// An edge list may have comments of one word too, but they are not the nodes of other groups.
bool fits_lgl(const Evidence& evidence) {
  if (evidence.extension == "lgl") return trim(evidence.text.text).starts_with('#');
  ColumnValues heads;
  ColumnValues neighbours;
  std::string_view head;
  bool weights = false;
  for (std::string_view rest = evidence.text.text; !rest.empty();) {
    std::string_view line = trim(take_line(rest));
    if (line.empty()) continue;
    const std::string_view first = take_word(line);
    const std::string_view second = take_word(line);
    if (!line.empty() ||
        (first == "#" ? second.empty() : head.empty() || (!second.empty() && !is_number(second))))
      return false;
    if (first == head) return false;
    first == "#" ? heads.insert(head = second) : neighbours.insert(first);
    weights = weights || (first != "#" && !second.empty());
  }
  const auto recurring = std::ranges::count_if(
      heads, [&](std::string_view name) { return neighbours.contains(name); });
  return heads.size() > 1 && !neighbours.empty() &&
         (!weights || 2 * recurring >= std::ssize(heads));
}

RawNetwork parse_lgl(TextInput& input, const Evidence& /*evidence*/) {
  LinkCollector collector;
  std::optional<LinkCollector::Key> node;
  for (std::string_view line; input.next_line(line);) {
    if ((line = trim(line)).empty()) continue;
    if (line.size() > 1 && line[0] == '#') {
      collector.declare(node.emplace(collector.key(trim(line.substr(1)))));
    } else {
      if (!node) input.fail("expected # and a node above the neighbours");
      collector.add_link(*node, collector.key(take_word(line)));
      if (!line.empty()) collector.raw.describe_link(input.options(), "weight", take_word(line));
    }
    input.count_yield();
  }
  collector.raw.undirected = true;
  return std::move(collector).finish("LGL");
}

}  // namespace kperc
