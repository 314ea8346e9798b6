#include "src/io/formats/format.hpp"
#include "src/io/syntax/xml.hpp"

namespace kperc {
namespace {

class GraphMlParser final : XmlVisitor {
 public:
  explicit GraphMlParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_xml(input_, "graphml", *this);
    if (graphs_ == 0) input_.fail("the file has no <graph>");
    if (graphs_ > 1) raw_.remarks.emplace_back("read only the first of the file's graphs");
    // igraph and yEd invent the ids n0, n1 and so on; other programs' ids are the labels.
    return std::move(collector_)
        .finish_declared("GraphML", std::move(names_),
                         ids_are_invented_ ? LabelChoice::kName : LabelChoice::kId);
  }

 private:
  enum class Kind { kRoot, kKey, kDefault, kGraph, kNode, kEdge, kData, kDrawing, kOther };

  struct Element {
    Kind kind;
    // Of the node or edge that it is or lies in.
    std::size_t index = 0;
    bool in_edge = false;
  };

  struct Key {
    std::string name;
    std::string domain;
    std::string usual;
  };

  void open(const XmlTag& tag) override {
    open_.push_back(open_.empty() ? Element{Kind::kRoot} : classify(tag, open_.back()));
  }

  Element classify(const XmlTag& tag, const Element parent) {
    const std::string_view name = tag.name;
    const bool in_item = parent.kind == Kind::kNode || parent.kind == Kind::kEdge;
    if (parent.kind == Kind::kRoot && name == "key") return read_key(tag);
    if (parent.kind == Kind::kRoot && name == "graph" && ++graphs_ == 1) {
      raw_.stated_nodes = parse_count(tag["parse.nodes"]);
      raw_.stated_links = parse_count(tag["parse.edges"]);
      raw_.undirected = tag["edgedefault"] == "undirected";
      return {Kind::kGraph};
    }
    if (in_item && name == "graph") return {Kind::kGraph};
    if ((in_item && name == "data") || (parent.kind == Kind::kKey && name == "default")) {
      if (in_item) key_ = tag["key"];
      text_.clear();
      return {in_item ? Kind::kData : Kind::kDefault, parent.index, parent.in_edge};
    }
    if (parent.kind == Kind::kData || parent.kind == Kind::kDrawing) {
      // yEd draws a node with its coordinates.
      for (const char* axis : {"x", "y"}) {
        if (name == "Geometry") describe(parent, axis, tag[axis]);
      }
      return {Kind::kDrawing, parent.index, parent.in_edge};
    }
    if (parent.kind == Kind::kGraph && name == "hyperedge")
      throw InputFault("hyperedges are not supported; export pairs of nodes");
    return parent.kind == Kind::kGraph && is_one_of(name, "node edge") ? read_item(tag)
                                                                       : Element{Kind::kOther};
  }

  Element read_item(const XmlTag& tag) {
    input_.count_yield();
    const bool edge = tag.name == "edge";
    const Element item{edge ? Kind::kEdge : Kind::kNode,
                       edge ? raw_.links.size() : raw_.declared.size(), edge};
    const LinkCollector::Key first = collector_.exact_key(tag.label(edge ? "source" : "id"));
    if (edge) {
      collector_.add_link(first, collector_.exact_key(tag.label("target")));
      describe(item, "directed", tag["directed"]);
    } else {
      collector_.declare(first);
      ids_are_invented_ =
          ids_are_invented_ && tag["id"].starts_with('n') && is_integer_text(tag["id"].substr(1));
      if (!name_key_.empty()) append_checked(names_, {});
    }
    for (const auto& [id, key] : keys_) {
      if (key.domain == tag.name || key.domain == "all") describe(item, key.name, key.usual);
    }
    return item;
  }

  Element read_key(const XmlTag& tag) {
    key_ = tag["id"];
    const Key& key = keys_[key_] = {std::string(tag["attr.name"]),
                                    std::string(tag["for"].empty() ? "all" : tag["for"])};
    raw_.attribute_types[key.name] = tag["attr.type"];
    const std::string name = lower_case(key.name);
    if (graphs_ == 0 && is_one_of(key.domain, "node all") &&
        (name == "name" || (name == "label" && name_key_.empty())))
      name_key_ = key_;
    return {Kind::kKey};
  }

  void describe(const Element& item, std::string_view name, std::string_view value) {
    if (name.empty() || value.empty()) return;
    item.in_edge ? raw_.describe_link(input_.options(), name, value, item.index)
                 : raw_.describe_node(input_.options(), item.index, name, value);
  }

  void add_text(std::string_view text) override {
    const bool wanted =
        !open_.empty() && (open_.back().kind == Kind::kData || open_.back().kind == Kind::kDefault);
    if (wanted && text_.size() <= kMaxLineBytes) text_ += text;
  }

  void close() override {
    const Element closed = open_.back();
    open_.pop_back();
    if (closed.kind == Kind::kDefault) keys_[key_].usual = trim(text_);
    if (closed.kind != Kind::kData) return;
    if (!closed.in_edge && !name_key_.empty() && key_ == name_key_)
      names_[closed.index] = xml_label(trim(text_));
    const auto key = keys_.find(key_);
    describe(closed, key == keys_.end() ? key_ : key->second.name, trim(text_));
  }

  TextInput& input_;
  std::vector<Element> open_;
  LinkCollector collector_;
  RawNetwork& raw_ = collector_.raw;
  std::map<std::string, Key> keys_;
  // Of the last <key> or <data>.
  std::string key_;
  std::string text_;
  std::string name_key_;
  std::vector<std::string> names_;
  int graphs_ = 0;
  bool ids_are_invented_ = true;
};

}  // namespace

RawNetwork parse_graphml(TextInput& input, const Evidence& /*evidence*/) {
  return GraphMlParser(input).parse();
}

}  // namespace kperc
