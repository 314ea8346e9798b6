#include "src/optimize/shortlist.hpp"

#include <omp.h>

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>

namespace kperc {
namespace {

// Links that one node's chain of rescues may visit, beyond its own.
constexpr std::uint32_t kRescueLinks = 512;

// One pruned realization that remembers the order of removal. A new anchor can only rescue nodes
// that were removed after it, along a path of such nodes, so trying one is a local search.
class alignas(64) PrunedRealization {
 public:
  PrunedRealization(const Csr& graph, std::uint32_t k)
      : graph_(graph), k_(k), nodes_(graph.nodes()) {
    queue_.reserve(graph.nodes());
  }

  void prune(std::span<const std::uint32_t> spared, unsigned lane,
             const std::vector<bool>& anchored) {
    queue_.clear();
    for (NodeId node = 0; node < graph_.nodes(); ++node) {
      const bool failed = (spared[node] >> lane & 1U) == 0 && !anchored[node];
      nodes_[node] = {.removed_at = failed ? kFailed : kInCore, .degree = graph_.degree(node)};
      if (failed) queue_.push_back(node);
    }
    const auto check = [&](NodeId node) {
      if (!in_core(node) || anchored[node] || nodes_[node].degree >= k_) return;
      queue_.push_back(node);
      nodes_[node].removed_at = static_cast<std::uint32_t>(queue_.size());
    };
    for (NodeId node = 0; node < graph_.nodes(); ++node) check(node);
    for (std::size_t next = 0; next < queue_.size();) {
      const NodeId removed = queue_[next++];
      const std::uint32_t now = nodes_[removed].removed_at;
      for (const NodeId neighbour : graph_.neighbours(removed)) {
        if (nodes_[neighbour].removed_at <= now) continue;
        --nodes_[neighbour].degree;
        check(neighbour);
      }
    }
    label_components();
  }

  std::uint32_t gain_of(NodeId anchor) {
    if (in_core(anchor)) return 0;
    gather_hopefuls(anchor);
    if (hopefuls_.size() > 1) prune_hopefuls();
    std::uint32_t size = 0;
    for (const NodeId node : hopefuls_) {
      if (!std::exchange(nodes_[node].hopeful, false)) continue;
      ++size;
      for (const NodeId neighbour : graph_.neighbours(node)) {
        if (!in_core(neighbour)) continue;
        Component& component = components_[nodes_[neighbour].component];
        if (std::exchange(component.joined_by, anchor) != anchor) size += component.size;
      }
    }
    return size - std::min(size, giant_);
  }

 private:
  static constexpr std::uint32_t kFailed = 0;
  static constexpr std::uint32_t kInCore = ~0U;

  struct Node {
    std::uint32_t removed_at = kInCore;
    // Neighbours that outlast it.
    std::uint32_t degree = 0;
    NodeId component = kNoNode;
    // While an anchor is tried: earlier hopeful neighbours, and then all live ones.
    std::uint32_t support = 0;
    bool hopeful = false;
  };

  struct Component {
    std::uint32_t size = 0;
    NodeId joined_by = kNoNode;
  };

  [[nodiscard]] bool in_core(NodeId node) const { return nodes_[node].removed_at == kInCore; }

  void label_components() {
    components_.clear();
    giant_ = 0;
    for (NodeId root = 0; root < graph_.nodes(); ++root) {
      if (!in_core(root) || nodes_[root].component != kNoNode) continue;
      const auto label = static_cast<NodeId>(components_.size());
      nodes_[root].component = label;
      queue_.assign(1, root);
      for (std::size_t next = 0; next < queue_.size(); ++next) {
        for (const NodeId neighbour : graph_.neighbours(queue_[next])) {
          if (!in_core(neighbour) || nodes_[neighbour].component != kNoNode) continue;
          nodes_[neighbour].component = label;
          queue_.push_back(neighbour);
        }
      }
      components_.push_back({static_cast<std::uint32_t>(queue_.size())});
      giant_ = std::max(giant_, components_.back().size);
    }
  }

