#include "src/optimize/dismantle/pruning.hpp"

#include <functional>
#include <numeric>
#include <utility>

namespace kperc {
namespace {

// The failures outside `part` have happened. Halving lets its nodes share most of their pruning, so
// that trying each costs far less than a pass over the core.
void keep_needed(Pruning& pruning, std::span<const NodeId> part,
                 const std::function<bool()>& gives_up, Cut& kept) {
  if (pruning.empty() || part.empty()) return;
  if (part.size() == 1 || gives_up()) {
    kept.insert(kept.end(), part.begin(), part.end());
    return;
  }
  const std::size_t lost = pruning.lost().size();
  const std::size_t known = kept.size();
  const auto earlier = part.first(part.size() / 2);
  for (const NodeId node : earlier) pruning.fail(node);
  keep_needed(pruning, part.subspan(earlier.size()), gives_up, kept);
  pruning.rewind(lost);
  for (const NodeId node : std::span(kept).subspan(known)) pruning.fail(node);
  keep_needed(pruning, earlier, gives_up, kept);
}

}  // namespace

Pruning::Pruning(const BareCore& core)
    : core_(core), state_(core.graph.nodes), spare_(core.graph.nodes) {
  std::vector<NodeId> all(core.graph.nodes);
  std::iota(all.begin(), all.end(), 0);
  restart(all);
}

inline void Pruning::lose(NodeId node) {
  state_[node] = kWaiting;
  lost_.push_back(node);
}

void Pruning::follow_losses(std::size_t first) {
  for (std::size_t next = first; next < lost_.size(); ++next) {
    state_[lost_[next]] = kGone;
    for (const NodeId neighbour : visit(lost_[next])) {
      spare_[neighbour] -= state_[neighbour] != kGone;
      if ((spare_[neighbour] < 0) & holds(neighbour)) lose(neighbour);
    }
  }
}

void Pruning::restart(std::span<const NodeId> part) {
  size_ = part.size();
  lost_.clear();
  for (const NodeId node : part) state_[node] = kHeld;
  for (const NodeId node : part) {
    auto spare = -static_cast<std::int32_t>(core_.need[node]);
    for (const NodeId neighbour : visit(node)) spare += state_[neighbour] != kGone;
    spare_[node] = spare;
    if (spare < 0) lose(node);
  }
  follow_losses(0);
}

void Pruning::fail(NodeId node) {
  if (!holds(node)) return;
  lose(node);
  follow_losses(lost_.size() - 1);
}

void Pruning::rewind(std::size_t count) {
  for (; lost_.size() > count; lost_.pop_back()) {
    for (const NodeId neighbour : visit(lost_.back())) spare_[neighbour] += holds(neighbour);
    state_[lost_.back()] = kHeld;
  }
}

double drop_needless(const BareCore& core, Cut& cut, double most_work, const Effort& effort) {
  Pruning pruning(core);
  const auto gives_up = [&] { return pruning.work() > most_work || effort.is_over(); };
  keep_needed(pruning, std::exchange(cut, {}), gives_up, cut);
  return pruning.work();
}

}  // namespace kperc
