#include "src/io/link_collector.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <boost/sort/pdqsort/pdqsort.hpp>
#include <span>

#include "src/io/numbers.hpp"
#include "src/io/text.hpp"

namespace kperc {
namespace {

constexpr std::size_t kWaitingTexts = 64;

// The order of the entries by their text. Eight bytes at a time stand beside each index, so that a
// comparison touches no string.
std::vector<NodeId> bytewise_order(const std::vector<TextTable::Entry>& entries) {
  struct Prefix {
    std::uint64_t bytes;
    NodeId entry;
  };
  struct Tie {
    std::size_t begin;
    std::size_t end;
    std::size_t depth;
  };
  std::vector<Prefix> prefixes;
  reserve_checked(prefixes, entries.size());
  for (NodeId entry = 0; entry < entries.size(); ++entry) prefixes.push_back({0, entry});
  for (std::vector<Tie> ties{{0, entries.size(), 0}}; !ties.empty();) {
    const auto [begin, end, depth] = ties.back();
    ties.pop_back();
    for (std::size_t i = begin; i < end; ++i) {
      if (i + 8 < end) __builtin_prefetch(&entries[prefixes[i + 8].entry]);
      const std::string& label = entries[prefixes[i].entry].first;
      // No label holds a zero byte, so a shorter one comes first, and no tie lasts.
      for (std::size_t at = depth; at < depth + 8; ++at)
        prefixes[i].bytes = prefixes[i].bytes << 8 | (at < label.size() ? label[at] & 0xffU : 0);
    }
    boost::sort::pdqsort_branchless(
        prefixes.data() + begin, prefixes.data() + end,
        [](const Prefix& a, const Prefix& b) { return a.bytes < b.bytes; });
    for (std::size_t first = begin, last = begin; first < end; first = last) {
      while (last < end && prefixes[last].bytes == prefixes[first].bytes) ++last;
      if (last - first > 1 && prefixes[first].bytes != 0) ties.push_back({first, last, depth + 8});
    }
  }
  std::vector<NodeId> order(entries.size());
  std::transform(prefixes.begin(), prefixes.end(), order.begin(),
                 [](Prefix prefix) { return prefix.entry; });
  return order;
}

}  // namespace

LinkCollector::Key LinkCollector::exact_key(std::string_view label) {
  if (const auto value = plain_integer(label)) return key(*value);
  return text_key(label, TextTable::hash_of(label));
}

LinkCollector::Key LinkCollector::key(std::string_view label) {
  const std::string_view bare = trim(label);
  if (!bare.empty() && (is_digit(bare[0]) || bare[0] == '-')) {
    if (const auto value = plain_integer(bare)) return key(*value);
    if (const auto value = integer_from_float(bare)) return key(*value);
    if (is_rounded_integer(bare)) {
      throw InputFault(
          "the id {} was saved as a rounded number and has lost digits; export the ids as text",
          excerpt(bare));
    }
  }
  return text_key(label, TextTable::hash_of(label));
}

LinkCollector::Key LinkCollector::text_key(std::string_view label, std::uint32_t hash) {
  return Key(kHashed | texts_.serial_of(label, hash, hashed_count()));
}

void LinkCollector::add_link(std::string_view u, std::string_view v, bool exact) {
  // A label that may be a number, or be refused, cannot wait: its fault belongs to this line.
  const auto can_wait = [](std::string_view label) {
    if (label.size() > kMaxLabelBytes) return false;
    return is_letter(label[0]) ||
           std::ranges::any_of(label, [](char c) { return is_letter(c) && c != 'e' && c != 'E'; });
  };
  if (!can_wait(u) || !can_wait(v)) {
    const Key first = exact ? exact_key(u) : key(u);
    return add_link(first, exact ? exact_key(v) : key(v));
  }
  const std::size_t place = hold_place();
  for (const std::string_view label : {u, v}) {
    waiting_bytes_ += label;
    waiting_texts_.push_back({waiting_bytes_.size(), TextTable::hash_of(label), place});
    texts_.prefetch_slot(waiting_texts_.back().hash);
  }
  if (waiting_texts_.size() == kWaitingTexts) add_waiting_texts();
}

void LinkCollector::add_waiting_texts() {
  std::array<const TextTable::Entry*, kWaitingTexts> entries{};
  for (std::size_t i = 0; i < waiting_texts_.size(); ++i)
    entries[i] = texts_.prefetch_entry(waiting_texts_[i].hash);
  for (const TextTable::Entry* entry : entries) {
    if (entry != nullptr) __builtin_prefetch(entry->first.data());
  }
  const auto key_at = [&](std::size_t i) {
    const std::size_t begin = i == 0 ? 0 : waiting_texts_[i - 1].end;
    return static_cast<NodeId>(
        text_key({&waiting_bytes_[begin], waiting_texts_[i].end - begin}, waiting_texts_[i].hash));
  };
  for (std::size_t i = 0; i < waiting_texts_.size(); i += 2)
    raw.links[waiting_texts_[i].place] = {key_at(i), key_at(i + 1)};
  waiting_texts_.clear();
  waiting_bytes_.clear();
}

bool LinkCollector::has_text(std::string_view label) {
  add_waiting_texts();
  return std::ranges::any_of(texts_.entries(),
                             [&](const TextTable::Entry& entry) { return entry.first == label; });
}

NodeId LinkCollector::hashed_count() const {
  const std::size_t count = integers_.size() + texts_.entries().size();
  if (count >= kMaxNodes) throw InputFault("there are more nodes than the limit of {}", kMaxNodes);
  return static_cast<NodeId>(count);
}

LinkCollector::Key LinkCollector::hashed_key(std::int64_t label) {
  return Key(kHashed | integers_.serial_of(label, hashed_count()));
}

void LinkCollector::add_waiting_links() {
  for (const auto& [u, v, place] : std::span(waiting_).first(waiting_count_))
    raw.links[place] = {static_cast<NodeId>(key(u)), static_cast<NodeId>(key(v))};
  waiting_count_ = 0;
}

template <typename Visit>
void LinkCollector::for_each_key(Visit visit) {
  for (Link& link : raw.links) {
    visit(link.u);
    visit(link.v);
  }
  for (NodeId& node : raw.declared) visit(node);
}

void LinkCollector::drop_first_link() {
  add_waiting_links();
  add_waiting_texts();
  raw.links.erase(raw.links.begin());
  if (!raw.kinds.empty()) raw.kinds.erase(raw.kinds.begin());
  std::erase_if(raw.attributes, [](const RawAttribute& attribute) { return attribute.index == 0; });
  for (RawAttribute& attribute : raw.attributes) --attribute.index;
}

RawNetwork LinkCollector::finish(std::string format) && {
  add_waiting_links();
  add_waiting_texts();
  NodeId largest = 0;
  for_each_key([&](NodeId label) { largest = std::max(largest, label); });
  // The bitmap takes a quarter of a byte an id, and may not outgrow the keys themselves.
  const bool dense =
      largest < kHashed && largest / 16 <= 2 * raw.links.size() + raw.declared.size();
  if (dense) {
    raw.labels = number_by_bitmap(largest);
  } else {
    hash_small_keys();
    std::vector<NodeId> node_of_serial;
    reserve_checked(node_of_serial, hashed_count());
    node_of_serial.resize(hashed_count());
    raw.labels =
        texts_.entries().empty() ? sort_integers(node_of_serial) : sort_texts(node_of_serial);
    for_each_key([&](NodeId& node) { node = node_of_serial[node - kHashed]; });
  }
  raw.format = std::move(format);
  return std::move(raw);
}

RawNetwork LinkCollector::finish_declared(std::string format, std::vector<std::string> names,
                                          LabelChoice choice) && {
  RawNetwork network = std::move(*this).finish(std::move(format));
  std::vector<bool> declared(network.labels.size());
  std::vector<std::string> name_of_node(names.empty() ? 0 : declared.size());
  std::uint64_t repeats = 0;
  for (std::size_t index = 0; index < network.declared.size(); ++index) {
    const NodeId node = network.declared[index];
    repeats += declared[node] ? 1 : 0;
    declared[node] = true;
    // The greater name, so that the order of two declarations does not matter.
    if (index < names.size() && names[index] > name_of_node[node])
      name_of_node[node] = std::move(names[index]);
  }
  if (repeats > 0) network.remarks.push_back("merged " + count_of(repeats, "repeated node id"));
  const auto undeclared = std::ranges::find(declared, false);
  if (undeclared != declared.end()) {
    network.remarks.push_back(
        fmt::format("added {} that links use but the file does not declare, such as {}",
                    count_of(std::count(undeclared, declared.end(), false), "node"),
                    excerpt(network.labels[static_cast<NodeId>(undeclared - declared.begin())])));
  }
  attach_names(network, std::move(name_of_node), choice);
  return network;
}

Labels LinkCollector::number_by_bitmap(NodeId largest) {
  struct Word {
    std::uint32_t present = 0;
    NodeId nodes_before = 0;
  };
  std::vector<Word> words;
  reserve_checked(words, largest / 32 + 1);
  words.resize(largest / 32 + 1);
  NodeId smallest = largest;
  for_each_key([&](NodeId label) {
    words[label / 32].present |= 1U << label % 32;
    smallest = std::min(smallest, label);
  });
  NodeId nodes = 0;
  for (Word& word : words) {
    word.nodes_before = nodes;
    nodes += std::popcount(word.present);
  }
  if (nodes == largest - smallest + 1) {
    if (smallest > 0) for_each_key([&](NodeId& label) { label -= smallest; });
    return Labels(nodes, smallest);
  }
  for_each_key([&](NodeId& label) {
    const Word word = words[label / 32];
    label = word.nodes_before + std::popcount(word.present & ((1U << label % 32) - 1));
  });
  std::vector<std::int64_t> sorted;
  reserve_checked(sorted, nodes);
  for (std::size_t index = 0; index < words.size(); ++index) {
    for (std::uint32_t bits = words[index].present; bits != 0; bits &= bits - 1)
      sorted.push_back(static_cast<std::int64_t>(32 * index) + std::countr_zero(bits));
  }
  return Labels::from_integers(std::move(sorted));
}

void LinkCollector::hash_small_keys() {
  std::array<NodeId*, 64> batch{};
  std::size_t count = 0;
  const auto hash_batch = [&] {
    for (std::size_t i = 0; i < count; ++i) *batch[i] = static_cast<NodeId>(hashed_key(*batch[i]));
    count = 0;
  };
  for_each_key([&](NodeId& label) {
    if (label >= kHashed) return;
    integers_.prefetch(label);
    batch[count++] = &label;
    if (count == batch.size()) hash_batch();
  });
  hash_batch();
}

Labels LinkCollector::sort_integers(std::vector<NodeId>& node_of_serial) {
  auto entries = std::move(integers_).take_entries();
  std::ranges::sort(entries, [](const auto& a, const auto& b) { return a.label < b.label; });
  std::vector<std::int64_t> sorted;
  reserve_checked(sorted, entries.size());
  for (const auto& entry : entries) {
    node_of_serial[entry.serial] = static_cast<NodeId>(sorted.size());
    sorted.push_back(std::int64_t{entry.label});
  }
  return Labels::from_integers(std::move(sorted));
}

Labels LinkCollector::sort_texts(std::vector<NodeId>& node_of_serial) {
  auto entries = std::move(texts_).take_entries();
  const bool numeric =
      std::ranges::all_of(entries, [](const auto& entry) { return is_integer_text(entry.first); });
  for (const auto& entry : std::move(integers_).take_entries())
    append_checked(entries, {std::to_string(entry.label), NodeId{entry.serial}});
  std::vector<NodeId> order = bytewise_order(entries);
  if (numeric) {
    std::ranges::sort(order, [&](NodeId a, NodeId b) {
      return integer_text_less(entries[a].first, entries[b].first);
    });
  }
  std::vector<std::string> sorted;
  reserve_checked(sorted, entries.size());
  for (NodeId node = 0; node < order.size(); ++node) {
    if (node + 8 < order.size()) __builtin_prefetch(&entries[order[node + 8]]);
    auto& [label, serial] = entries[order[node]];
    node_of_serial[serial] = node;
    sorted.push_back(std::move(label));
  }
  return Labels::from_text(std::move(sorted));
}

RawNetwork number_labels(const std::vector<std::string>& labels) {
  LinkCollector collector;
  for (const std::string& label : labels) collector.declare(collector.exact_key(label));
  return std::move(collector).finish();
}

}  // namespace kperc