  void admit_hopeful(NodeId node) {
    hopefuls_.push_back(node);
    nodes_[node].hopeful = true;
    for (const NodeId neighbour : graph_.neighbours(node)) {
      Node& later = nodes_[neighbour];
      if (in_core(neighbour) || later.removed_at <= nodes_[node].removed_at) continue;
      if (later.support++ == 0) queue_.push_back(neighbour);
      if (later.degree + later.support == k_) waiting_.emplace(later.removed_at, neighbour);
    }
  }

  // Replays the pruning from the anchor on: a node is hopeful if it would have survived its turn.
  void gather_hopefuls(NodeId anchor) {
    hopefuls_.clear();
    queue_.clear();
    admit_hopeful(anchor);
    std::uint32_t links_left = kRescueLinks;
    while (!waiting_.empty()) {
      const NodeId node = waiting_.top().second;
      waiting_.pop();
      if (graph_.degree(node) > links_left) continue;
      links_left -= graph_.degree(node);
      admit_hopeful(node);
    }
    for (const NodeId node : queue_) nodes_[node].support = 0;
  }

  // The anchor comes first, and stays.
  void prune_hopefuls() {
    const auto followers = std::span(hopefuls_).subspan(1);
    queue_.clear();
    for (const NodeId node : followers) {
      for (const NodeId neighbour : graph_.neighbours(node)) {
        if (in_core(neighbour) || nodes_[neighbour].hopeful) ++nodes_[node].support;
      }
      if (nodes_[node].support < k_) queue_.push_back(node);
    }
    for (std::size_t next = 0; next < queue_.size(); ++next) {
      nodes_[queue_[next]].hopeful = false;
      for (const NodeId neighbour : graph_.neighbours(queue_[next])) {
        if (!nodes_[neighbour].hopeful || neighbour == hopefuls_.front()) continue;
        if (nodes_[neighbour].support-- == k_) queue_.push_back(neighbour);
      }
    }
    for (const NodeId node : followers) nodes_[node].support = 0;
  }

  using Turn = std::pair<std::uint32_t, NodeId>;

  const Csr& graph_;
  std::uint32_t k_;
  std::vector<Node> nodes_;
  std::vector<Component> components_;
  std::uint32_t giant_ = 0;
  std::vector<NodeId> queue_;
  std::vector<NodeId> hopefuls_;
  std::priority_queue<Turn, std::vector<Turn>, std::greater<>> waiting_;
};

}  // namespace

std::vector<std::uint64_t> quick_gains(const Csr& graph, const ShortlistJob& job) {
  const NodeId nodes = graph.nodes();
  std::vector<bool> anchored(nodes);
  for (const NodeId anchor : job.anchors) anchored[anchor] = true;
  std::vector<std::uint32_t> spared(nodes);
  for (NodeId node = 0; node < nodes; ++node) {
    spared[node] = draws_below(job.stream, Purpose::kFailure, node, job.word, job.spared);
  }

  const unsigned threads = std::min(
      job.lanes, job.threads > 0 ? job.threads : static_cast<unsigned>(omp_get_max_threads()));
  // Allocated out here, where running out of memory can still be thrown.
  std::vector<PrunedRealization> realizations;
  realizations.reserve(threads);
  while (realizations.size() < threads) realizations.emplace_back(graph, job.k);
  std::vector<std::uint64_t> gains(nodes);
#pragma omp parallel for num_threads(threads) schedule(dynamic)
  for (unsigned lane = 0; lane < job.lanes; ++lane) {
    PrunedRealization& realization = realizations[omp_get_thread_num()];
    realization.prune(spared, lane, anchored);
    for (NodeId node = 0; node < nodes; ++node) {
      const std::uint32_t gain = realization.gain_of(node);
      if (gain == 0) continue;
#pragma omp atomic
      gains[node] += gain;
    }
  }
  return gains;
}

}  // namespace kperc
