#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "src/io/label_tables.hpp"
#include "src/io/limits.hpp"
#include "src/io/raw_network.hpp"

namespace kperc {

// Gathers links between labels, in 8 bytes a link, and then numbers the nodes by sorted label.
class LinkCollector {
 public:
  // Stands for a label until `finish`, and must be given to `add_link` or `declare`. A label in
  // [0, 2^31) is its own key, so the commonest files need no hash table.
  enum class Key : std::uint32_t {};

  Key key(std::int64_t label) { return is_small(label) ? Key(label) : hashed_key(label); }
  Key exact_key(std::string_view label);
  // Also takes "12.0" as 12, and refuses a number that a spreadsheet has rounded.
  Key key(std::string_view label);

  void declare(Key node) { append_checked(raw.declared, static_cast<NodeId>(node)); }
  void add_link(Key u, Key v) {
    append_checked(raw.links, Link{static_cast<NodeId>(u), static_cast<NodeId>(v)});
  }
  void add_link(std::int64_t u, std::int64_t v) {
    if (is_small(u) && is_small(v)) return add_link(Key(u), Key(v));
    // The cache misses of a batch overlap.
    integers_.prefetch(u);
    integers_.prefetch(v);
    waiting_[waiting_count_++] = {u, v, hold_place()};
    if (waiting_count_ == waiting_.size()) add_waiting_links();
  }

  // As `add_link(key(u), key(v))`, but the cache misses of a batch overlap.
  void add_link(std::string_view u, std::string_view v, bool exact = false);

  // Whether a link or a declaration has had this label, which is no number.
  bool has_text(std::string_view label);

  // Its ends must be their own keys.
  void drop_first_link();

  RawNetwork finish(std::string format = {}) &&;
  // For a file that declares each node, perhaps with a name: names[i] is that of the i-th
  // declaration. It remarks on nodes that are declared twice or never.
  RawNetwork finish_declared(std::string format, std::vector<std::string> names,
                             LabelChoice choice) &&;

  // Until `finish`, its links and declarations hold keys.
  RawNetwork raw;

 private:
  static constexpr std::uint32_t kHashed = std::uint32_t{1} << 31;

  static bool is_small(std::int64_t label) { return label >= 0 && label < kHashed; }
  [[nodiscard]] NodeId hashed_count() const;
  Key hashed_key(std::int64_t label);
  Key text_key(std::string_view label, std::uint32_t hash);
  // For a link that waits, so that the links keep their order.
  std::size_t hold_place() {
    add_link(Key(), Key());
    return raw.links.size() - 1;
  }
  void add_waiting_links();
  void add_waiting_texts();

  template <typename Visit>
  void for_each_key(Visit visit);
  Labels number_by_bitmap(NodeId largest);
  void hash_small_keys();
  Labels sort_integers(std::vector<NodeId>& node_of_serial);
  Labels sort_texts(std::vector<NodeId>& node_of_serial);

  IntegerTable integers_;
  TextTable texts_;
  std::array<std::tuple<std::int64_t, std::int64_t, std::size_t>, 32> waiting_{};
  std::size_t waiting_count_ = 0;
  // Labels one after another, two for each link.
  struct WaitingText {
    std::size_t end;
    std::uint32_t hash;
    std::size_t place;
  };
  std::string waiting_bytes_;
  std::vector<WaitingText> waiting_texts_;
};

// Declares each of these exact labels; equal ones get the same node.
RawNetwork number_labels(const std::vector<std::string>& labels);

}  // namespace kperc
