#pragma once

#include <memory>
#include <string_view>

#include "src/io/stream/byte_source.hpp"

namespace kperc {

// "gzip", "zstd", "bzip2" or "xz", from the first 10 bytes; empty for anything else.
std::string_view compression_of(std::string_view head);

std::unique_ptr<ByteSource> decompress(std::unique_ptr<ByteSource> packed, std::string_view method);

}  // namespace kperc
