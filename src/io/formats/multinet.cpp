// The .mpx files of multinet: sections of layers, actors and edges, with commas between fields.
#include "src/io/formats/format.hpp"

namespace kperc {

bool has_multinet_sections(const Evidence& evidence) {
  bool described = false;
  for (std::string_view rest = evidence.text.text; !rest.empty();) {
    const std::string_view line = trim(take_line(rest));
    const std::string section = line.starts_with('#') ? name_key(line) : "?";
    if (section == "edges")
      return std::ranges::count(take_content_line(rest), ',') >= 2 &&
             (described || evidence.extension == "mpx");
    described =
        described ||
        is_one_of(section,
                  "layers actors type typemultiplex typemultilayer actorattributes edgeattributes");
  }
  return evidence.extension == "mpx" && (described || usual_width(evidence.table.rows) == 3);
}

RawNetwork parse_multinet(TextInput& input, const Evidence& /*evidence*/) {
  LinkCollector collector;
  RawNetwork& raw = collector.raw;
  raw.undirected = true;
  RecordSplitter splitter({','});
  std::string section = "edges";
  // Its edges are "actor,layer,actor,layer", where a multiplex has "actor,actor,layer".
  bool multilayer = false;
  std::set<std::uint32_t> directed;
  // The attributes of the edges, each of one layer or of all.
  std::vector<std::pair<std::uint32_t, std::string>> attributes;
  for (std::string_view line; input.next_line(line); input.count_yield()) {
    if ((line = trim(line)).empty() || line.starts_with("--")) continue;
    if (line[0] == '#') section = name_key(line);
    if (section.starts_with("type")) multilayer = name_key(line).ends_with("multilayer");
    if (line[0] == '#') continue;
    const auto& fields = splitter.read(line, input);
    if (fields.empty() || fields[0].empty() || !splitter.is_one_line())
      input.fail("the row must start with a name, and end on its line");
    if (section == "layers" && (fields.size() < 3 || fields[1].ends_with("DIRECTED"))) {
      const std::uint32_t layer = raw.layer(fields[0]);
      raw.layers[layer].number = layer + 1;
      if (fields.size() > 1 && lower_case(fields[1]) == "directed") directed.insert(layer);
    } else if (section == "edgeattributes" && fields.size() > 1) {
      attributes.emplace_back(fields.size() > 2 ? raw.layer(fields[0]) : kNoLayer,
                              fields[fields.size() - 2]);
    } else if (is_one_of(section, "actors vertices nodes")) {
      collector.declare(collector.key(fields[0]));
    } else if (section == "edges") {
      std::size_t column = multilayer ? 4 : 3;
      if (fields.size() < column || fields[column - 2].empty())
        input.fail("an edge needs two actors and their layer");
      const std::uint32_t layer = raw.layer(fields[column - 1]);
      collector.add_link(fields[0], fields[column - 2]);
      raw.last_kind() = {.layer = !multilayer || raw.layer(fields[1]) == layer ? layer : kNoLayer,
                         .one_way = directed.contains(layer)};
      for (const auto& [owner, name] : attributes) {
        if ((owner == layer || owner == kNoLayer) && column < fields.size())
          raw.describe_link(input.options(), name, fields[column++]);
      }
    }
  }
  return std::move(collector).finish("multinet");
}

}  // namespace kperc
