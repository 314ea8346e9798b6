#include "src/optimize/exchange.hpp"

#include <algorithm>
#include <utility>

namespace kperc {
namespace {

// At first a rebuilt part holds up to this share of the anchors, and may be worse by this share of
// what the weakest anchor is worth. Both fall to nothing.
constexpr double kLargestPart = 0.1;
constexpr double kTolerance = 0.3;
constexpr double kNeighbourhoodChance = 0.3;
constexpr unsigned kRebuildLanes = 16;
constexpr double kRebuildMemory = 0.95;
constexpr double kTradeMemory = 0.98;
// A single trade is drawn from this many nodes on each side, so that a refused one is not repeated.
constexpr std::size_t kSingleChoice = 4;

Anchors weak_anchors(SearchTools& tools, const WorkingSet& set, std::size_t count) {
  Anchors weak = set.least_missed(2 * count);
  tools.random.shuffle(std::span(weak), count);
  weak.resize(count);
  return weak;
}

// The anchors nearest to one that is worth little. A branch that holds itself up goes only whole.
Anchors weak_neighbourhood(SearchTools& tools, const WorkingSet& set, std::size_t count) {
  const Anchors weak = set.least_missed(set.anchors().size() / 2 + 1);
  Anchors found{weak[tools.random.below(weak.size())]};
  NodeFlags seen = flags_of(found, tools.graph.nodes());
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const NodeId neighbour : tools.graph.neighbours(found[next])) {
      if (found.size() >= count) return found;
      if (set.holds(neighbour) && !std::exchange(seen[neighbour], 1)) found.push_back(neighbour);
    }
  }
  return found;
}

void rebuild_part(SearchTools& tools, WorkingSet& set, std::size_t count, unsigned lanes) {
  const NodeId budget = tools.problem.budget;
  const Anchors dropped = tools.random.unit() < kNeighbourhoodChance
                              ? weak_neighbourhood(tools, set, count)
                              : weak_anchors(tools, set, count);
  for (const NodeId node : dropped) set.drop(node);
  // Barring a few of them keeps the part from simply growing back.
  const auto barred = std::span(dropped).first(
      std::min<std::size_t>({dropped.size(), tools.random.below(3), tools.problem.nodes - budget}));
  for (const std::size_t picks : {(dropped.size() + 1) / 2, dropped.size() / 2}) {
    if (picks == 0) continue;
    set.look(lanes, kRebuildMemory);
    set.add_best(picks, barred);
  }
}

// The set after up to `most` trades that promise a gain, or after one if none does. Also gives
// their number.
std::pair<Anchors, std::size_t> traded(SearchTools& tools, const WorkingSet& set,
                                       std::size_t most) {
  Anchors leaving = set.least_missed(most > 1 ? most : kSingleChoice);
  Anchors joining = set.most_promising(most > 1 ? most : kSingleChoice);
  if (most == 1) {
    tools.random.shuffle(std::span(leaving), 1);
    tools.random.shuffle(std::span(joining), 1);
  }
  Anchors anchors = set.anchors();
  const std::vector<std::uint32_t> places = ranks_of(anchors, tools.graph.nodes());
  std::size_t count = 0;
  for (; count < std::min({most, leaving.size(), joining.size()}); ++count) {
    if (count > 0 && set.worth(joining[count]) <= set.worth(leaving[count])) break;
    anchors[places[leaving[count]]] = joining[count];
  }
  return {std::move(anchors), count};
}

}  // namespace

void rebuild_parts(SearchTools& tools, CandidateSet& candidate, double end) {
  const double budget = tools.problem.budget;
  const double total = tools.effort.work_until(end);
  WorkingSet& set = candidate.set;
  ScoredSet current{set.anchors(), candidate.score};
  ScoredSet best = current;
  if (total > 0) set.look(kRebuildLanes, kRebuildMemory);
  while (tools.effort.fraction() < end) {
    const double left = std::min(tools.effort.work_until(end) / total, 1.0);
    const double count = 1 + tools.random.unit() * (2 + budget * kLargestPart * left);
    rebuild_part(tools, set, static_cast<std::size_t>(std::min(count, budget)),
                 std::min(kRebuildLanes, set.lanes_for(total, 200)));
    ScoredSet next = tools.scorer.offer(set.anchors());
    if (next.score > best.score) best = next;
    if (next.score >= current.score - kTolerance * left * set.worth(set.least_missed(1).front())) {
      current = std::move(next);
    } else {
      set.become(current.anchors);
    }
  }
  set.become(best.anchors);
  candidate.score = best.score;
}

void trade_margins(SearchTools& tools, CandidateSet& candidate, double end) {
  const double total = tools.effort.work_until(end);
  WorkingSet& set = candidate.set;
  for (std::size_t most = tools.problem.budget / 8 + 1; tools.effort.fraction() < end;) {
    for (int looks = 0; looks < 2; ++looks) set.look(set.lanes_for(total, 16), kTradeMemory);
    auto [anchors, count] = traded(tools, set, most);
    const ScoredSet next = tools.scorer.offer(std::move(anchors));
    const bool gains = next.score >= candidate.score;
    most = gains ? count + count / 2 + 1 : (count + 1) / 2;
    if (!gains) continue;
    set.become(next.anchors);
    candidate.score = next.score;
  }
}

}  // namespace kperc
