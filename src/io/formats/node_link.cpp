// Node-link JSON as NetworkX, D3, vis.js, Cytoscape.js and graphology write it, NetworkX's
// adjacency JSON, a bare list of links, and an object that maps each node to its neighbours.
#include <fmt/ranges.h>

#include "src/io/formats/format.hpp"
#include "src/io/syntax/json.hpp"

namespace kperc {
namespace {

constexpr std::string_view kNodeLists = "nodes vertices";
constexpr std::string_view kLinkLists = "links edges arcs edgelist edge_list";
constexpr std::string_view kWrappers = "graph graphs elements data network";

bool is_among(std::string_view key, std::string_view names) {
  return key.size() < 16 && is_one_of(lower_case(key), names);
}

std::string checked_label(std::string label) {
  if (label.empty() || !is_clean_text(label))
    throw InputFault("an id is empty or holds a control character");
  return label;
}

// NetworkX writes the node (0, 1) as an array, and D3 may put a whole node in place of its id.
std::string json_label(const JsonValue& value) {
  if (value.is_scalar()) return checked_label(value.text);
  if (const JsonValue* id = value.find("id key name index")) return json_label(*id);
  if (value.kind != JsonValue::Kind::kArray) throw InputFault("an id is missing");
  std::vector<std::string> parts;
  parts.reserve(value.items.size());
  for (const JsonValue& item : value.items) parts.push_back(json_label(item));
  return fmt::format("({})", fmt::join(parts, ", "));
}

class JsonNetworkParser {
 public:
  explicit JsonNetworkParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_json(input_,
              {[&](JsonPath parents, const JsonValue& opened) { return enters(parents, opened); },
               [&](JsonPath parents, JsonValue& item) { visit(parents, item); }});
    if (!has_lists_) return std::move(*this).finish_bare();
    if (!has_links_ && !ids_.empty())
      input_.fail("the JSON has \"nodes\" but no \"links\" or \"edges\"");
    return std::move(*this).finish();
  }

 private:
  static bool is_list(std::string_view key) {
    return is_among(key, kNodeLists) || is_among(key, kLinkLists) || key == "adjacency";
  }

  bool enters(JsonPath parents, const JsonValue& opened) {
    if (parents.empty()) {
      end_root();
      ++roots_;
      return true;
    }
    if (is_list(parents.back())) return false;
    if (is_list(opened.key)) {
      has_lists_ = true;
      has_links_ = has_links_ || !is_among(opened.key, kNodeLists);
      return true;
    }
    if (parents.back() == "graphs" && ++graphs_ > 1)
      throw InputFault("the JSON holds several graphs; keep one of them");
    return is_among(opened.key, kWrappers) || parents.back() == "graphs";
  }

  void visit(JsonPath parents, JsonValue& item) {
    if (parents.empty()) throw InputFault("the JSON is a single value, not a network");
    const std::string& list = parents.back();
    if (item.key == "directed" && item.kind == JsonValue::Kind::kBoolean)
      links_.raw.undirected = item.text == "false";
    const JsonValue* data = item.find("data");
    const JsonValue& record = data != nullptr && data->find("id source") != nullptr ? *data : item;
    if (is_among(list, kNodeLists)) {
      add_node(record, item.key);
    } else if (is_among(list, kLinkLists)) {
      // The attributes of a graph may count its links.
      if (!item.is_scalar()) add_link(record);
    } else if (list == "adjacency") {
      adjacency_rows_.push_back(item.key.empty() ? "" : checked_label(item.key));
      for (const JsonValue& neighbour : item.items) {
        const JsonValue* weight = neighbour.find(input_.options().weight_column + " weight");
        append_checked(adjacency_, {adjacency_rows_.size() - 1, neighbour_in(item, neighbour),
                                    weight != nullptr ? weight->text : ""});
      }
      input_.count_yield(item.items.size());
    } else if (item.key.empty() && item.kind == JsonValue::Kind::kObject) {
      // Cytoscape.js may mix both in one array.
      has_lists_ = has_links_ = true;
      record.find("source from src") != nullptr || record.find("id") == nullptr
          ? add_link(record)
          : add_node(record, "");
    } else if (parents.size() == 1) {
      if (item.is_scalar()) {
        append_checked(root_.items, std::move(item));
      } else {
        append_checked(bare_, std::move(item));
      }
      input_.count_yield();
    }
  }

