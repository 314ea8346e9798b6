#include "src/optimize/working_set.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

namespace kperc {
namespace {

// Growth prefers this many steps to a closer look at each.
constexpr double kFewestSteps = 24;
constexpr double kGrowthMemory = 0.85;
// The share of its evidence that a node keeps when another changes one link away, or two.
constexpr double kKeptByNeighbour = 0.4;
constexpr double kKeptBeyond = 0.8;
// A node is in doubt if a relative error of this much in each realization could put it among the
// leaders. The others are looked at once in `kTurns`.
constexpr double kDoubt = 1.5;
constexpr NodeId kLeaders = 16;
constexpr NodeId kTurns = 16;

template <typename Before>
Anchors first_of(Anchors nodes, std::size_t count, Before before) {
  const auto last = nodes.begin() + static_cast<std::ptrdiff_t>(std::min(count, nodes.size()));
  std::partial_sort(nodes.begin(), last, nodes.end(), before);
  nodes.erase(last, nodes.end());
  return nodes;
}

}  // namespace

WorkingSet::WorkingSet(const Csr& graph, const AnchorProblem& problem, Scout& scout,
                       const Anchors& anchors, std::span<const NodeId> among)
    : graph_(graph),
      problem_(problem),
      scout_(scout),
      among_(among),
      anchors_(anchors),
      anchored_(flags_of(anchors, graph.nodes())),
      disturbed_(graph.nodes()),
      worth_(graph.nodes()),
      evidence_(graph.nodes()) {}

Anchors WorkingSet::doubtful_nodes() {
  if (!among_.empty()) return {among_.begin(), among_.end()};
  const Anchors leaders = most_promising(kLeaders + problem_.budget / 8);
  const double bar = leaders.empty() ? 0 : worth_[leaders.back()];
  turn_ = (turn_ + 1) % kTurns;
  Anchors nodes;
  for (NodeId node = 0; node < graph_.nodes(); ++node) {
    const bool outdated = std::exchange(disturbed_[node], 0) != 0 || evidence_[node] == 0;
    if (outdated || holds(node) || node % kTurns == turn_ ||
        worth_[node] * (1 + kDoubt / std::sqrt(evidence_[node])) > bar) {
      nodes.push_back(node);
    }
  }
  return nodes;
}

void WorkingSet::look(unsigned lanes, double memory) {
  for (double& evidence : evidence_) evidence *= is_certain(problem_) ? 0 : memory;
  const Anchors nodes = doubtful_nodes();
  const std::vector<double> sums = scout_.look(anchored_, lanes, nodes);
  for (std::size_t index = 0; index < nodes.size(); ++index) {
    const NodeId node = nodes[index];
    const double kept = evidence_[node];
    evidence_[node] += lanes;
    worth_[node] = (worth_[node] * kept + sums[index]) / evidence_[node];
  }
}

// Its neighbours, and those of its neighbours that are weak enough to depend on it.
template <typename Visit>
void WorkingSet::around(NodeId node, Visit visit) const {
  const double p = mean_p(problem_);
  for (const NodeId neighbour : graph_.neighbours(node)) {
    visit(neighbour, 1);
    if (graph_.degree(neighbour) * p > 1.5 * scout_.need(neighbour)) continue;
    for (const NodeId beyond : graph_.neighbours(neighbour)) {
      if (beyond != node) visit(beyond, 2);
    }
  }
}

void WorkingSet::toggle(NodeId node) {
  anchored_[node] ^= 1;
  around(node, [&](NodeId near, int distance) {
    disturbed_[near] = 1;
    evidence_[near] *= distance == 1 ? kKeptByNeighbour : kKeptBeyond;
  });
}

void WorkingSet::add(NodeId node) {
  toggle(node);
  anchors_.push_back(node);
}

void WorkingSet::drop(NodeId node) {
  toggle(node);
  std::erase(anchors_, node);
}

void WorkingSet::become(const Anchors& anchors) {
  const NodeFlags wanted = flags_of(anchors, graph_.nodes());
  for (const NodeId node : anchors_) {
    if (!wanted[node]) toggle(node);
  }
  for (const NodeId node : anchors) {
    if (!holds(node)) toggle(node);
  }
  anchors_ = anchors;
}

bool WorkingSet::is_worth_more(NodeId a, NodeId b) const {
  if (worth_[a] != worth_[b]) return worth_[a] > worth_[b];
  return std::tuple(graph_.degree(a), b) > std::tuple(graph_.degree(b), a);
}

Anchors WorkingSet::most_promising(std::size_t count) const {
  Anchors nodes(among_.begin(), among_.end());
  for (NodeId node = 0; among_.empty() && node < graph_.nodes(); ++node) nodes.push_back(node);
  std::erase_if(nodes, [&](NodeId node) { return holds(node); });
  return first_of(std::move(nodes), count, [&](NodeId a, NodeId b) { return is_worth_more(a, b); });
}

Anchors WorkingSet::least_missed(std::size_t count) const {
  return first_of(anchors_, count, [&](NodeId a, NodeId b) { return is_worth_more(b, a); });
}

void WorkingSet::add_best(std::size_t count, std::span<const NodeId> barred) {
  const std::size_t size = anchors_.size() + count;
  Anchors candidates = most_promising(2 * count + barred.size());
  for (const NodeId node : barred) std::erase(candidates, node);
  NodeFlags crowded(graph_.nodes());
  for (const bool picky : {true, false}) {
    for (const NodeId node : candidates) {
      if (anchors_.size() == size) return;
      if (holds(node) || (picky && crowded[node])) continue;
      add(node);
      around(node, [&](NodeId near, int /*distance*/) { crowded[near] = 1; });
    }
  }
}

unsigned WorkingSet::lanes_for(double work, double looks) const {
  if (is_certain(problem_)) return 1;
  const double affordable = work / looks / scout_.lane_work();
  return affordable >= 32 ? 32 : affordable >= 16 ? 16 : 8;
}

// Looks, pays for it from `work`, and returns how many anchors to add or drop before the next look.
std::size_t WorkingSet::step_towards(std::size_t size, double& work) {
  const double left = std::abs(static_cast<double>(size) - static_cast<double>(anchors_.size()));
  const unsigned lanes = lanes_for(work, std::min(left, kFewestSteps));
  look(lanes, kGrowthMemory);
  const double steps = std::max(work / (lanes * scout_.lane_work()), 1.0);
  work -= lanes * scout_.lane_work();
  // However little work is left, the last few nodes are not chosen at one go with many others.
  return static_cast<std::size_t>(std::ceil(left / std::max(steps, left > 64 ? 1.25 : 2)));
}

void WorkingSet::grow(std::size_t size, double work) {
  while (anchors_.size() < size) add_best(step_towards(size, work));
}

Anchors WorkingSet::shrink(std::size_t size, double work) {
  Anchors dropped;
  while (anchors_.size() > size) {
    for (const NodeId node : least_missed(step_towards(size, work))) {
      toggle(node);
      dropped.push_back(node);
    }
    std::erase_if(anchors_, [&](NodeId node) { return !holds(node); });
  }
  return dropped;
}

}  // namespace kperc
