// The next node has the highest degree less the mean of its neighbours', both within what is left
// of the core (Schmidt, Pfister and Zdeborová, 2019).
#include <algorithm>
#include <limits>

#include "src/graph/live_core.hpp"
#include "src/graph/order.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

// A binary tree over the nodes, in which each entry knows the highest score below it and how many
// have that. So a draw among the highest is uniform.
class Tournament {
 public:
  explicit Tournament(NodeId nodes) : nodes_(nodes), tree_(2 * std::size_t{nodes}) {}

  void enter(NodeId node, double score) { set(node, {score, 1}); }
  void withdraw(NodeId node) { set(node, {}); }

  NodeId winner(RandomSequence& random) const {
    std::size_t at = 1;
    for (std::uint32_t pick = random.below(tree_[1].ties); at < nodes_;) {
      const Best& left = tree_[2 * at];
      const std::uint32_t on_left = left.score == tree_[1].score ? left.ties : 0;
      at = 2 * at + (pick >= on_left ? 1 : 0);
      if (pick >= on_left) pick -= on_left;
    }
    return static_cast<NodeId>(at - nodes_);
  }

 private:
  struct Best {
    double score = -std::numeric_limits<double>::infinity();
    std::uint32_t ties = 0;

    friend bool operator==(const Best&, const Best&) = default;
  };

  void set(NodeId node, Best best) {
    for (std::size_t at = nodes_ + node; at > 0 && tree_[at] != best; at /= 2) {
      tree_[at] = best;
      const Best& rival = tree_[at ^ 1];
      if (rival.score == best.score) best.ties += rival.ties;
      if (rival.score > best.score) best = rival;
    }
  }

  std::size_t nodes_;
  std::vector<Best> tree_;
};

class WeakNeighbours {
 public:
  explicit WeakNeighbours(LiveCore core)
      : core_(std::move(core)), states_(core_.nodes()), scores_(core_.nodes()) {
    const std::vector<std::uint32_t> degrees = core_.degrees();
    for (NodeId node = 0; node < core_.nodes(); ++node) {
      if (!core_.holds(node)) continue;
      states_[node].degree = degrees[node];
      for (const NodeId neighbour : core_.neighbours(node))
        states_[node].around += degrees[neighbour];
      rate(node);
    }
  }

  void draw(RandomSequence& random, std::span<std::uint32_t> ranks) {
    std::ranges::fill(ranks, kNoNode);
    NodeId left = core_.nodes();
    while (core_.size() > 0) {
      const NodeId node = scores_.winner(random);
      ranks[node] = --left;
      remove(node);
    }
    rank_the_rest(ranks, random);
  }

 private:
  struct State {
    std::uint32_t degree = 0;
    // The sum of the neighbours' degrees.
    std::int64_t around = 0;
    // While a removal is followed up: the links lost, and whether it is among `changed_`.
    std::uint32_t drop = 0;
    bool changed = false;
  };

  // One rounded division of integers, so that equal fractions tie.
  void rate(NodeId node) {
    const std::int64_t degree = states_[node].degree;
    scores_.enter(node, static_cast<double>(degree * degree - states_[node].around) /
                            static_cast<double>(std::max<std::int64_t>(degree, 1)));
  }

  void lower_around(NodeId node, std::uint32_t degrees, std::uint32_t links) {
    for (const NodeId neighbour : core_.neighbours(node)) {
      if (!core_.holds(neighbour)) continue;
      State& state = states_[neighbour];
      state.around -= degrees;
      state.drop += links;
      if (!std::exchange(state.changed, true)) changed_.push_back(neighbour);
    }
  }

  void remove(NodeId node) {
    changed_.clear();
    for (const NodeId lost : core_.remove(node)) {
      scores_.withdraw(lost);
      lower_around(lost, states_[lost].degree, 1);
    }
    for (std::size_t index = changed_.size(); index-- > 0;) {
      State& state = states_[changed_[index]];
      state.degree -= state.drop;
      lower_around(changed_[index], std::exchange(state.drop, 0), 0);
    }
    for (const NodeId other : changed_) {
      states_[other].changed = false;
      rate(other);
    }
  }

  LiveCore core_;
  std::vector<State> states_;
  Tournament scores_;
  std::vector<NodeId> changed_;
};

DrawRanks prepare_weak_neighbour(const Graph& graph, const Point& point, const Needs& needs) {
  return [whole = WeakNeighbours({graph, point, needs})](RandomSequence& random,
                                                         std::span<std::uint32_t> ranks) {
    WeakNeighbours(whole).draw(random, ranks);
  };
}

}  // namespace

const NodeOrder kWeakNeighbourOrder{.name = "weak-neighbour",
                                    .other_spelling = "weak-neighbor",
                                    .number = 7,
                                    .attack_purpose = Purpose{22},
                                    .scheme_purpose = Purpose{23},
                                    .follows_core = true,
                                    .prepare = prepare_weak_neighbour};

}  // namespace kperc
