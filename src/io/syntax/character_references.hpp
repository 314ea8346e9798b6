#pragma once

#include <string>
#include <string_view>

namespace kperc {

// Replaces "&#233;", "&amp;" and the like, which GML and Pajek writers borrow from XML.
std::string decode_character_references(std::string_view text);

}  // namespace kperc
