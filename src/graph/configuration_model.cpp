// Random simple graphs with given degrees: pair the stubs, then switch loops and repeats away.
#include <algorithm>
#include <array>
#include <functional>
#include <numeric>
#include <utility>

#include "src/graph/generators.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

using DegreeSpan = std::span<const std::uint32_t>;

// Tries for each link, first at repairing and then at mixing, and as many again for tiny graphs.
constexpr std::uint64_t kSwitchesPerLink = 20;
constexpr std::uint64_t kLeastSwitches = 1000;

std::uint64_t switch_budget(std::size_t links) { return kSwitchesPerLink * links + kLeastSwitches; }

// Stubs 2i and 2i + 1 are the ends of link i.
std::span<NodeId> stubs_of(std::vector<Link>& links) {
  return {reinterpret_cast<NodeId*>(links.data()), 2 * links.size()};
}

std::uint32_t count_stubs(const std::vector<Link>& links) {
  return static_cast<std::uint32_t>(2 * links.size());
}

// A uniform pairing, with its loops and repeats.
std::vector<Link> pair_stubs(DegreeSpan degrees, std::size_t count, RandomSequence& random) {
  std::vector<Link> links = reserve_scattered(count);
  links.resize(count);
  auto next = stubs_of(links).begin();
  for (NodeId node = 0; node < degrees.size(); ++node)
    next = std::fill_n(next, degrees[node], node);
  random.swap_onwards(stubs_of(links), 1, 2, count);
  return links;
}

// Moves the loops and repeats out of `links`, and the rest into `present`, lower end first.
std::vector<Link> take_defects(std::vector<Link>& links, LinkSet& present) {
  constexpr std::size_t kAhead = 32;
  std::array<LinkSet::Place, kAhead> places;
  std::vector<Link> defects;
  std::size_t kept = 0;
  const std::span all(links);
  for (std::size_t index = 0; index < all.size() + kAhead; ++index) {
    LinkSet::Place& place = places[index % kAhead];
    if (index >= kAhead) {
      const Link link = all[index - kAhead];
      if (link.u == link.v || present.contains(place)) [[unlikely]] {
        defects.push_back(Link{link});
      } else {
        present.add(place);
        all[kept++] = link;
      }
    }
    if (index >= all.size()) continue;
    all[index] = link_between(all[index].u, all[index].v);
    present.prefetch(place = present.place_of(all[index]));
  }
  links.resize(kept);
  return defects;
}

// A defect's busier end takes over a random stub of a sound link. The two ends left over form a
// link or a new defect, so defects drift from hubs to nodes with room. False if the budget runs
// out.
bool repair(std::vector<Link>& links, DegreeSpan degrees, RandomSequence& random) {
  std::uint64_t budget = switch_budget(links.size());
  LinkSet present(degrees.size(), links.size());
  for (Link defect : take_defects(links, present)) {
    while (!present.insert(defect)) {
      if (budget-- == 0 || links.empty()) return false;
      auto [busier, other] = defect;
      if (degrees[busier] < degrees[other]) std::swap(busier, other);
      const std::uint32_t taken = random.below(count_stubs(links));
      const Link replacement = link_between(busier, stubs_of(links)[taken]);
      if (!present.admits(replacement)) continue;
      defect = link_between(other, stubs_of(links)[taken ^ 1U]);
      present.erase(present.place_of(std::exchange(links[taken / 2], replacement)));
      present.insert(replacement);
    }
    links.push_back(defect);
  }
  return true;
}

// Havel-Hakimi: the node with the most free stubs links to those with the next most.
std::vector<Link> realize_greedily(DegreeSpan degrees) {
  std::vector<NodeId> order(degrees.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](NodeId a, NodeId b) { return degrees[a] > degrees[b]; });
  std::vector<std::uint32_t> free(order.size());
  std::transform(order.begin(), order.end(), free.begin(), [&](NodeId v) { return degrees[v]; });

  std::vector<Link> links;
  for (auto head = free.begin(); head != free.end() && *head > 0; ++head) {
    const auto link_to = [&](auto first, auto last) {
      for (; first != last; ++first) {
        --*first;
        links.push_back(link_between(order[head - free.begin()], order[first - free.begin()]));
      }
    };
    // Among equals the last ones are taken, which keeps `free` sorted.
    const auto [ties, ties_end] =
        std::equal_range(head + 1, free.end(), head[*head], std::greater());
    const auto from_ties = *head - (ties - (head + 1));
    link_to(head + 1, ties);
    link_to(ties_end - from_ties, ties_end);
  }
  return links;
}

// A double switch, as the links stood when it was planned.
struct Switch {
  std::array<Link, 2> before;
  std::array<Link, 2> after;
  std::array<LinkSet::Place, 2> from;
  std::array<LinkSet::Place, 2> to;
};

// Joins the stubs a and b, and their partners. Directed links swap their targets instead.
template <bool kDirected>
[[gnu::always_inline]] inline void plan_switch(std::span<const NodeId> stubs, std::uint32_t a,
                                               std::uint32_t b, const LinkSet& present,
                                               Switch& plan) {
  plan.before = {{{stubs[a & ~1U], stubs[a | 1U]}, {stubs[b & ~1U], stubs[b | 1U]}}};
  if constexpr (kDirected) {
    plan.after = {{{plan.before[0].u, plan.before[1].v}, {plan.before[1].u, plan.before[0].v}}};
  } else {
    plan.after = {link_between(stubs[a], stubs[b]), link_between(stubs[a ^ 1U], stubs[b ^ 1U])};
  }
  for (const int side : {0, 1}) {
    present.prefetch(plan.from[side] = present.place_of(plan.before[side]));
    present.prefetch(plan.to[side] = present.place_of(plan.after[side]));
  }
}

