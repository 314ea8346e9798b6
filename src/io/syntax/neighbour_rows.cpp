#include "src/io/syntax/neighbour_rows.hpp"

#include <span>
#include <utility>

#include "src/io/link_collector.hpp"
#include "src/io/text.hpp"

namespace kperc {

Dialect blanks_dialect(const TextSample& sample) {
  if (sample.delimiter != 0) return {sample.delimiter};
  for (std::string_view rest = sample.text; !rest.empty();) {
    if (contains(take_content_line(rest), "\t")) return {'\t'};
  }
  return {' '};
}

RawNetwork read_neighbour_rows(TextInput& input, Dialect dialect, bool tags_are_labels,
                               const TidyRow& tidy) {
  RecordSplitter splitter(dialect);
  LinkCollector collector;
  std::vector<std::string_view> fields;
  for (std::string_view line; input.next_line(line);) {
    if ((line = trim(line)).empty()) continue;
    if (is_comment_mark(line[0]) && !(tags_are_labels && looks_like_tag(line))) {
      input.skip_line("comment");
      continue;
    }
    fields = splitter.read(line, input);
    const std::string_view weight =
        fields.empty() ? "" : tidy(splitter.is_one_line() ? line : "", fields, collector.raw);
    std::erase(fields, "");
    if (fields.empty()) continue;
    const LinkCollector::Key node = collector.key(fields[0]);
    if (fields.size() == 1) collector.declare(node);
    for (const std::string_view neighbour : std::span(fields).subspan(1))
      collector.add_link(node, collector.key(neighbour));
    if (!weight.empty()) collector.raw.describe_link(input.options(), "weight", weight);
    input.count_yield(fields.size());
  }
  return std::move(collector).finish();
}

}  // namespace kperc
