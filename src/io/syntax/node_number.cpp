#include "src/io/syntax/node_number.hpp"

#include <fmt/format.h>

#include "src/io/limits.hpp"
#include "src/io/numbers.hpp"
#include "src/io/text.hpp"

namespace kperc {

NodeId take_node_number(std::string_view& line, std::uint64_t count, std::string_view noun) {
  const std::string_view word = take_word(line);
  if (word.empty())
    throw InputFault(fmt::format("a link needs two ids, but its {} is missing", noun));
  const auto number = parse_count(word);
  if (!number || *number == 0 || *number > count) {
    throw InputFault(fmt::format("the {} {} is not a number from 1 to {}, as the header requires",
                                 noun, excerpt(word), count));
  }
  return static_cast<NodeId>(*number - 1);
}

}  // namespace kperc
