#include "src/io/formats/format.hpp"

#include <fmt/format.h>

#include "src/io/text.hpp"

namespace kperc {
namespace {

#define KPERC_LIST_FORMAT(format) &(format),
constexpr const Format* kFormats[] = {KPERC_FORMATS(KPERC_LIST_FORMAT)};
#undef KPERC_LIST_FORMAT

std::string_view first_name(const Format& format) {
  std::string_view names = format.names;
  return take_word(names);
}

const Format* format_named(const std::string& key) {
  for (const Format* format : kFormats) {
    if (is_one_of(key, format->names)) return format;
  }
  return nullptr;
}

std::string format_key(const std::string& name) {
  std::string key = lower_case(name);
  std::erase_if(key, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return key == "auto" ? "" : key;
}

// Text that would otherwise pass for an edge list with odd labels.
void refuse_unsupported_text(const TextInput& input, const Evidence& evidence) {
  std::string_view rest = evidence.text.text;
  const std::string first = lower_case(take_content_line(rest).substr(0, 200));
  const std::string_view second = take_content_line(rest);
  std::string_view words = first;
  const bool dot = is_one_of(take_word(words), "graph digraph strict graph{ digraph{") &&
                   (first.ends_with('{') || second.starts_with('{') || contains(first, "{ "));
  const std::string_view kind = dot                               ? "Graphviz DOT"
                                : first.starts_with("nodedef>")   ? "GDF"
                                : first.starts_with("*node data") ? "VNA"
                                : first == "leda.graph"           ? "LEDA"
                                : evidence.extension == "lgl"     ? "LGL"
                                                                  : "";
  if (kind.empty()) return;
  input.fail(
      fmt::format("{} is not supported; export the network as an edge list, GraphML or GML", kind));
}

const Format* detect_format(TextInput& input, const Evidence& evidence) {
  std::vector<Scored<const Format*>> candidates;
  for (const Format* format : kFormats) {
    Scored<const Format*> candidate{
        {std::string(format->reading), fmt::format("--graph-format {}", first_name(*format))},
        format};
    format->weigh(evidence, candidate);
    // To someone who chooses columns, whatever could be a table is one.
    if (evidence.options.columns.empty() || format->takes_columns ||
        candidate.score >= kSignature) {
      candidates.push_back(std::move(candidate));
    }
  }
  if (best_of(candidates).score < kSignature) refuse_unsupported_text(input, evidence);
  return accept(candidates, input, evidence.first_line(), "the format is ambiguous");
}

}  // namespace

void check_format_name(const std::string& name) {
  const std::string key = format_key(name);
  if (key.empty() || format_named(key) != nullptr) return;
  std::string known = "auto";
  for (const Format* format : kFormats) known.append(", ").append(first_name(*format));
  throw UsageError(fmt::format("--graph-format {} is unknown; choose one of {}", name, known));
}

bool has_other_format_extension(const std::string& path) {
  const std::string extension = format_extension(path);
  for (const Format* format : kFormats) {
    if (is_one_of(extension, format->extensions)) return true;
  }
  return is_one_of(extension, "xml lgl dot gv xls xlsx ods zip tar tgz bz2 xz 7z");
}

RawNetwork parse_network(TextInput& input, const ReadOptions& options) {
  check_format_name(options.format);
  if (input.sample().is_whole_file && trim(input.sample().text).empty())
    input.fail("the file is empty");
  const Evidence evidence(input, options, format_key(options.format));
  const Format* format =
      evidence.format.empty() ? detect_format(input, evidence) : format_named(evidence.format);
  if (!format->takes_columns && !(options.columns.empty() && options.missing.empty())) {
    throw UsageError(fmt::format("{} applies to edge lists and tables, but {} is read as {}",
                                 options.columns.empty() ? "--missing" : "--columns", input.name(),
                                 first_name(*format)));
  }
  return format->parse(input, evidence);
}

}  // namespace kperc