  // In JSON Lines, each root is a link.
  void end_root() {
    if (roots_ == 0) return;
    if (has_lists_) throw InputFault("the file holds several JSON documents; keep one of them");
    root_.kind = root_.items.empty() || root_.items[0].key.empty() ? JsonValue::Kind::kArray
                                                                   : JsonValue::Kind::kObject;
    add_link(root_);
    root_.items.clear();
    bare_.clear();
  }

  static std::string neighbour_in(const JsonValue& row, const JsonValue& item) {
    return row.kind == JsonValue::Kind::kObject ? checked_label(item.key) : json_label(item);
  }

  void add_node(const JsonValue& record, const std::string& key) {
    const bool object = record.kind == JsonValue::Kind::kObject;
    const JsonValue* id = object ? record.find("id key") : &record;
    const JsonValue* name = record.find("name label");
    for (const JsonValue& member : record.items) {
      if (object && &member != id && is_clean_text(member.text))
        links_.raw.describe_node(input_.options(), ids_.size(), member.key, member.text);
    }
    append_checked(ids_, !key.empty() ? checked_label(key) : id != nullptr ? json_label(*id) : "");
    append_checked(names_, name != nullptr && name->is_scalar() && is_clean_text(name->text)
                               ? name->text
                               : "");
    input_.count_yield();
  }

  void add_link(const JsonValue& record) {
    const bool pair = record.kind == JsonValue::Kind::kArray && record.items.size() >= 2;
    const JsonValue* source =
        pair ? &record.items[0] : record.find("source from src u start source_id");
    const JsonValue* target =
        pair ? &record.items[1] : record.find("target to dst v end target_id");
    if (source == nullptr || target == nullptr)
      throw InputFault("a link needs a \"source\" and a \"target\"");
    ends_are_numbers_ = ends_are_numbers_ && source->kind == JsonValue::Kind::kNumber;
    const std::string from = json_label(*source);
    links_.add_link(from, json_label(*target), true);
    for (const JsonValue& member : record.items) {
      if (&member != source && &member != target && member.items.empty() &&
          is_clean_text(member.text))
        links_.raw.describe_link(input_.options(), pair ? "weight" : member.key, member.text);
    }
    input_.count_yield();
  }

  RawNetwork finish_bare() && {
    if (roots_ > 1) end_root();
    const bool matrix = bare_.size() > 2 && std::ranges::all_of(bare_, [&](const JsonValue& row) {
                          return row.key.empty() && row.items.size() == bare_.size() &&
                                 row.items[0].kind == JsonValue::Kind::kNumber;
                        });
    const bool uneven = std::ranges::any_of(bare_, [&](const JsonValue& row) {
      return row.key.empty() && (row.items.size() != bare_[0].items.size() || row.items.size() > 4);
    });
    const bool two_rows = bare_.size() == 2 && bare_[0].key.empty() && bare_[0].items.size() > 3;
    if (matrix || uneven || two_rows || !root_.items.empty()) {
      input_.fail(
          "the JSON has no \"nodes\" and \"links\", and is no plain list of pairs; save it in "
          "node-link form");
    }
    const auto names_an_end = [](const JsonValue& item) {
      return is_among(item.key, "source sources from src edge_index");
    };
    if (std::ranges::any_of(bare_, names_an_end))
      input_.fail("the JSON holds a table by columns; save it as records, or as CSV");
    for (const JsonValue& item : bare_) {
      if (item.key.empty()) {
        add_link(item);
        continue;
      }
      links_.declare(links_.exact_key(checked_label(item.key)));
      for (const JsonValue& neighbour : item.items) {
        if (item.kind == JsonValue::Kind::kObject && neighbour.kind == JsonValue::Kind::kString)
          input_.fail("the JSON has no \"nodes\" and \"links\"; save it in node-link form");
        const bool weighted = neighbour.kind == JsonValue::Kind::kArray &&
                              !neighbour.items.empty() && item.kind == JsonValue::Kind::kArray;
        links_.add_link(item.key, neighbour_in(item, weighted ? neighbour.items[0] : neighbour),
                        true);
        const JsonValue* weight = weighted                ? &neighbour.items.back()
                                  : neighbour.key.empty() ? nullptr
                                                          : &neighbour;
        if (weight != nullptr && !weight->is_scalar()) weight = weight->find("weight");
        if (weight != nullptr) links_.raw.describe_link(input_.options(), "weight", weight->text);
      }
    }
    return std::move(links_).finish("JSON");
  }

