#include "src/graph/attacks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/graph/score.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

// Nodes by rising score. Those of score s are at [starts[s], starts[s + 1]).
struct ScoreOrder {
  explicit ScoreOrder(const std::vector<std::uint32_t>& scores)
      : nodes(scores.size()), starts(std::size_t{std::ranges::max(scores)} + 3) {
    for (const std::uint32_t score : scores) ++starts[score + 2];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (NodeId node = 0; node < scores.size(); ++node) nodes[starts[scores[node] + 1]++] = node;
    starts.pop_back();
  }

  std::vector<NodeId> nodes;
  std::vector<std::uint32_t> starts;
};

std::vector<std::uint32_t> scores_of(const Scheme& attack, const Graph& graph,
                                     std::uint64_t links) {
  if (attack.score != nullptr)
    return attack.score->of_nodes(graph.nodes, link_prefix(graph, links));
  std::vector<std::uint32_t> scores(graph.nodes);
  auto score = static_cast<std::uint32_t>(attack.listed.size());
  for (const NodeId node : attack.listed) scores[node] = score--;
  return scores;
}

// A realization's words come from a seed of its own, which is drawn from the stream.
RandomSequence tie_breaker(Stream stream, std::uint64_t realization) {
  const RandomBlock key = random_block(
      stream, Purpose::kAttackTies, static_cast<std::uint32_t>(realization), realization >> 32, 1);
  return {{std::uint64_t{key.word[1]} << 32 | key.word[0], stream.instance}, Purpose::kAttackTies};
}

void rank_with_ties(const ScoreOrder& order, bool breaks_ties, RandomSequence&& random,
                    std::span<std::uint32_t> ranks) {
  std::vector<NodeId> nodes = order.nodes;
  for (std::size_t score = 0; breaks_ties && score + 1 < order.starts.size(); ++score) {
    const std::span tied = std::span(nodes).subspan(order.starts[score],
                                                    order.starts[score + 1] - order.starts[score]);
    if (tied.size() > 1) random.shuffle(tied, tied.size() - 1);
  }
  for (NodeId rank = 0; rank < nodes.size(); ++rank) ranks[nodes[rank]] = rank;
}

// Keeps the nodes that are left in order of their degrees among themselves, and takes from the end.
void rank_adaptively(const Csr& graph, ScoreOrder order, RandomSequence&& random,
                     std::span<std::uint32_t> places) {
  std::vector<std::uint32_t> degrees(graph.nodes());
  for (NodeId place = 0; place < graph.nodes(); ++place) {
    places[order.nodes[place]] = place;
    degrees[place] = graph.degree(place);
  }
  const auto swap_places = [&](std::uint32_t a, std::uint32_t b) {
    std::swap(order.nodes[a], order.nodes[b]);
    places[order.nodes[a]] = a;
    places[order.nodes[b]] = b;
  };
  for (NodeId last = graph.nodes(); last-- > 0;) {
    const std::uint32_t first = order.starts[degrees[order.nodes[last]]];
    swap_places(first + random.below(last + 1 - first), last);
    for (const NodeId neighbour : graph.neighbours(order.nodes[last])) {
      if (places[neighbour] < last)
        swap_places(places[neighbour], order.starts[degrees[neighbour]--]++);
    }
  }
}

}  // namespace

std::uint64_t spared_level(const Scheme& attack, Sampling sampling, double p, NodeId nodes) {
  if (attack.kind == SchemeKind::kRandom) return spared_level(sampling, p, nodes);
  const std::uint64_t spared = spared_level(Sampling::kExact, p, nodes);
  if (attack.kind == SchemeKind::kRanked && nodes - spared > attack.listed.size()) {
    throw Error(
        fmt::format("--attack {} lists {} nodes, but at p = {} it takes {} of the {}; list more "
                    "nodes, or keep p at or above {:.6g}",
                    attack.name, attack.listed.size(), p, nodes - spared, nodes,
                    1 - highest_fraction(attack, nodes)));
  }
  return spared;
}

FailureRanks failure_ranks(const Scheme& attack, const Graph& graph, std::uint64_t links,
                           Stream stream) {
  if (attack.kind == SchemeKind::kRandom) return {};
  if (attack.kind == SchemeKind::kAdaptiveDegree) {
    const auto present = link_prefix(graph, links);
    return [csr = build_csr(graph.nodes, present),
            order = ScoreOrder(count_degrees(graph.nodes, present)),
            stream](std::uint64_t realization, std::span<std::uint32_t> ranks) {
      rank_adaptively(csr, order, tie_breaker(stream, realization), ranks);
    };
  }
  return
      [order = ScoreOrder(scores_of(attack, graph, links)), breaks_ties = attack.score != nullptr,
       stream](std::uint64_t realization, std::span<std::uint32_t> ranks) {
        rank_with_ties(order, breaks_ties, tie_breaker(stream, realization), ranks);
      };
}

OrderOn<FailureOrder> attack_order(const Scheme& scheme, const Point& point,
                                   const Needs& /*needs*/) {
  if (scheme.kind == SchemeKind::kRandom) return {};
  return [&scheme, point](const Graph& graph, Stream stream) {
    FailureOrder order{failure_ranks(scheme, graph, point.links, stream)};
    if (scheme.kind != SchemeKind::kAdaptiveDegree) {
      ScoreOrder scored(scores_of(scheme, graph, point.links));
      order.nodes = std::move(scored.nodes);
      if (scheme.score != nullptr) order.tie_starts = std::move(scored.starts);
    }
    return std::make_shared<const FailureOrder>(std::move(order));
  };
}

std::vector<double> spared_chances(const Scheme& attack, const Graph& graph, std::uint64_t links,
                                   std::uint64_t spared) {
  const std::vector<std::uint32_t> scores = scores_of(attack, graph, links);
  const ScoreOrder order(scores);
  std::vector<double> chances(scores.size());
  std::ranges::transform(scores, chances.begin(), [&](std::uint32_t score) {
    const double below = order.starts[score];
    return std::clamp((static_cast<double>(spared) - below) / (order.starts[score + 1] - below),
                      0.0, 1.0);
  });
  return chances;
}

}  // namespace kperc
