// Takes a file out of its layers of compression and archives.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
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

}  // namespace kperc
