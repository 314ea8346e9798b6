#include "tests/ptx/fatbin.hpp"

#include <zstd.h>

#include <cstring>
#include <map>

#include "tests/ptx/common.hpp"

namespace kperc::ptx {
namespace {

template <class T>
T field(const void* record, int offset) {
  T value;
  std::memcpy(&value, static_cast<const char*>(record) + offset, sizeof(T));
  return value;
}

}  // namespace

// The offsets are those seen in the output of nvcc 13.0.
Image find_image(const void* wrapper, int architecture) {
  constexpr std::uint16_t kPtx = 1;
  const char* const file = field<const char*>(wrapper, 8);
  if (field<std::uint32_t>(file, 0) != 0xba55ed50) throw Fault("unknown kind of fat binary");
  const char* entry = file + field<std::uint16_t>(file, 6);
  Image best;
  for (const char* const end = entry + field<Word>(file, 8); entry < end;) {
    const char* const text = entry + field<std::uint32_t>(entry, 4);
    const Word bytes = field<Word>(entry, 8);
    const int target = field<int>(entry, 28);
    if (field<std::uint16_t>(entry, 0) == kPtx && target <= architecture &&
        target > best.architecture) {
      best = {target, {text, strnlen(text, bytes)}};
      if ((field<Word>(entry, 40) & 0x8000) != 0) {
        // Never destroyed, because the counts are written at exit.
        static auto& unpacked = *new std::map<const char*, std::string>;
        std::string& plain = unpacked[text];
        if (plain.empty()) {
          plain.resize(field<Word>(entry, 56));
          const std::size_t status =
              ZSTD_decompress(plain.data(), plain.size(), text, field<std::uint32_t>(entry, 16));
          if (ZSTD_isError(status) != 0) throw Fault("the PTX is compressed in an unknown way");
          plain.resize(std::strlen(plain.c_str()));
        }
        best.ptx = plain;
      }
    }
    entry = text + bytes;
  }
  return best;
}

}  // namespace kperc::ptx
