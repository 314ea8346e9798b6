// Gephi's GEXF. A dynamic network gives every link that it ever has.
#include "src/io/formats/format.hpp"
#include "src/io/syntax/xml.hpp"

namespace kperc {
namespace {

class GexfParser final : XmlVisitor {
 public:
  explicit GexfParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_xml(input_, "gexf", *this);
    RawNetwork network =
        std::move(collector_)
            .finish_declared("GEXF", std::move(names_),
                             ids_are_invented_ ? LabelChoice::kName : LabelChoice::kId);
    if (graphs_ > 1) network.remarks.push_back("joined " + count_of(graphs_, "time slice"));
    return network;
  }

 private:
  enum class Element { kNodes, kEdges, kOther };

  void open(const XmlTag& tag) override {
    const Element parent = open_.empty() ? Element::kOther : open_.back();
    open_.push_back(tag.name == "nodes"   ? Element::kNodes
                    : tag.name == "edges" ? Element::kEdges
                                          : Element::kOther);
    graphs_ += tag.name == "graph" ? 1 : 0;
    if (tag.name == "graph") collector_.raw.undirected = tag["defaultedgetype"] != "directed";
    if (tag.name == "attributes") titles_of_edges_ = tag["class"] == "edge";
    if (tag.name == "attribute") titles_[titles_of_edges_][std::string(tag["id"])] = tag["title"];
    if (tag.name == "attvalue")
      describe(titles_[in_edge_][std::string(tag["for"].empty() ? tag["id"] : tag["for"])],
               tag["value"]);
    for (const char* axis : {"x", "y", "z"}) {
      if (tag.name == "position") describe(axis, tag[axis]);
    }
    if (parent == Element::kNodes && tag.name == "node") {
      const std::string id = tag.label("id");
      collector_.declare(collector_.exact_key(id));
      append_checked(names_, xml_label(trim(tag["label"])));
      in_edge_ = false;
      describe("label", tag["label"]);
      ids_are_invented_ = ids_are_invented_ && is_number(id.substr(id[0] == 'n' ? 1 : 0));
      input_.count_yield();
    } else if (parent == Element::kEdges && tag.name == "edge") {
      const std::string source = tag.label("source");
      collector_.add_link(source, tag.label("target"), true);
      in_edge_ = true;
      for (const char* name : {"weight", "type", "kind", "label"}) describe(name, tag[name]);
      input_.count_yield();
    }
  }

  // The last node or edge.
  void describe(std::string_view name, std::string_view value) {
    if (name.empty() || value.empty()) return;
    if (in_edge_) return collector_.raw.describe_link(input_.options(), name, value);
    if (!names_.empty())
      collector_.raw.describe_node(input_.options(), names_.size() - 1, name, value);
  }

  void close() override { open_.pop_back(); }

  TextInput& input_;
  std::vector<Element> open_;
  LinkCollector collector_;
  std::vector<std::string> names_;
  // Of the attributes of nodes and of edges, by id.
  std::array<std::map<std::string, std::string>, 2> titles_;
  bool titles_of_edges_ = false;
  bool in_edge_ = false;
  std::uint64_t graphs_ = 0;
  // Such as 12 or n12, beside a label that means something.
  bool ids_are_invented_ = true;
};

}  // namespace

RawNetwork parse_gexf(TextInput& input, const Evidence& /*evidence*/) {
  return GexfParser(input).parse();
}

}  // namespace kperc
