#include "src/graph/attacks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/graph/order.hpp"
#include "src/graph/score_order.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

std::vector<std::uint32_t> scores_of(const Scheme& attack, const Graph& graph,
                                     std::uint64_t links) {
  if (attack.order != nullptr) return attack.order->scores(graph.nodes, link_prefix(graph, links));
  std::vector<std::uint32_t> scores(graph.nodes);
  auto score = static_cast<std::uint32_t>(attack.listed.size());
  for (const NodeId node : attack.listed) scores[node] = score--;
  return scores;
}

// A realization's words come from a seed of its own, which is drawn from the stream.
RandomSequence words_of_attack(Stream stream, Purpose purpose, std::uint64_t realization) {
  const RandomBlock key =
      random_block(stream, purpose, static_cast<std::uint32_t>(realization), realization >> 32, 1);
  return {{std::uint64_t{key.word[1]} << 32 | key.word[0], stream.instance}, purpose};
}

void rank_with_ties(std::vector<NodeId> nodes, std::span<const std::uint32_t> starts,
                    RandomSequence& random, std::span<std::uint32_t> ranks) {
  for (std::size_t score = 0; score + 1 < starts.size(); ++score) {
    const std::span tied =
        std::span(nodes).subspan(starts[score], starts[score + 1] - starts[score]);
    if (tied.size() > 1) random.shuffle(tied, tied.size() - 1);
  }
  for (NodeId rank = 0; rank < nodes.size(); ++rank) ranks[nodes[rank]] = rank;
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

FailureOrder failure_order_of(const Scheme& attack, const Graph& graph, const Point& point,
                              const Needs& needs, Stream stream) {
  FailureOrder order;
  if (attack.kind == SchemeKind::kRandom) return order;
  DrawRanks draw;
  if (is_drawn(attack)) {
    draw = attack.order->prepare(graph, point, needs);
  } else {
    ScoreOrder scored(scores_of(attack, graph, point.links));
    order.nodes = std::move(scored.nodes);
    if (attack.order != nullptr) order.tie_starts = std::move(scored.starts);
    draw = std::bind_front(rank_with_ties, order.nodes, order.tie_starts);
  }
  const Purpose purpose =
      attack.order != nullptr ? attack.order->attack_purpose : Purpose::kAttackTies;
  order.ranks = [draw = std::move(draw), stream, purpose](std::uint64_t realization,
                                                          std::span<std::uint32_t> ranks) {
    RandomSequence random = words_of_attack(stream, purpose, realization);
    draw(random, ranks);
  };
  return order;
}

OrderOn<FailureOrder> attack_order(const Scheme& scheme, const Point& point, const Needs& needs) {
  if (scheme.kind == SchemeKind::kRandom) return {};
  return [&scheme, point, needs](const Graph& graph, Stream stream) {
    return std::make_shared<const FailureOrder>(
        failure_order_of(scheme, graph, point, needs, stream));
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
