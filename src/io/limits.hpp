// What a file may ask of the readers. docs/formats.md states the same figures.
#pragma once

#include <fmt/format.h>

#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "kperc/error.hpp"

namespace kperc {

inline constexpr std::size_t kMaxLineBytes = std::size_t{64} << 20;
inline constexpr std::size_t kMaxLabelBytes = std::size_t{64} << 10;
inline constexpr std::size_t kMaxColumns = std::size_t{1} << 20;
inline constexpr std::size_t kMaxLinesInRow = 1000;
inline constexpr int kMaxNesting = 256;
inline constexpr int kMaxCompressionLayers = 4;
inline constexpr std::size_t kMaxArchiveMembers = 10'000;
// Of a pipe, so that each reading of a file in doubt can be tried.
inline constexpr std::size_t kRecordedPipeBytes = std::size_t{64} << 20;
// Compressed data may expand to the sum of these three. Text without long runs packs about tenfold.
inline constexpr std::uint64_t kFreeExpansionBytes = std::uint64_t{64} << 20;
inline constexpr std::uint64_t kExpansionPerPackedByte = 50;
inline constexpr std::uint64_t kExpansionPerLink = 1024;
// What an archive may expand to beyond that while its members are listed.
inline constexpr std::uint64_t kListedNetworkBytes = std::uint64_t{1} << 30;

// A fault in the input, thrown where the file and line are not known. `TextInput` adds them.
class InputFault : public Error {
 public:
  using Error::Error;
  template <typename... Args>
  InputFault(fmt::format_string<Args...> cause, Args&&... args) requires(sizeof...(Args) > 0)
      : Error(fmt::format(cause, std::forward<Args>(args)...)) {}
};

// Each throws `InputFault`.
void require_input_memory(double bytes, std::string_view what);
void require_network_fits(std::uint64_t nodes, std::uint64_t links);

void prefer_huge_pages(void* begin, std::size_t bytes);

// Fails with a message where a plain `reserve` would get the process killed.
template <typename Item>
void reserve_checked(std::vector<Item>& items, std::size_t capacity) {
  require_input_memory(static_cast<double>(capacity) * sizeof(Item), "reading on");
  std::vector<Item> larger;
  larger.reserve(capacity);
  prefer_huge_pages(larger.data(), capacity * sizeof(Item));
  larger.assign(std::make_move_iterator(items.begin()), std::make_move_iterator(items.end()));
  items.swap(larger);
}

template <typename Item>
void append_checked(std::vector<Item>& items, Item item) {
  if (items.size() == items.capacity()) reserve_checked(items, 2 * items.size() + 16);
  items.push_back(std::move(item));
}

}  // namespace kperc
