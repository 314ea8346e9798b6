#include "src/graph/schemes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "kperc/error.hpp"
#include "src/graph/fingerprint.hpp"
#include "src/graph/order.hpp"
#include "src/graph/portable_math.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/graph/source.hpp"

namespace kperc {
namespace {

bool is_listed(const Scheme& scheme) {
  return scheme.kind == SchemeKind::kRanked || scheme.kind == SchemeKind::kFixed;
}

// The highest score comes first, and equal scores keep the order of a seeded shuffle.
std::vector<std::uint32_t> rank_by_score(std::vector<std::uint32_t> scores,
                                         RandomSequence& random) {
  std::vector<NodeId> shuffled(scores.size());
  std::iota(shuffled.begin(), shuffled.end(), 0);
  random.shuffle(std::span(shuffled), shuffled.size());

  std::vector<std::uint32_t> next_rank(*std::max_element(scores.begin(), scores.end()) + 1);
  for (const std::uint32_t score : scores) ++next_rank[score];
  std::exclusive_scan(next_rank.rbegin(), next_rank.rend(), next_rank.rbegin(), 0U);
  for (const NodeId node : shuffled) scores[node] = next_rank[scores[node]]++;
  return scores;
}

}  // namespace

Scheme scheme_by(const NodeOrder& order) {
  return {.kind = SchemeKind::kOrdered, .name = std::string(order.name), .order = &order};
}

bool is_drawn(const Scheme& scheme) {
  return scheme.order != nullptr && scheme.order->scores == nullptr;
}

std::vector<double> reinforced_fractions(const Scheme& scheme, const std::vector<double>& q,
                                         NodeId nodes) {
  return scheme.kind == SchemeKind::kFixed ? std::vector{highest_fraction(scheme, nodes)} : q;
}

double highest_fraction(const Scheme& scheme, NodeId nodes) {
  return is_listed(scheme) ? static_cast<double>(scheme.listed.size()) / nodes : 1;
}

bool ranks_depend_on_links(const Scheme& scheme) { return scheme.order != nullptr; }

Point order_basis(const Scheme& scheme, const Point& point) {
  if (scheme.order != nullptr && scheme.order->follows_core)
    return {.k = point.k, .links = point.links, .share = point.share, .layer_ks = point.layer_ks};
  return {.links = ranks_depend_on_links(scheme) ? point.links : kAllLinks};
}

OrderOn<ReinforcementOrder> scheme_order(const Scheme& scheme, const Point& point,
                                         const Needs& needs) {
  if (scheme.kind == SchemeKind::kRandom) return {};
  return [&scheme, point, needs](const Graph& graph, Stream stream) {
    return std::make_shared<const ReinforcementOrder>(
        reinforcement_ranks(scheme, graph, point, needs, stream));
  };
}

std::vector<std::uint32_t> reinforcement_ranks(const Scheme& scheme, const Graph& graph,
                                               const Point& point, const Needs& needs,
                                               Stream stream) {
  if (scheme.kind == SchemeKind::kRandom) return {};
  if (is_listed(scheme)) {
    std::vector<std::uint32_t> ranks(graph.nodes, kNoNode);
    for (std::uint32_t rank = 0; rank < scheme.listed.size(); ++rank)
      ranks[scheme.listed[rank]] = rank;
    return ranks;
  }
  const NodeOrder& order = *scheme.order;
  RandomSequence random(stream, order.scheme_purpose);
  if (!is_drawn(scheme))
    return rank_by_score(order.scores(graph.nodes, link_prefix(graph, point.links)), random);
  std::vector<std::uint32_t> ranks(graph.nodes);
  order.prepare(graph, point, needs)(random, ranks);
  for (std::uint32_t& rank : ranks) rank = graph.nodes - 1 - rank;
  return ranks;
}

std::uint64_t fingerprint_of(const Scheme& scheme) {
  std::vector<NodeId> listed = scheme.listed;
  if (scheme.kind == SchemeKind::kFixed) std::sort(listed.begin(), listed.end());
  Fingerprint fingerprint;
  fingerprint.add(scheme.order != nullptr ? scheme.order->number
                                          : static_cast<std::uint64_t>(scheme.kind));
  for (const NodeId node : listed) fingerprint.add(node);
  return fingerprint.value();
}

NodeId budget_in_nodes(double budget, NodeId nodes) {
  if (budget > nodes) {
    throw UsageError(fmt::format("--budget {} is more than the graph's {} nodes", budget, nodes));
  }
  if (budget >= 1) return static_cast<NodeId>(budget);
  const auto count = static_cast<NodeId>(round_share(budget, nodes));
  if (count == 0 && budget > 0) {
    throw UsageError(fmt::format("--budget {} of {} nodes rounds to none", budget, nodes));
  }
  return count;
}

std::uint64_t reinforced_level(const Scheme& scheme, Sampling sampling, double q, NodeId nodes) {
  if (scheme.kind == SchemeKind::kRandom && sampling == Sampling::kBernoulli) {
    return threshold_of(q);
  }
  const std::uint64_t count = round_share(q, nodes);
  if (is_listed(scheme) && count > scheme.listed.size()) {
    throw Error(fmt::format(
        "{} lists {} nodes, but q = {} reinforces {} of the {}; list more nodes, or keep q at or "
        "below {:.6g}",
        scheme.name, scheme.listed.size(), q, count, nodes, highest_fraction(scheme, nodes)));
  }
  return count;
}

std::uint64_t spared_level(Sampling sampling, double p, NodeId nodes) {
  return sampling == Sampling::kBernoulli ? threshold_of(p) : nodes - round_share(1 - p, nodes);
}

}  // namespace kperc
