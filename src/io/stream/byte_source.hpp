#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>

#include "kperc/observer.hpp"

namespace kperc {

// Bytes read from start to end, so that a pipe serves as well as a file.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  // The next bytes, valid until the next call; empty at the end. Throws `InputFault`.
  std::string_view read();
  // At least `bytes` of what `read` will return, unless the source ends first.
  std::string_view peek(std::size_t bytes);
  // The same bytes from their start; null if they are gone, as those of a long pipe are.
  [[nodiscard]] virtual std::unique_ptr<ByteSource> again() const { return nullptr; }

 protected:
  static constexpr std::size_t kBlockBytes = std::size_t{1} << 16;

  virtual std::string_view produce() = 0;

 private:
  std::string peeked_;
  bool has_peeked_ = false;
};

// "-" is standard input. Throws `Error`.
std::unique_ptr<ByteSource> open_file_source(const std::string& path, const Observer& observer);

// Hands out `bytes`, which must outlive it, `step` at a time.
std::unique_ptr<ByteSource> open_memory_source(std::string_view bytes, std::size_t step);

}  // namespace kperc
