// The several spellings of a character: "ô" is one, or "o" and an accent, or "&#244;".
#pragma once

#include <string>
#include <string_view>

namespace kperc {

bool is_ascii(std::string_view text);

// NFC and NFD. The first also makes ordinary characters of full-width ones and no-break spaces, but
// unlike NFKC it keeps "x²" apart from "x2". Text that is not UTF-8 comes back as it is.
std::string composed(std::string_view text);
std::string decomposed(std::string_view text);

// Replaces "&#233;", "&amp;" and the like, which GML and Pajek writers borrow from XML.
std::string decode_character_references(std::string_view text);

}  // namespace kperc
