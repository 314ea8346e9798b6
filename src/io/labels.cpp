#include "src/io/labels.hpp"

#include <algorithm>
#include <utility>

#include "src/io/numbers.hpp"
#include "src/io/unicode.hpp"

namespace kperc {

struct Labels::Aliases {
  Labels ids;
  std::vector<NodeId> node_of_id;
};

Labels Labels::from_integers(std::vector<std::int64_t> sorted) {
  if (sorted.empty()) return {};
  Labels labels(static_cast<NodeId>(sorted.size()), sorted.front());
  if (sorted.back() != sorted.front() + (labels.size_ - 1))
    labels.integers_ = std::make_shared<const std::vector<std::int64_t>>(std::move(sorted));
  return labels;
}

Labels Labels::from_text(std::vector<std::string> sorted) {
  Labels labels(static_cast<NodeId>(sorted.size()));
  labels.numeric_order_ = std::ranges::all_of(sorted, is_integer_text);
  labels.text_ = std::make_shared<const std::vector<std::string>>(std::move(sorted));
  return labels;
}

std::string Labels::operator[](NodeId node) const {
  return text_ ? (*text_)[node] : std::to_string(integer(node));
}

std::optional<NodeId> Labels::find(std::string_view label) const {
  if (const auto node = find_exactly(label)) return node;
  if (const auto value = integer_from_float(label)) {
    if (const auto node = find_exactly(std::to_string(*value))) return node;
  }
  if (!is_ascii(label)) {
    for (const std::string& spelling : {composed(label), decomposed(label)}) {
      if (const auto node = find_exactly(spelling)) return node;
    }
  }
  if (aliases_) {
    if (const auto id = aliases_->ids.find(label)) return aliases_->node_of_id[*id];
  }
  return std::nullopt;
}

std::optional<NodeId> Labels::find_exactly(std::string_view label) const {
  const auto search = [](const auto& sorted, auto key, auto less) -> std::optional<NodeId> {
    const auto found = std::lower_bound(sorted.begin(), sorted.end(), key, less);
    if (found == sorted.end() || *found != key) return std::nullopt;
    return static_cast<NodeId>(found - sorted.begin());
  };
  if (text_) {
    return numeric_order_ ? search(*text_, label, integer_text_less)
                          : search(*text_, label, std::less<>());
  }
  const auto value = plain_integer(label);
  if (!value) return std::nullopt;
  if (integers_) return search(*integers_, *value, std::less<>());
  const auto offset = static_cast<std::uint64_t>(*value) - static_cast<std::uint64_t>(first_);
  return offset < size_ ? std::optional(static_cast<NodeId>(offset)) : std::nullopt;
}

bool Labels::operator==(const Labels& other) const {
  NodeId node = 0;
  while (node < std::min(size_, other.size_) && (*this)[node] == other[node]) ++node;
  return node == size_ && node == other.size_;
}

void Labels::set_aliases(Labels ids, std::vector<NodeId> node_of_id) {
  aliases_ = std::make_shared<const Aliases>(Aliases{std::move(ids), std::move(node_of_id)});
}

Labels Labels::with_aliases_of(const Labels& old, const std::vector<NodeId>& new_node) const {
  Labels copy = *this;
  if (old.aliases_) {
    std::vector<NodeId> node_of_id = old.aliases_->node_of_id;
    for (NodeId& node : node_of_id) node = new_node[node];
    copy.set_aliases(old.aliases_->ids, std::move(node_of_id));
  }
  return copy;
}

}  // namespace kperc
