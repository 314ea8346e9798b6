// Transportation networks: <KEY> value, the names of the columns after "~", and a road a line.
#include "src/io/formats/format.hpp"

namespace kperc {

RawNetwork parse_tntp(TextInput& input, const Evidence& /*evidence*/) {
  LinkCollector collector;
  RawNetwork& raw = collector.raw;
  std::vector<std::string> names;
  std::uint64_t greatest = 0;
  for (std::string_view line; input.next_content_line(line); input.count_yield()) {
    if (line[0] == '<') {
      const auto count = parse_count(trim(line.substr(line.find('>') + 1)));
      if (line.starts_with("<NUMBER OF NODES>")) raw.stated_nodes = count;
      if (line.starts_with("<NUMBER OF LINKS>")) raw.stated_links = count;
    } else if (line[0] == '~') {
      RecordSplitter header({contains(line = trim(line.substr(1)), "\t") ? '\t' : ' '});
      if (header.split(line) && raw.links.empty())
        names.assign(header.fields().begin(), header.fields().end());
    } else if (!(line = trim(line.substr(0, line.find(';')))).empty()) {
      const auto from = parse_count(take_word(line));
      const auto to = parse_count(take_word(line));
      if (!from || !to || (*from | *to) >> 62 != 0)
        input.fail("a link needs two ids, which TNTP gives as numbers");
      greatest = std::max({greatest, *from - 1, *to - 1});
      collector.add_link(static_cast<std::int64_t>(*from), static_cast<std::int64_t>(*to));
      for (std::size_t column = 2; column < names.size() && !line.empty(); ++column)
        raw.describe_link(input.options(), names[column], take_word(line));
    }
  }
  // Some files have ids of their own, and then the count declares no node.
  const std::uint64_t nodes = greatest < raw.stated_nodes ? raw.stated_nodes.value_or(0) : 0;
  require_network_fits(nodes, 0);
  for (std::uint64_t id = 1; id <= nodes; ++id)
    collector.declare(collector.key(static_cast<std::int64_t>(id)));
  return std::move(collector).finish("TNTP");
}

}  // namespace kperc
