#include "src/io/graph_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "src/base/observer.hpp"
#include "src/io/evidence/edge_comments.hpp"
#include "src/io/formats/format.hpp"
#include "src/io/label_field.hpp"
#include "src/io/layered_link.hpp"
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
                 std::string_view description, const Observer& observer,
                 const std::vector<std::string>& layers) {
  const std::string extension = format_extension(file.path());
  const bool is_table = is_one_of(extension, "csv tsv");
  const char delimiter = extension == "csv"                                      ? ','
                         : is_table || !labels.are_integers() || !layers.empty() ? '\t'
                                                                                 : ' ';

  std::string text = fmt::format("{}{}\n", kOwnBanner, kOwnVersion);
  if (!description.empty()) text += fmt::format("# Graph: {}\n", as_comment_text(description));
  if (graph.directed) text += "# Directed\n";
  text += fmt::format("# Nodes: {} Edges: {}\n{}source{}target{}\n", graph.nodes,
                      graph.links.size(), is_table ? "" : "# ", delimiter,
                      layers.empty() ? "" : fmt::format("{}layer", delimiter));
  // They are declared, to keep their order and the empty ones.
  for (const std::string& name : layers)
    text += fmt::format("{}{}{}\n", kLayerMark, delimiter, label_field(name));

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
  for (std::size_t index = 0; index < graph.links.size(); ++index) {
    const auto [link, layer] = layered_link(graph, index);
    linked[link.u] = linked[link.v] = true;
    put(link.u, delimiter);
    put(link.v, layers.empty() ? '\n' : delimiter);
    if (!layers.empty()) text.append(label_field(layers[layer])) += '\n';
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
