// Takes a file out of its layers of compression and archives, or says what else it is.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "src/io/limits.hpp"
#include "src/io/stream/byte_source.hpp"

namespace kperc {

// All layers of a file share one, so that layers within layers gain nothing.
struct ExpansionBudget {
  std::uint64_t allowed = kFreeExpansionBytes;
  std::uint64_t spent = 0;
};

struct Unpacked {
  std::shared_ptr<ByteSource> origin;
  std::unique_ptr<ByteSource> source;
  // Such as "gzip" and "tar member out.x", from the outside in.
  std::vector<std::string> layers;
  // Empty without an archive.
  std::string member;
  std::shared_ptr<ExpansionBudget> budget;
};

// `member` is the option of that name. Throws `InputFault`.
Unpacked unpack(std::unique_ptr<ByteSource> file, const std::string& member,
                const Observer& observer);

inline constexpr std::size_t kSignatureBytes = 4096;

// Each of these throws an `InputFault` that says what the file is and what to do with it.
// Old workbooks, rare archives and the binary files of other programs, from their first bytes.
void refuse_foreign_bytes(std::string_view head);

// Workbooks and documents that are zip archives, from the name of a member.
void refuse_office_member(std::string_view name);

// Web pages and other text that stands where a download should be.
void refuse_foreign_text(std::string_view head);

}  // namespace kperc
