#include "src/io/syntax/xml.hpp"

#include <expat.h>

#include <algorithm>
#include <exception>
#include <memory>
#include <new>
#include <utility>

#include "src/io/text.hpp"

namespace kperc {
namespace {

[[noreturn]] void refuse_entity() {
  throw InputFault(
      "the file has an XML entity, and entities are not expanded; replace it by its text");
}

class XmlReader {
 public:
  // The input is UTF-8 by now, whatever its declaration says.
  XmlReader(TextInput& input, std::string_view root, XmlVisitor& visitor)
      : input_(input),
        root_(root),
        visitor_(visitor),
        parser_(XML_ParserCreate("UTF-8"), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(xml(), this);
    XML_SetElementHandler(
        xml(),
        [](void* self, const XML_Char* name, const XML_Char** attributes) {
          handle(self, [&](XmlReader& parser) { parser.open(name, attributes); });
        },
        [](void* self, const XML_Char* /*name*/) {
          handle(self, [](XmlReader& parser) { parser.close(); });
        });
    XML_SetCharacterDataHandler(xml(), [](void* self, const XML_Char* text, int length) {
      handle(self, [&](XmlReader& parser) { parser.visitor_.add_text({text, text + length}); });
    });
    XML_SetEntityDeclHandler(
        xml(), [](void* self, const XML_Char*, int, const XML_Char*, int, const XML_Char*,
                  const XML_Char*, const XML_Char*, const XML_Char*) {
          handle(self, [](XmlReader& /*parser*/) { refuse_entity(); });
        });
    XML_SetSkippedEntityHandler(xml(), [](void* self, const XML_Char*, int) {
      handle(self, [](XmlReader& /*parser*/) { refuse_entity(); });
    });
  }

  void feed_all() {
    std::string_view block = input_.next_block();
    // XML allows nothing before its declaration, but editors leave blank lines there.
    for (; !block.empty() && (is_blank(block[0]) || block[0] == '\n'); block.remove_prefix(1))
      skipped_lines_ += block[0] == '\n' ? 1 : 0;
    std::string gathered;
    std::uint64_t fed = 0;
    do {
      gathered += block;
      // Expat scans an unfinished token again on each call, so the calls must grow with it.
      const std::uint64_t unfinished = fed - std::max<XML_Index>(XML_GetCurrentByteIndex(xml()), 0);
      if (gathered.size() < unfinished) continue;
      if (unfinished > kMaxLineBytes)
        input_.fail("a tag is longer than the limit of {} MiB", kMaxLineBytes >> 20);
      feed(gathered, false);
      fed += std::exchange(gathered, {}).size();
    } while (!(block = input_.next_block()).empty());
    feed(gathered, true);
  }

 private:
  [[nodiscard]] XML_Parser xml() const { return parser_.get(); }

  // An exception must not cross expat's C frames.
  template <typename Handler>
  static void handle(void* self, Handler handler) {
    auto& parser = *static_cast<XmlReader*>(self);
    if (parser.fault_) return;
    try {
      handler(parser);
    } catch (...) {
      parser.fault_ = std::current_exception();
      parser.update_line();
      XML_StopParser(parser.xml(), XML_FALSE);
    }
  }

  void update_line() { input_.set_line(skipped_lines_ + XML_GetCurrentLineNumber(xml())); }

  void feed(std::string_view text, bool last) {
    const XML_Status status =
        XML_Parse(xml(), text.data(), static_cast<int>(text.size()), last ? 1 : 0);
    if (fault_) std::rethrow_exception(fault_);
    update_line();
    if (status == XML_STATUS_OK) return;
    const XML_Error error = XML_GetErrorCode(xml());
    if (error == XML_ERROR_NO_ELEMENTS || error == XML_ERROR_UNCLOSED_TOKEN ||
        error == XML_ERROR_UNCLOSED_CDATA_SECTION)
      input_.fail("the file ends before </{}>: it is truncated", root_);
    input_.fail("the XML is malformed: {}", XML_ErrorString(error));
  }

  void open(std::string_view name, const XML_Char** attributes) {
    if (++depth_ > kMaxNesting)
      throw InputFault("elements are nested deeper than the limit of {}", kMaxNesting);
    int offset = 0;
    int size = 0;
    const char* buffer = XML_GetInputContext(xml(), &offset, &size);
    const XmlTag tag{
        name.substr(name.rfind(':') + 1), attributes,
        buffer == nullptr ? "" : std::string_view(buffer + offset, XML_GetCurrentByteCount(xml()))};
    if (depth_ == 1 && tag.name != root_) {
      throw InputFault("this XML file is {}, not {}; export the network as GraphML or GEXF",
                       excerpt(tag.name), excerpt(root_));
    }
    visitor_.open(tag);
  }

  void close() {
    --depth_;
    visitor_.close();
  }

  TextInput& input_;
  std::string_view root_;
  XmlVisitor& visitor_;
  std::unique_ptr<XML_ParserStruct, decltype(&XML_ParserFree)> parser_;
  std::exception_ptr fault_;
  std::uint64_t skipped_lines_ = 0;
  int depth_ = 0;
};

}  // namespace

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** pair = attributes; *pair != nullptr; pair += 2) {
    if (pair[0] == attribute) return pair[1];
  }
  return {};
}

std::string XmlTag::label(std::string_view attribute) const {
  // Under an external DTD, expat drops an unknown entity from an attribute without a word.
  for (std::size_t at = source.find('&'); at != source.npos; at = source.find('&', at + 1)) {
    const std::string_view entity = source.substr(at + 1, source.find(';', at) - at - 1);
    if (!entity.starts_with('#') && !is_one_of(entity, "amp quot apos lt gt")) refuse_entity();
  }
  const std::string_view value = (*this)[attribute];
  if (value.data() == nullptr) throw InputFault("the <{}> has no {}", name, attribute);
  return value.empty() ? "(empty)" : xml_label(value);
}

void read_xml(TextInput& input, std::string_view root, XmlVisitor& visitor) {
  XmlReader(input, root, visitor).feed_all();
}

std::string_view xml_root(const TextSample& sample) {
  std::string_view text = trim(sample.text);
  // An edge list of <http://...> labels starts with "<" as well.
  const bool xml = text.starts_with("<?xml") || text.starts_with("<!") ||
                   text.starts_with("<graph") || text.starts_with("<gexf") ||
                   (text.starts_with('<') && contains(text.substr(0, text.find('>')), " xmlns"));
  if (!xml) return {};
  while (text.size() > 1 && !is_letter(text[1])) {
    const std::size_t next = text.find('<', text.starts_with("<!--") ? text.find("-->") : 1);
    text.remove_prefix(std::min(next, text.size()));
  }
  if (text.size() <= 1) return "?";
  const std::string_view name = text.substr(1, text.find_first_of(" \t\n/>") - 1);
  return name.ends_with(':') ? name : name.substr(name.rfind(':') + 1);
}

std::string xml_label(std::string_view text) {
  std::string label(text);
  std::ranges::replace(label, '\r', '\n');
  if (!is_clean_text(label))
    throw InputFault("the label " + excerpt(label) + " holds a byte-order mark");
  return label;
}

}  // namespace kperc
