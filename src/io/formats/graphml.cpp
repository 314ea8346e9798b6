#include <utility>

#include "src/io/formats/format.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/declared_nodes.hpp"
#include "src/io/syntax/xml.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

class GraphMlParser final : XmlVisitor {
 public:
  explicit GraphMlParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_xml(input_, "graphml", *this);
    if (graphs_ == 0) input_.fail("the file has no <graph>");
    // igraph and yEd invent the ids n0, n1 and so on; other programs' ids are the labels.
    const LabelChoice choice = ids_are_invented_ ? LabelChoice::kName : LabelChoice::kId;
    RawNetwork network =
        finish_declared_network(std::move(collector_), std::move(names_), choice, "GraphML");
    if (graphs_ > 1) network.remarks.emplace_back("read only the first of the file's graphs");
    network.stated_nodes = stated_nodes_;
    network.stated_links = stated_links_;
    return network;
  }

 private:
  enum class Element { kRoot, kGraph, kNode, kEdge, kName, kOther };

  void open(const XmlTag& tag) override { open_.push_back(classify(tag)); }

  Element classify(const XmlTag& tag) {
    const std::string_view name = tag.name;
    if (open_.empty()) return Element::kRoot;
    const Element parent = open_.back();
    if (parent == Element::kRoot && name == "key") read_key(tag);
    if (parent == Element::kRoot && name == "graph" && ++graphs_ == 1) {
      stated_nodes_ = parse_count(tag["parse.nodes"]);
      stated_links_ = parse_count(tag["parse.edges"]);
      return Element::kGraph;
    }
    if ((parent == Element::kNode || parent == Element::kEdge) && name == "graph")
      return Element::kGraph;
    if (parent == Element::kNode && name == "data" && !name_key_.empty() &&
        tag["key"] == name_key_) {
      return Element::kName;
    }
    if (parent != Element::kGraph) return Element::kOther;
    if (name == "edge" || name == "node") input_.count_yield();
    if (name == "hyperedge")
      throw InputFault("hyperedges are not supported; export pairs of nodes");
    if (name == "edge") {
      const LinkCollector::Key source = collector_.exact_key(tag.label("source"));
      collector_.add_link(source, collector_.exact_key(tag.label("target")));
      return Element::kEdge;
    }
    if (name != "node") return Element::kOther;
    collector_.declare(collector_.exact_key(tag.label("id")));
    const std::string_view id = tag["id"];
    ids_are_invented_ = ids_are_invented_ && id[0] == 'n' && is_integer_text(id.substr(1));
    if (!name_key_.empty()) append_checked(names_, {});
    open_nodes_.push_back(names_.size() - 1);
    return Element::kNode;
  }

  void read_key(const XmlTag& tag) {
    const std::string name = lower_case(tag["attr.name"]);
    const std::string_view domain = tag["for"];
    if (graphs_ == 0 && (domain.empty() || is_one_of(domain, "node all")) &&
        (name == "name" || (name == "label" && name_key_.empty()))) {
      name_key_ = tag["id"];
    }
  }

  void add_text(std::string_view text) override {
    if (open_.empty() || open_.back() != Element::kName) return;
    std::string& name = names_[open_nodes_.back()];
    // One byte past the limit is enough to be refused.
    if (name.size() <= kMaxLabelBytes) name += text;
  }

  void close() override {
    if (open_.back() == Element::kName) {
      std::string& name = names_[open_nodes_.back()];
      name = xml_label(trim(name));
    }
    if (open_.back() == Element::kNode) open_nodes_.pop_back();
    open_.pop_back();
  }

  TextInput& input_;
  std::vector<Element> open_;
  std::vector<std::size_t> open_nodes_;
  LinkCollector collector_;
  std::string name_key_;
  std::vector<std::string> names_;
  std::optional<std::uint64_t> stated_nodes_;
  std::optional<std::uint64_t> stated_links_;
  int graphs_ = 0;
  bool ids_are_invented_ = true;
};

void weigh_graphml(const Evidence& evidence, Candidate& candidate) {
  // Any other XML gets its message here.
  const std::string_view root = xml_root(evidence.text);
  candidate.weigh(!root.empty() && root != "gexf", kSignature, "it is XML");
}

RawNetwork parse_graphml(TextInput& input, const Evidence& /*evidence*/) {
  return GraphMlParser(input).parse();
}

}  // namespace

const Format kGraphMlFormat{"graphml xml", "GraphML", "graphml", weigh_graphml, parse_graphml};

}  // namespace kperc
