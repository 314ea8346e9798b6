// Files that are often taken for networks. Each function throws an `InputFault` that says what the
// file is and what to do with it.
#pragma once

#include <cstddef>
#include <string_view>

namespace kperc {

inline constexpr std::size_t kSignatureBytes = 4096;

// Old workbooks, rare archives and the binary files of other programs, from their first bytes.
void refuse_foreign_bytes(std::string_view head);

// Workbooks and documents that are zip archives, from the name of a member.
void refuse_office_member(std::string_view name);

// Web pages and other text that stands where a download should be.
void refuse_foreign_text(std::string_view head);

}  // namespace kperc
