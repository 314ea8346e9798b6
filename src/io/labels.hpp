#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

// The names of a graph's nodes: distinct, valid UTF-8, and in node order. That order is numeric
// when all are integers and bytewise otherwise. Copies share their storage.
class Labels {
 public:
  Labels() = default;
  // Consecutive integers, which take no memory: a generated graph has `Labels(nodes)`.
  explicit Labels(NodeId count, std::int64_t first = 0) : size_(count), first_(first) {}
  // Both take labels that are already in order.
  static Labels from_integers(std::vector<std::int64_t> sorted);
  static Labels from_text(std::vector<std::string> sorted);

  [[nodiscard]] NodeId size() const { return size_; }
  [[nodiscard]] std::string operator[](NodeId node) const;
  // Also finds node 12 as "12.0".
  [[nodiscard]] std::optional<NodeId> find(std::string_view label) const;

  // Whether every label is a 64-bit integer, so that `integer` may be called.
  [[nodiscard]] bool are_integers() const { return text_ == nullptr; }
  [[nodiscard]] std::int64_t integer(NodeId node) const {
    return integers_ ? (*integers_)[node] : first_ + node;
  }
  [[nodiscard]] bool are_consecutive() const { return !integers_ && !text_; }

  bool operator==(const Labels& other) const;

  // Lets `find` take the ids of a file that gives its nodes both an id and a name.
  void set_aliases(Labels ids, std::vector<NodeId> node_of_id);
  // A copy that takes over the aliases of `old`, whose node v is now new_node[v].
  [[nodiscard]] Labels with_aliases_of(const Labels& old,
                                       const std::vector<NodeId>& new_node) const;

 private:
  struct Aliases;

  [[nodiscard]] std::optional<NodeId> find_exactly(std::string_view label) const;

  NodeId size_ = 0;
  std::int64_t first_ = 0;
  bool numeric_order_ = true;
  std::shared_ptr<const std::vector<std::int64_t>> integers_;
  std::shared_ptr<const std::vector<std::string>> text_;
  std::shared_ptr<const Aliases> aliases_;
};

}  // namespace kperc
