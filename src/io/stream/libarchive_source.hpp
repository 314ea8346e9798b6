// What libarchive opens: bzip2, xz, zip and tar. Nothing is written to a disk.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "src/io/stream/byte_source.hpp"

namespace kperc {

// The bytes of one member at a time; bzip2 and xz data have a single one.
class MemberSource : public ByteSource {
 public:
  // Moves to the next regular file and returns its name.
  virtual std::optional<std::string> next_member() = 0;
};

// `method` is "bzip2", "xz", "zip" or "tar".
std::unique_ptr<MemberSource> open_with_libarchive(std::unique_ptr<ByteSource> packed,
                                                   std::string_view method);

}  // namespace kperc
