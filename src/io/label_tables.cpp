#include "src/io/label_tables.hpp"

#include "src/io/limits.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kBytesBetweenMemoryChecks = std::size_t{64} << 20;

// Returns the old slots.
template <typename Slot>
std::vector<Slot> double_slots(std::vector<Slot>& slots) {
  std::vector<Slot> larger;
  reserve_checked(larger, 2 * slots.size());
  larger.resize(2 * slots.size());
  return std::exchange(slots, std::move(larger));
}

}  // namespace

std::vector<IntegerTable::Entry> IntegerTable::take_entries() && {
  std::erase_if(slots_, [](const Entry& entry) { return entry.serial == kNoNode; });
  return std::move(slots_);
}

void IntegerTable::grow() {
  const std::vector<Entry> old = double_slots(slots_);
  --shift_;
  for (const Entry& entry : old) {
    if (entry.serial != kNoNode) slot_of(entry.label) = entry;
  }
}

const TextTable::Entry* TextTable::prefetch_entry(std::uint32_t hash) const {
  const std::size_t mask = slots_.size() - 1;
  for (std::size_t slot = hash & mask; slots_[slot].entry != kNoNode; slot = (slot + 1) & mask) {
    if (slots_[slot].hash != hash) continue;
    const Entry& entry = entries_[slots_[slot].entry];
    __builtin_prefetch(&entry.first);
    __builtin_prefetch(&entry.second);
    return &entry;
  }
  return nullptr;
}

NodeId TextTable::serial_of(std::string_view label, std::uint32_t hash, NodeId unused) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = hash & mask;
  for (; slots_[slot].entry != kNoNode; slot = (slot + 1) & mask) {
    if (slots_[slot].hash != hash) continue;
    const Entry& entry = entries_[slots_[slot].entry];
    if (entry.first == label) return entry.second;
  }
  if (label.size() > kMaxLabelBytes) {
    throw InputFault("the label {} is longer than the limit of {} KiB", excerpt(label),
                     kMaxLabelBytes >> 10);
  }
  unchecked_bytes_ += label.size();
  if (unchecked_bytes_ > kBytesBetweenMemoryChecks) {
    require_input_memory(2.0 * static_cast<double>(std::exchange(unchecked_bytes_, 0)),
                         "reading on");
  }
  slots_[slot] = {hash, static_cast<NodeId>(entries_.size())};
  append_checked(entries_, Entry(label, unused));
  if (2 * entries_.size() > slots_.size()) grow();
  return unused;
}

void TextTable::grow() {
  for (const Slot& old : double_slots(slots_)) {
    if (old.entry == kNoNode) continue;
    std::size_t slot = old.hash & (slots_.size() - 1);
    while (slots_[slot].entry != kNoNode) slot = (slot + 1) & (slots_.size() - 1);
    slots_[slot] = old;
  }
}

}  // namespace kperc
