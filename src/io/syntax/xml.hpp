// XML as a stream of elements. Entities are refused, never expanded.
#pragma once

#include <string>
#include <string_view>

#include "src/io/stream/text_input.hpp"

namespace kperc {

struct XmlTag {
  // Without its namespace prefix.
  std::string_view name;
  const char** attributes;
  // As the file spells it.
  std::string_view source;

  // Empty if it is absent.
  [[nodiscard]] std::string_view operator[](std::string_view attribute) const;
  // The value of an attribute that must be there, fit to be a label.
  [[nodiscard]] std::string label(std::string_view attribute) const;
};

class XmlVisitor {
 public:
  virtual ~XmlVisitor() = default;
  virtual void open(const XmlTag& tag) = 0;
  virtual void add_text(std::string_view /*text*/) {}
  virtual void close() = 0;
};

// `root` is the element that a whole file ends with. It keeps the input's line number up to date.
void read_xml(TextInput& input, std::string_view root, XmlVisitor& visitor);

// The name of the first element; empty if the text is no XML, and "?" if it ends before that.
std::string_view xml_root(const TextSample& sample);

// Character references can spell what no line of text may hold.
std::string xml_label(std::string_view text);

}  // namespace kperc