// Double switches, whose stationary law is uniform over the simple graphs with these degrees. The
// draws do not depend on the links, so each switch's links are fetched well before it is planned,
// and its buckets well before it is made.
template <bool kDirected = false>
void mix(NodeId nodes, std::vector<Link>& links, RandomSequence& random) {
  constexpr std::size_t kAhead = 8;
  LinkSet present(nodes, links.size());
  for (const Link link : links) present.add(present.place_of(link));
  const std::span<const NodeId> stubs = stubs_of(links);
  std::array<Link, 1024> drawn;
  std::array<Switch, kAhead> plans;
  std::uint64_t budget = switch_budget(links.size()) - (kDirected ? kLeastSwitches : 0);
  while (budget > 0) {
    const std::size_t count = std::min<std::uint64_t>(budget, drawn.size());
    random.fill_below(count_stubs(links), std::span(drawn).first(count));
    budget -= count;
    for (std::size_t at = 0; at < count + kAhead; ++at) {
      Switch& plan = plans[at % kAhead];
      if (at >= kAhead) {
        const auto [a, b] = drawn[at - kAhead];
        if (links[a / 2] != plan.before[0] || links[b / 2] != plan.before[1]) [[unlikely]] {
          plan_switch<kDirected>(stubs, a, b, present, plan);
        }
        if (plan.after[0].u != plan.after[0].v && plan.after[1].u != plan.after[1].v &&
            !present.contains(plan.to[0]) && !present.contains(plan.to[1])) {
          for (const LinkSet::Place place : plan.from) present.erase(place);
          for (const LinkSet::Place place : plan.to) present.add(place);
          links[a / 2] = plan.after[0];
          links[b / 2] = plan.after[1];
        }
      }
      if (at + kAhead < count) {
        __builtin_prefetch(&stubs[drawn[at + kAhead].u], 1);
        __builtin_prefetch(&stubs[drawn[at + kAhead].v], 1);
      }
      if (at < count) plan_switch<kDirected>(stubs, drawn[at].u, drawn[at].v, present, plan);
    }
  }
}

std::vector<Link> complement_of(NodeId nodes, const std::vector<Link>& links) {
  LinkSet excluded(nodes, links.size());
  for (const Link& link : links) excluded.insert(link);
  std::vector<Link> absent;
  absent.reserve(pairs_among(nodes) - links.size());
  excluded.for_each_absent(nodes, [&](Link link) { absent.push_back(link); });
  return absent;
}

std::vector<Link> realize(DegreeSpan degrees, std::size_t count, Stream stream,
                          const std::atomic<bool>* stop) {
  RandomSequence pairing(stream, Purpose::kLinks, stop);
  RandomSequence rewiring(stream, Purpose::kRewiring, stop);
  std::vector<Link> links = pair_stubs(degrees, count, pairing);
  if (repair(links, degrees, rewiring)) return links;
  // Degrees at the edge of the possible leave too few ways to repair.
  links = {};
  links = realize_greedily(degrees);
  mix(degrees.size(), links, rewiring);
  return links;
}

}  // namespace

Graph configuration_model(DegreeSpan degrees, Stream stream, const std::atomic<bool>* stop) {
  const auto nodes = static_cast<NodeId>(degrees.size());
  const std::uint64_t links = std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0}) / 2;
  const std::uint64_t gaps = pairs_among(nodes) - links;
  if (links <= gaps) return {nodes, realize(degrees, links, stream, stop)};

  // A dense graph is the complement of a sparse one.
  std::vector<std::uint32_t> missing(nodes);
  for (NodeId node = 0; node < nodes; ++node) missing[node] = nodes - 1 - degrees[node];
  return {nodes, complement_of(nodes, realize(missing, gaps, stream, stop))};
}

void rewire(Graph& graph, Stream stream, const std::atomic<bool>* stop) {
  if (graph.links.size() < 2) return;
  RandomSequence random(stream, Purpose::kNullModel, stop);
  if (graph.links.size() <= pairs_among(graph.nodes) / 2)
    return mix(graph.nodes, graph.links, random);
  // Nearly every switch would be refused in a dense graph, but not in its complement.
  graph.links = complement_of(graph.nodes, graph.links);
  if (graph.links.size() >= 2) mix(graph.nodes, graph.links, random);
  graph.links = complement_of(graph.nodes, graph.links);
}

void rewire_directed(Graph& graph, Stream stream, const std::atomic<bool>* stop) {
  RandomSequence random(stream, Purpose::kNullModel, stop);
  if (graph.links.size() >= 2) mix<true>(graph.nodes, graph.links, random);
}

void dilute(Graph& graph, std::uint64_t links, Stream stream, const std::atomic<bool>* stop,
            Purpose purpose) {
  RandomSequence(stream, purpose, stop).shuffle(std::span(graph.links), links);
  if (links == graph.links.size()) return;
  graph.links.resize(links);
  graph.links.shrink_to_fit();
}

}  // namespace kperc
