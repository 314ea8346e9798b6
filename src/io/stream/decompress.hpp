// Compressed data and archives as sources of bytes. Nothing is written to a disk.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "src/io/stream/byte_source.hpp"

namespace kperc {

// "gzip", "zstd", "bzip2" or "xz", from the first 10 bytes; empty for anything else.
std::string_view compression_of(std::string_view head);

std::unique_ptr<ByteSource> decompress(std::unique_ptr<ByteSource> packed, std::string_view method);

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
