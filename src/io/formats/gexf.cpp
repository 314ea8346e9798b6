// Gephi's GEXF. A dynamic network gives every link that it ever has.
#include <utility>

#include "src/io/formats/format.hpp"
#include "src/io/numbers.hpp"
#include "src/io/syntax/declared_nodes.hpp"
#include "src/io/syntax/xml.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

class GexfParser final : XmlVisitor {
 public:
  explicit GexfParser(TextInput& input) : input_(input) {}

  RawNetwork parse() && {
    read_xml(input_, "gexf", *this);
    RawNetwork network =
        finish_declared_network(std::move(collector_), std::move(names_),
                                ids_are_invented_ ? LabelChoice::kName : LabelChoice::kId, "GEXF");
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
    if (parent == Element::kNodes && tag.name == "node") {
      const std::string id = tag.label("id");
      collector_.declare(collector_.exact_key(id));
      append_checked(names_, xml_label(trim(tag["label"])));
      ids_are_invented_ = ids_are_invented_ && is_number(id.substr(id[0] == 'n' ? 1 : 0));
      input_.count_yield();
    } else if (parent == Element::kEdges && tag.name == "edge") {
      const std::string source = tag.label("source");
      collector_.add_link(source, tag.label("target"), true);
      input_.count_yield();
    }
  }

  void close() override { open_.pop_back(); }

  TextInput& input_;
  std::vector<Element> open_;
  LinkCollector collector_;
  std::vector<std::string> names_;
  std::uint64_t graphs_ = 0;
  // Such as 12 or n12, beside a label that means something.
  bool ids_are_invented_ = true;
};

void weigh_gexf(const Evidence& evidence, Candidate& candidate) {
  candidate.weigh(xml_root(evidence.text) == "gexf", kSignature, "it has <gexf>");
}

RawNetwork parse_gexf(TextInput& input, const Evidence& /*evidence*/) {
  return GexfParser(input).parse();
}

}  // namespace

const Format kGexfFormat{"gexf", "GEXF", "gexf", weigh_gexf, parse_gexf};

}  // namespace kperc
