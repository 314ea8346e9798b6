#include "src/optimize/dismantle/starts.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "src/optimize/dismantle/pruning.hpp"

namespace kperc {
namespace {

// `rate(pruning, nodes, scores)` scores the nodes that are left.
template <typename Rate>
Cut cut_in_batches(const BareCore& core, const Batches& batches, Rate rate) {
  struct Pick {
    double score;
    std::uint32_t luck;
    NodeId node;
    std::int32_t spare;
  };
  Pruning pruning(core);
  std::vector<NodeId> nodes(core.graph.nodes);
  std::iota(nodes.begin(), nodes.end(), 0);
  std::vector<double> scores(nodes.size());
  std::vector<Pick> picks;
  Cut cut;
  while (!nodes.empty()) {
    batches.effort.throw_if_over();
    rate(pruning, nodes, scores);
    picks.clear();
    for (const NodeId node : nodes)
      picks.push_back({scores[node], batches.random.word(), node, pruning.spare(node)});
    const auto count =
        static_cast<std::ptrdiff_t>(batches.share * static_cast<double>(nodes.size()));
    const auto last = picks.begin() + count + 1;
    std::ranges::partial_sort(picks, last, std::greater{}, [](const Pick& pick) {
      return std::tuple(pick.score, pick.luck, pick.node);
    });
    for (const Pick& pick : std::span(picks.begin(), last)) {
      // One that has lost a neighbour since is no longer what it was rated for.
      if (!pruning.holds(pick.node) || pruning.spare(pick.node) != pick.spare) continue;
      cut.push_back(pick.node);
      pruning.fail(pick.node);
    }
    std::erase_if(nodes, [&](NodeId node) { return !pruning.holds(node); });
  }
  return cut;
}

// In a forest each node is a root or points at one neighbour, and every link is pointed along.
// One that needs a single neighbour can only be a root.
class Beliefs {
 public:
  explicit Beliefs(const BareCore& core)
      : core_(core), back_(core.rows.targets.size()), incoming_(back_.size()) {
    std::vector<std::uint32_t> next = core.rows.offsets;
    for (const Link& link : core.graph.links) {
      back_[next[link.u]] = next[link.v];
      back_[next[link.v]] = next[link.u];
      ++next[link.u];
      ++next[link.v];
    }
  }

  // Sends the node's messages, and returns its chance of being outside the forest.
  double update(const Pruning& pruning, NodeId node) {
    const Csr& rows = core_.rows;
    const double may_point = core_.need[node] - 1;
    double as_root = 1;
    double ways = 1;
    for (std::uint32_t entry = rows.offsets[node]; entry < rows.offsets[node + 1]; ++entry) {
      if (!pruning.holds(rows.targets[entry])) continue;
      as_root = std::max(as_root * incoming_[entry].free, kNegligible);
      ways += may_point * incoming_[entry].inside / incoming_[entry].free;
    }
    for (std::uint32_t entry = rows.offsets[node]; entry < rows.offsets[node + 1]; ++entry) {
      if (!pruning.holds(rows.targets[entry])) continue;
      const double inverse = 1 / incoming_[entry].free;
      const double root = as_root * inverse;
      const double inside =
          root * std::max(ways - may_point * incoming_[entry].inside * inverse, 1.0);
      const double half = 0.5 / (kOutside + inside);
      Message& sent = incoming_[back_[entry]];
      sent = {0.5 * sent.free + half * (kOutside + root), 0.5 * sent.inside + half * inside};
    }
    return kOutside / (kOutside + as_root * ways);
  }

 private:
  // The weight of a node outside the forest, e^-12.
  static constexpr double kOutside = 6e-6;
  static constexpr double kNegligible = 1e-100;

  // A neighbour's chances if the link were not there: to be outside or a root, and to be inside.
  struct Message {
    double free = 1;
    double inside = 0.5;
  };

  const BareCore& core_;
  // By entry of a row: the same link's entry in the other row, and what comes along it.
  std::vector<std::uint32_t> back_;
  std::vector<Message> incoming_;
};

}  // namespace

Cut cut_by_order(const BareCore& core, const NodeOrder& order, RandomSequence& random) {
  std::vector<std::uint32_t> ranks(core.graph.nodes);
  order.prepare(core.graph, {}, {.by_node = core.need})(random, ranks);
  std::vector<NodeId> rising(ranks.size());
  for (NodeId node = 0; node < ranks.size(); ++node) rising[ranks[node]] = node;
  Cut cut;
  for (Pruning pruning(core); !pruning.empty(); rising.pop_back()) {
    cut.push_back(rising.back());
    pruning.fail(rising.back());
  }
  return cut;
}

Cut cut_by_looking_ahead(const BareCore& core, const Batches& batches) {
  // A node's spare neighbours, plus the mean of this over its neighbours at one step fewer.
  std::vector<float> strength(core.graph.nodes);
  std::vector<float> next(core.graph.nodes);
  return cut_in_batches(
      core, batches, [&](const Pruning& pruning, const auto& nodes, auto& scores) {
        const auto mean_around = [&](NodeId node) {
          float sum = 0;
          for (const NodeId neighbour : core.rows.neighbours(node)) sum += strength[neighbour];
          return sum / static_cast<float>(pruning.spare(node) + core.need[node]);
        };
        std::ranges::fill(strength, 0);
        std::ranges::fill(next, 0);
        for (const NodeId node : nodes) strength[node] = static_cast<float>(pruning.spare(node));
        for (unsigned step = 1; step < kLookAhead; ++step) {
          for (const NodeId node : nodes)
            next[node] = static_cast<float>(pruning.spare(node)) + mean_around(node);
          strength.swap(next);
        }
        for (const NodeId node : nodes)
          scores[node] = pruning.spare(node) - double{mean_around(node)} / kLookAhead;
      });
}

Cut cut_by_beliefs(const BareCore& core, const Batches& batches) {
  constexpr unsigned kFirstSweeps = 40;
  constexpr unsigned kLaterSweeps = 3;
  Beliefs beliefs(core);
  return cut_in_batches(core, batches,
                        [&](const Pruning& pruning, const auto& nodes, auto& scores) {
                          for (unsigned left = pruning.lost().empty() ? kFirstSweeps : kLaterSweeps;
                               left > 0; --left) {
                            batches.effort.throw_if_over();
                            for (const NodeId node : nodes)
                              scores[node] = beliefs.update(pruning, node);
                          }
                        });
}

}  // namespace kperc
