// Hash tables that give each distinct label a serial number. They probe linearly in one array:
// the cache misses of a lookup can be prefetched, and a slot takes 12 or 8 bytes.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

inline std::uint64_t scramble_bits(std::uint64_t bits) {
  constexpr std::uint64_t kGoldenRatio = 0x9e3779b97f4a7c15;
  bits = (bits ^ bits >> 32) * kGoldenRatio;
  return (bits ^ bits >> 29) * kGoldenRatio;
}

class IntegerTable {
 public:
  struct [[gnu::packed]] Entry {
    std::int64_t label = 0;
    NodeId serial = kNoNode;
  };

  [[nodiscard]] std::size_t size() const { return size_; }

  void prefetch(std::int64_t label) const { __builtin_prefetch(&slots_[home(label)]); }

  // A new label gets `unused`.
  NodeId serial_of(std::int64_t label, NodeId unused) {
    Entry& entry = slot_of(label);
    if (entry.serial != kNoNode) return entry.serial;
    entry = {label, unused};
    if (4 * ++size_ > 3 * slots_.size()) grow();
    return unused;
  }

  // In no order.
  std::vector<Entry> take_entries() &&;

 private:
  [[nodiscard]] std::size_t home(std::int64_t label) const {
    return scramble_bits(static_cast<std::uint64_t>(label)) >> shift_;
  }
  Entry& slot_of(std::int64_t label) {
    std::size_t slot = home(label);
    while (slots_[slot].serial != kNoNode && slots_[slot].label != label)
      slot = (slot + 1) & (slots_.size() - 1);
    return slots_[slot];
  }
  void grow();

  std::vector<Entry> slots_ = std::vector<Entry>(16);
  int shift_ = 60;
  std::size_t size_ = 0;
};

class TextTable {
 public:
  using Entry = std::pair<std::string, NodeId>;

  [[nodiscard]] const std::vector<Entry>& entries() const { return entries_; }
  std::vector<Entry> take_entries() && { return std::move(entries_); }

  static std::uint32_t hash_of(std::string_view label) {
    return static_cast<std::uint32_t>(std::hash<std::string_view>()(label));
  }

  // A lookup misses the cache at its slot, then at its entry, then at the text of a long label.
  // Each of these needs what the one before has fetched.
  void prefetch_slot(std::uint32_t hash) const {
    __builtin_prefetch(&slots_[hash & (slots_.size() - 1)]);
  }
  [[nodiscard]] const Entry* prefetch_entry(std::uint32_t hash) const;

  // A new label gets `unused`.
  NodeId serial_of(std::string_view label, std::uint32_t hash, NodeId unused);

 private:
  struct Slot {
    std::uint32_t hash = 0;
    NodeId entry = kNoNode;
  };

  void grow();

  std::vector<Slot> slots_ = std::vector<Slot>(16);
  std::vector<Entry> entries_;
  std::size_t unchecked_bytes_ = 0;
};

}  // namespace kperc
