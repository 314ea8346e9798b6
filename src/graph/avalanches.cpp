#include "src/graph/avalanches.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "kernels/csr.hpp"
#include "src/base/threads.hpp"

namespace kperc {
namespace {

// One thread's work on one realization at a time.
class Avalanches {
 public:
  Avalanches(const Csr& graph, std::span<const std::uint32_t> needs, std::uint32_t other_k)
      : graph_(graph),
        needs_(needs),
        other_k_(other_k),
        spare_(needs.size()),
        in_core_(graph.nodes()) {}

  void find(const Job& job, const CoreBits* nodes, std::uint32_t lane,
            std::span<std::uint32_t> losses) {
    const auto has = [lane](std::uint32_t bits) { return (bits >> lane & 1U) != 0; };
    ordinary_ = 0;
    for (NodeId node = 0; node < graph_.nodes(); ++node)
      in_core_[node] = has(nodes[node].in_core) ? 1 : 0;
    std::ranges::fill(spare_, kEndless);
    for (NodeId node = 0; node < graph_.nodes(); ++node) {
      losses[node] = has(nodes[node].ordinary) ? 1 : 0;
      if (losses[node] != 0) count_spare(node, has(nodes[node].other));
    }
    // Most nodes have no neighbour that depends on them, so only the corona's neighbours are tried.
    for (NodeId node = 0; node < graph_.nodes(); ++node) {
      const auto spare = std::span(spare_).subspan(entry(node, 0), graph_.layers);
      if (std::ranges::find(spare, 0) == spare.end()) continue;
      for (auto at = graph_.offsets[node]; at < graph_.offsets[node + 1]; ++at) {
        const NodeId other = graph_.targets[at];
        if (losses[other] != 1 || spare[graph_.layers_at(at).of_u] != 0) continue;
        job.throw_if_stopped();
        share_loss(other, loss_of(other, losses), losses);
      }
    }
  }

 private:
  // The spare neighbours of a node that cannot be lost.
  static constexpr std::int32_t kEndless = std::numeric_limits<std::int32_t>::max();

  [[nodiscard]] std::size_t entry(NodeId node, std::uint32_t layer) const {
    return std::size_t{node} * graph_.layers + layer;
  }

  void count_spare(NodeId node, bool needs_other) {
    ++ordinary_;
    for (std::size_t at = entry(node, 0); at < entry(node + 1, 0); ++at)
      spare_[at] = -static_cast<std::int32_t>(needs_other ? other_k_ : needs_[at]);
    for (auto at = graph_.offsets[node]; at < graph_.offsets[node + 1]; ++at)
      spare_[entry(node, graph_.layers_at(at).of_u)] += in_core_[graph_.targets[at]];
  }

  // Fails the node, prunes, and puts everything back.
  std::uint32_t loss_of(NodeId first, std::span<const std::uint32_t> losses) {
    lost_.assign(1, first);
    in_core_[first] = 0;
    std::size_t done = 0;
    // Whatever takes a node that takes all, takes all.
    for (; done < lost_.size() && losses[lost_[done]] != ordinary_; ++done) {
      for (auto at = graph_.offsets[lost_[done]]; at < graph_.offsets[lost_[done] + 1]; ++at) {
        const NodeId other = graph_.targets[at];
        if (spare_[entry(other, graph_.layers_at(at).of_v)]-- != 0 || in_core_[other] == 0)
          continue;
        in_core_[other] = 0;
        lost_.push_back(other);
      }
    }
    for (const NodeId node : std::span(lost_).first(done)) {
      for (auto at = graph_.offsets[node]; at < graph_.offsets[node + 1]; ++at)
        ++spare_[entry(graph_.targets[at], graph_.layers_at(at).of_v)];
    }
    for (const NodeId node : lost_) in_core_[node] = 1;
    return done < lost_.size() ? ordinary_ : done;
  }

  // Neighbours that cannot spare each other go together, so a cluster of them has one loss.
  void share_loss(NodeId first, std::uint32_t loss, std::span<std::uint32_t> losses) {
    losses[first] = loss;
    for (lost_.assign(1, first); !lost_.empty();) {
      const NodeId node = lost_.back();
      lost_.pop_back();
      for (auto at = graph_.offsets[node]; at < graph_.offsets[node + 1]; ++at) {
        const NodeId other = graph_.targets[at];
        const auto [own, far] = graph_.layers_at(at);
        if (spare_[entry(node, own)] != 0 || spare_[entry(other, far)] != 0 ||
            losses[other] == loss)
          continue;
        losses[other] = loss;
        lost_.push_back(other);
      }
    }
  }

  const Csr& graph_;
  // These two are by node and layer.
  std::span<const std::uint32_t> needs_;
  std::uint32_t other_k_;
  std::vector<std::int32_t> spare_;
  std::vector<std::uint8_t> in_core_;
  std::vector<NodeId> lost_;
  std::uint32_t ordinary_ = 0;
};

}  // namespace

void find_losses(const Job& job, const Results& results, std::uint32_t instance, std::size_t point,
                 unsigned threads, const TakeLosses& take) {
  const Instance found(
      {.network = job.network, .stream = job.stream, .points = job.points.subspan(point, 1)},
      instance);
  const Point& levels = found.points.front();
  const Csr graph = build_csr(*found.graph, levels.links);
  const std::vector<std::uint32_t> needs = fixed_needs(job.needs, levels, *found.graph);
  const std::size_t nodes = graph.nodes();
  const CoreBits* words =
      &results.cores[(instance * job.points.size() + point) * job.words() * nodes];

  constexpr std::size_t kLossesAtOnce = 1 << 18;
  const std::uint32_t batch = std::min<std::size_t>(
      job.realizations, std::max<std::size_t>(threads, kLossesAtOnce / nodes));
  std::vector members(std::min(threads, batch), Avalanches(graph, needs, levels.other_k));
  std::vector<std::uint32_t> losses(batch * nodes);
  const auto losses_at = [&](std::size_t index) {
    return std::span(losses).subspan(index * nodes, nodes);
  };
  for (std::uint32_t first = 0; first < job.realizations; first += batch) {
    const std::uint32_t count = std::min(batch, job.realizations - first);
    share_work(members.size(), count, [&](std::size_t index, unsigned member) {
      const std::uint64_t lane = job.first_realization % kWordLanes + first + index;
      members[member].find(job, words + lane / kWordLanes * nodes, lane % kWordLanes,
                           losses_at(index));
    });
    for (std::uint32_t index = 0; index < count; ++index) take(first + index, losses_at(index));
  }
}

}  // namespace kperc
