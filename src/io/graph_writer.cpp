#include "src/io/graph_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "src/base/observer.hpp"
#include "src/io/evidence/edge_comments.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/label_field.hpp"
#include "src/io/stream/compress.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kGraphBlockBytes = std::size_t{1} << 18;

// One line of ASCII, and one cell to a spreadsheet.
std::string as_comment_text(std::string_view description) {
  std::string text(description);
  std::erase_if(text, [](char c) { return c == ',' || c == ';' || c == '"'; });
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c < ' ' || c > '~'; }, '?');
  return text;
}

}  // namespace

AtomicFile open_graph_file(const std::string& path) {
  if (has_other_format_extension(path)) {
    throw UsageError(fmt::format(
        "cannot write {} as .{}: graphs are written as edge lists; end the name in .edges, .txt, "
        ".csv or .tsv, and add .gz or .zst to compress",
        path, format_extension(path)));
  }
  return AtomicFile(path);
}

void write_graph(AtomicFile& file, const Graph& graph, const Labels& labels,
                 std::string_view description, const Observer& observer) {
  const std::string extension = format_extension(file.path());
  const bool is_table = is_one_of(extension, "csv tsv");
  const char delimiter = extension == "csv" ? ',' : is_table || !labels.are_integers() ? '\t' : ' ';

  std::string text = fmt::format("{}{}\n", kOwnBanner, kOwnVersion);
  if (!description.empty()) text += fmt::format("# Graph: {}\n", as_comment_text(description));
  text += fmt::format("# Nodes: {} Edges: {}\n{}source{}target\n", graph.nodes, graph.links.size(),
                      is_table ? "" : "# ", delimiter);

  const auto sink = open_sink(file);
  const auto put = [&](NodeId node, char end) {
    if (labels.are_integers()) {
      const fmt::format_int digits(labels.integer(node));
      text.append(digits.data(), digits.size());
    } else {
      text += label_field(labels[node]);
    }
    text += end;
    if (text.size() < kGraphBlockBytes) return;
    throw_if_stopped(observer);
    sink->write(text, false);
    text.clear();
  };
  std::vector<bool> linked(graph.nodes);
  for (const auto [u, v] : graph.links) {
    linked[u] = linked[v] = true;
    put(u, delimiter);
    put(v, '\n');
  }
  for (NodeId node = 0; node < graph.nodes; ++node) {
    if (linked[node]) continue;
    text.append(kIsolatedMark) += delimiter;
    put(node, '\n');
  }
  sink->write(text, true);
  file.commit();
}

}  // namespace kperc
