#include "src/io/evidence/doubt.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace kperc {
namespace {

constexpr std::pair<std::string ReadOptions::*, std::string_view> kTextOptions[] = {
    {&ReadOptions::format, "graph-format"},
    {&ReadOptions::delimiter, "delimiter"},
    {&ReadOptions::columns, "columns"},
    {&ReadOptions::missing, "missing"},
    {&ReadOptions::weight_column, "weight-column"}};

}  // namespace

ReadOptions with_reading(ReadOptions options, const Reading& reading) {
  const ReadOptions& change = reading.change;
  for (const auto& [option, name] : kTextOptions) {
    if (!(change.*option).empty()) options.*option = change.*option;
  }
  options.skip_lines.insert(options.skip_lines.end(), change.skip_lines.begin(),
                            change.skip_lines.end());
  if (!options.nodes) options.nodes = change.nodes;
  if (change.min_weight) options.min_weight = change.min_weight;
  return options;
}

std::string options_beyond(const ReadOptions& given, const ReadOptions& options) {
  std::vector<std::string> words;
  if (options.min_weight && !given.min_weight)
    words.push_back(fmt::format("--min-weight {}", *options.min_weight));
  for (const auto& [option, name] : kTextOptions) {
    const bool plain = (options.*option).find_first_of("#<\\?~!$&*^") == std::string::npos;
    if (options.*option != given.*option)
      words.push_back(fmt::format("--{0} {1}{2}{1}", name, plain ? "" : "'", options.*option));
  }
  if (options.skip_lines != given.skip_lines)
    words.push_back(fmt::format("--skip-lines {}", fmt::join(options.skip_lines, ",")));
  if (options.nodes && !given.nodes) words.push_back(fmt::format("--nodes {}", *options.nodes));
  return fmt::format("{}", fmt::join(words, " "));
}

}  // namespace kperc
