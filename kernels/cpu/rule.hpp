// The needs of kernels/model/needs.hpp, for the nodes of a `Layout`.
#pragma once

#include <algorithm>
#include <cstdint>

#include "kernels/cpu/layout.hpp"
#include "kernels/model/needs.hpp"

namespace kperc::cpu {

// Any need above the degree removes the same nodes, so it is cut to one that is cheap to count to.
struct Rule {
  // The largest need. Without `needs`, that of every node in every layer.
  std::uint32_t k = 0;
  // By node and layer.
  const std::uint32_t* needs = nullptr;
  std::uint32_t layers = 1;
  bool has_others = false;
  std::uint32_t other_k = 0;
  // Added to every need. With one more, the corona is what would go first.
  std::uint32_t extra = 0;

  [[nodiscard]] std::uint32_t need(NodeId node, std::uint32_t layer) const {
    return extra + (needs == nullptr ? k : needs[std::size_t{node} * layers + layer]);
  }
  [[nodiscard]] std::uint32_t other_need() const { return extra + other_k; }
  [[nodiscard]] std::uint32_t most() const { return extra + std::max(k, other_k); }
  [[nodiscard]] bool is_one_k() const { return needs == nullptr && layers == 1 && !has_others; }
  [[nodiscard]] Rule with_one_more() const {
    Rule more = *this;
    ++more.extra;
    return more;
  }
};

inline bool needs_differ(const Needs& needs, const Point& point) {
  return !needs.by_node.empty() || point.share != 0 || point.layer_ks != kSameInEveryLayer;
}

// `rows` have the point's links. The rule lasts until `table` is used again.
inline Rule rule_at(const Needs& needs, const Point& point, const Layout& layout, const Rows& rows,
                    GrowingBuffer<std::uint32_t>& table) {
  Rule rule{.layers = rows.layers, .has_others = point.others != 0};
  if (rule.has_others) rule.other_k = std::min(point.other_k, layout.max_degree + 1);
  if (!needs_differ(needs, point)) {
    rule.k = std::min(point.k, layout.max_degree + 1);
    return rule;
  }
  std::uint32_t* entry = table.room_for(layout.padded_nodes * rows.layers);
  rule.needs = entry;
  for (NodeId node = 0; node < layout.padded_nodes; ++node) {
    const std::uint32_t listed =
        needs.by_node.empty() ? kUnlisted : needs.by_node[layout.original[node]];
    for (std::uint32_t layer = 0; layer < rows.layers; ++layer, ++entry) {
      const std::uint32_t degree = rows.layer(layer).degree(node);
      *entry =
          std::min(fixed_need(needs.k_in(layer, point), listed, point.share, degree), degree + 1);
      rule.k = std::max(rule.k, *entry);
    }
  }
  return rule;
}

}  // namespace kperc::cpu