  // Links refer to a node by its id, by its place in the list of nodes, or by its name.
  [[nodiscard]] std::vector<std::string> references(const Labels& ends) const {
    std::vector<std::string> places(ids_.size());
    for (std::size_t place = 0; place < places.size(); ++place)
      places[place] = std::to_string(place);
    for (const auto* way : {&ids_, &std::as_const(places), &names_}) {
      if (std::ranges::count(*way, "") > 0 ||
          (way == &places && !ends_are_numbers_ && !ids_[0].empty()))
        continue;
      const Labels known = number_labels(*way).labels;
      NodeId found = 0;
      while (found < ends.size() && known.find(ends[found])) ++found;
      if (found == ends.size() && (way == &ids_ || known.size() == way->size())) return *way;
    }
    if (std::ranges::count(ids_, "") > 0)
      input_.fail(
          "the nodes have no \"id\", and the links fit neither their places nor their names");
    return ids_;
  }

  RawNetwork finish() && {
    for (const auto& [row, neighbour, weight] : adjacency_) {
      const std::string& node = !adjacency_rows_[row].empty() ? adjacency_rows_[row]
                                : row < ids_.size()           ? ids_[row]
                                                              : adjacency_rows_[row];
      if (node.empty()) input_.fail("a row of \"adjacency\" has no node");
      links_.add_link(node, neighbour, true);
      if (is_number(weight))
        links_.raw.describe_link(
            input_.options(),
            input_.options().weight_column.empty() ? "weight" : input_.options().weight_column,
            weight);
    }
    RawNetwork ends = std::move(links_).finish("node-link JSON");
    if (ids_.empty()) return ends;
    const std::vector<std::string> keys = references(ends.labels);
    const bool by_id = keys == ids_;
    LinkCollector collector;
    std::vector<NodeId> key_of_end(ends.labels.size());
    for (NodeId end = 0; end < ends.labels.size(); ++end)
      key_of_end[end] = static_cast<NodeId>(collector.exact_key(ends.labels[end]));
    for (Link& link : ends.links) link = {key_of_end[link.u], key_of_end[link.v]};
    collector.raw = std::move(ends);
    for (const std::string& key : keys) collector.declare(collector.exact_key(key));
    const bool has_ids = std::ranges::count(ids_, "") == 0;
    return std::move(collector).finish_declared(
        "node-link JSON", !by_id && has_ids ? std::move(ids_) : std::move(names_),
        by_id ? LabelChoice::kId : LabelChoice::kName);
  }

  TextInput& input_;
  // Of each node; empty where it has none.
  std::vector<std::string> ids_;
  std::vector<std::string> names_;
  LinkCollector links_;
  // The key of each row of "adjacency", and each neighbour with its row and weight.
  std::vector<std::string> adjacency_rows_;
  std::vector<std::tuple<std::size_t, std::string, std::string>> adjacency_;
  // What the root holds beside any lists of nodes and links.
  JsonValue root_;
  std::vector<JsonValue> bare_;
  std::uint64_t roots_ = 0;
  int graphs_ = 0;
  bool has_lists_ = false;
  bool has_links_ = false;
  bool ends_are_numbers_ = true;
};

}  // namespace

RawNetwork parse_json(TextInput& input, const Evidence& /*evidence*/) {
  return JsonNetworkParser(input).parse();
}

}  // namespace kperc
