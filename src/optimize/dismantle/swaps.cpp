#include "src/optimize/dismantle/swaps.hpp"

#include "src/optimize/dismantle/pruning.hpp"

namespace kperc {
namespace {

// A cut, and an order in which the other nodes are pruned. A node that is put back can hold up only
// those after it, so the order keeps a swap local.
class PruningOrder {
 public:
  PruningOrder(const BareCore& core, const Cut& cut, RandomSequence& random)
      : core_(core), random_(random), pruning_(core), nodes_(core.graph.nodes) {
    for (const NodeId node : cut) pruning_.fail(node);
    record_turns(cut);
  }

  [[nodiscard]] double work() const { return pruning_.work(); }

  // Appends to `failed` what takes the place of `node`, which may be itself.
  void swap_out(NodeId node, bool kicks, Cut& failed) {
    gather_delayed(node);
    pruning_.restart(delayed_);
    const std::size_t known = failed.size();
    // Once the node has left, all others can.
    while (!pruning_.empty()) {
      const NodeId trial = next_trial(node);
      const std::size_t lost = pruning_.lost().size();
      pruning_.fail(trial);
      if (std::exchange(kicks, false) || pruning_.empty()) {
        failed.push_back(trial);
        continue;
      }
      // What falls with it can do no better.
      for (const NodeId fallen : pruning_.lost().subspan(lost)) nodes_[fallen].untried = false;
      pruning_.rewind(lost);
    }
    record_turns(std::span(failed).subspan(known));
  }

 private:
  struct Node {
    // Zero in the cut.
    std::uint64_t turn = 0;
    // How many more of its neighbours may outlast it.
    std::int32_t slack = 0;
    bool delayed = false;
    bool untried = false;
  };

  // The nodes that would miss their turns if `first` stayed, and they too.
  void gather_delayed(NodeId first) {
    delayed_.assign(1, first);
    nodes_[first].delayed = true;
    for (std::size_t next = 0; next < delayed_.size(); ++next) {
      const std::uint64_t turn = nodes_[delayed_[next]].turn;
      for (const NodeId neighbour : pruning_.visit(delayed_[next])) {
        Node& later = nodes_[neighbour];
        const bool is_held = (later.turn > turn) & !later.delayed;
        later.slack -= is_held;
        if (!(is_held & (later.slack < 0))) continue;
        later.delayed = later.untried = true;
        delayed_.push_back(neighbour);
      }
    }
  }

  // At random, but rather one of high degree, which frees more of the others.
  NodeId next_trial(NodeId last_resort) {
    while (!delayed_.empty()) {
      const auto count = static_cast<std::uint32_t>(delayed_.size());
      std::uint32_t pick = random_.below(count);
      const std::uint32_t rival = random_.below(count);
      if (core_.rows.degree(delayed_[rival]) > core_.rows.degree(delayed_[pick])) pick = rival;
      const NodeId node = std::exchange(delayed_[pick], delayed_.back());
      delayed_.pop_back();
      if (nodes_[node].untried && pruning_.holds(node)) return node;
    }
    return last_resort;
  }

  // What the pruning lost goes to the end of the order.
  void record_turns(std::span<const NodeId> failed) {
    for (const NodeId node : pruning_.lost()) nodes_[node] = {++turns_, -1 - pruning_.spare(node)};
    for (const NodeId node : failed) {
      const std::uint64_t turn = std::exchange(nodes_[node].turn, 0);
      for (const NodeId neighbour : pruning_.visit(node))
        nodes_[neighbour].slack += nodes_[neighbour].turn < turn;
    }
  }

  const BareCore& core_;
  RandomSequence& random_;
  Pruning pruning_;
  std::vector<Node> nodes_;
  std::vector<NodeId> delayed_;
  std::uint64_t turns_ = 0;
};

}  // namespace

Cut walk_by_swaps(const BareCore& core, const Cut& start, double work, double kicks,
                  RandomSequence& random, const Effort& effort) {
  PruningOrder order(core, start, random);
  const auto goes_on = [&] { return order.work() < work && !effort.is_over(); };
  Cut best = start;
  Cut waiting = start;
  Cut done;
  while (goes_on()) {
    random.shuffle(std::span(waiting), waiting.size());
    const double chance = kicks / static_cast<double>(waiting.size());
    for (done.clear(); !waiting.empty() && goes_on(); waiting.pop_back())
      order.swap_out(waiting.back(), random.unit() < chance, done);
    waiting.insert(waiting.end(), done.begin(), done.end());
    if (waiting.size() <= best.size()) best = waiting;
  }
  return best;
}

}  // namespace kperc
