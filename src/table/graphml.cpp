#include "src/table/graphml.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <span>

#include "src/io/layered_link.hpp"
#include "src/io/numbers.hpp"
#include "src/io/text.hpp"
#include "src/io/unicode.hpp"

namespace kperc {
namespace {

// XML has no spelling at all for U+FFFE, U+FFFF and most controls, so they become "\uFFFE".
std::string xml_text(std::string_view rest) {
  std::string text;
  for (; !rest.empty(); rest.remove_prefix(1)) {
    if (rest.starts_with("\xef\xbf\xbe") || rest.starts_with("\xef\xbf\xbf")) {
      text += rest[2] == '\xbe' ? "\\uFFFE" : "\\uFFFF";
      rest.remove_prefix(2);
    } else if (contains("&<>\"\t\n\r", rest.substr(0, 1))) {
      text += fmt::format("&#{};", int{rest[0]});
    } else if (static_cast<unsigned char>(rest[0]) < ' ') {
      text += fmt::format("\\u{:04X}", int{rest[0]});
    } else {
      text += rest[0];
    }
  }
  return text;
}

// An attribute of the nodes or of the links, and what all its values could be.
struct GraphMlKey {
  std::string id;
  bool whole = true;
  bool real = true;

  void see(std::string_view value) {
    whole = whole && plain_integer(value);
    const bool code = value.size() > 1 && value[0] == '0' && is_digit(value[1]);
    real = real && is_number(value) && !code && !contains(value, ",") && is_ascii(value);
  }
};

}  // namespace

void write_graphml(const Graph& graph, const std::vector<std::string>& layers, const Network* input,
                   const Table& nodes, const TextSink& sink) {
  const auto owner_of = [&](Link link) {
    return graph.directed || link.u < link.v ? std::pair(link.u, link.v)
                                             : std::pair(link.v, link.u);
  };
  // By "node" or "edge" and name; and each owner's last value of each.
  std::map<std::pair<std::string_view, std::string_view>, GraphMlKey> keys;
  std::map<std::pair<NodeId, NodeId>, std::map<std::string_view, std::string_view>> values;
  for (const auto& [owner, name, value] :
       input != nullptr ? std::span(input->attributes) : std::span<const Attribute>()) {
    const bool of_node = owner.v == kNoNode;
    // A pair that is linked in several layers has no one value.
    if (of_node ? std::ranges::count(nodes.columns, name) > 0
                : layers.size() > 1 || (name == "layer" && !layers.empty()))
      continue;
    GraphMlKey& key = keys.try_emplace({of_node ? "node" : "edge", name},
                                       GraphMlKey{fmt::format("d{}", keys.size())})
                          .first->second;
    key.see(value);
    values[owner_of(owner)][key.id] = value;
  }
  const auto declare = [&](std::string_view id, std::string_view domain, std::string_view name,
                           std::string_view type) {
    sink(fmt::format("<key id=\"{}\" for=\"{}\" attr.name=\"{}\" attr.type=\"{}\"/>\n", id, domain,
                     xml_text(name), type));
  };
  const auto data = [](std::string_view id, const auto& value) {
    return fmt::format("<data key=\"{}\">{}</data>", id, value);
  };
  const auto kept_data = [&](Link owner) {
    std::string text;
    if (const auto found = values.find(owner_of(owner)); found != values.end()) {
      for (const auto& [id, value] : found->second) text += data(id, xml_text(value));
    }
    return text;
  };

  sink(
      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<graphml "
      "xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n");
  for (std::size_t column = 1; column < nodes.columns.size(); ++column) {
    declare(nodes.columns[column], "node", nodes.columns[column],
            std::holds_alternative<std::int64_t>(nodes.rows.front()[column]) ? "int" : "double");
  }
  if (!layers.empty()) declare("layer", "edge", "layer", "string");
  for (const auto& [name, key] : keys) {
    const auto given = input->attribute_types.find(std::string(name.second));
    const bool typed =
        given != input->attribute_types.end() &&
        is_one_of(given->second, key.real ? "string boolean float double" : "string boolean");
    declare(key.id, name.first, name.second,
            typed       ? given->second.c_str()
            : key.whole ? "long"
            : key.real  ? "double"
                        : "string");
  }
  sink(fmt::format("<graph edgedefault=\"{}directed\">\n", graph.directed ? "" : "un"));
  std::vector<std::string> ids;
  ids.reserve(nodes.rows.size());
  for (const std::vector<Cell>& row : nodes.rows) {
    std::string text = kept_data({static_cast<NodeId>(ids.size()), kNoNode});
    for (std::size_t column = 1; column < row.size(); ++column) {
      if (const auto* whole = std::get_if<std::int64_t>(&row[column]))
        text += data(nodes.columns[column], *whole);
      if (const auto* real = std::get_if<double>(&row[column]))
        text += data(nodes.columns[column], *real);
    }
    sink(fmt::format("<node id=\"{}\">{}</node>\n",
                     ids.emplace_back(xml_text(std::get<std::string>(row[0]))), text));
  }
  for (std::size_t index = 0; index < graph.links.size(); ++index) {
    const auto [link, layer] = layered_link(graph, index);
    const std::string text =
        kept_data(link) + (layers.empty() ? "" : data("layer", xml_text(layers[layer])));
    sink(fmt::format("<edge source=\"{}\" target=\"{}\"{}>\n", ids[link.u], ids[link.v],
                     text.empty() ? "/" : ">" + text + "</edge"));
  }
  sink("</graph>\n</graphml>\n");
}

}  // namespace kperc
