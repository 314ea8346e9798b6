// Random simple graphs with given degrees: pair the stubs, then switch loops and repeats away.
#include <algorithm>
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
NodeId& stub(std::vector<Link>& links, std::size_t index) {
  Link& link = links[index / 2];
  return *(index % 2 == 0 ? &link.u : &link.v);
}

std::uint32_t count_stubs(const std::vector<Link>& links) {
  return static_cast<std::uint32_t>(2 * links.size());
}

// A uniform pairing, with its loops and repeats.
std::vector<Link> pair_stubs(DegreeSpan degrees, std::size_t count, RandomSequence& random) {
  std::vector<Link> links = reserve_scattered(count);
  links.resize(count);
  std::uint32_t filled = 0;
  for (NodeId node = 0; node < degrees.size(); ++node) {
    for (std::uint32_t copy = 0; copy < degrees[node]; ++copy) stub(links, filled++) = node;
  }
  for (std::uint32_t first = 0; first < filled; first += 2) {
    std::swap(stub(links, first + 1), stub(links, first + 1 + random.below(filled - first - 1)));
    Link& link = links[first / 2];
    link = link_between(link.u, link.v);
  }
  return links;
}

// Moves the loops and repeats out of `links`, and the rest into `present`.
std::vector<Link> take_defects(std::vector<Link>& links, LinkSet& present) {
  constexpr std::size_t kAhead = 16;
  std::vector<Link> defects;
  std::size_t kept = 0;
  for (std::size_t index = 0; index < links.size(); ++index) {
    if (index + kAhead < links.size()) present.prefetch(links[index + kAhead]);
    if (present.insert(links[index])) {
      links[kept++] = links[index];
    } else {
      defects.push_back(links[index]);
    }
  }
  links.resize(kept);
  return defects;
}

// A defect's busier end takes over a random stub of a sound link. The two ends left over form a
// link or a new defect, so defects drift from hubs to nodes with room. False if the budget runs
// out.
bool repair(std::vector<Link>& links, DegreeSpan degrees, RandomSequence& random) {
  std::uint64_t budget = switch_budget(links.size());
  LinkSet present(links.size());
  for (Link defect : take_defects(links, present)) {
    while (!present.insert(defect)) {
      if (budget-- == 0 || links.empty()) return false;
      auto [busier, other] = defect;
      if (degrees[busier] < degrees[other]) std::swap(busier, other);
      const std::uint32_t taken = random.below(count_stubs(links));
      const Link replacement = link_between(busier, stub(links, taken));
      if (!present.admits(replacement)) continue;
      defect = link_between(other, stub(links, taken ^ 1U));
      present.erase(std::exchange(links[taken / 2], replacement));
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

// Double switches, whose stationary law is uniform over the simple graphs with these degrees.
void mix(std::vector<Link>& links, RandomSequence& random) {
  LinkSet present(links.size());
  for (const Link& link : links) present.insert(link);
  for (std::uint64_t budget = switch_budget(links.size()); budget > 0; --budget) {
    const std::uint32_t a = random.below(count_stubs(links));
    const std::uint32_t b = random.below(count_stubs(links));
    const Link first = link_between(stub(links, a), stub(links, b));
    const Link second = link_between(stub(links, a ^ 1U), stub(links, b ^ 1U));
    if (!present.admits(first) || !present.admits(second)) continue;
    present.erase(std::exchange(links[a / 2], first));
    present.erase(std::exchange(links[b / 2], second));
    present.insert(first);
    present.insert(second);
  }
}

std::vector<Link> complement_of(NodeId nodes, const std::vector<Link>& links) {
  LinkSet excluded(links.size());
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
  mix(links, rewiring);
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
  if (graph.links.size() <= pairs_among(graph.nodes) / 2) return mix(graph.links, random);
  // Nearly every switch would be refused in a dense graph, but not in its complement.
  graph.links = complement_of(graph.nodes, graph.links);
  if (graph.links.size() >= 2) mix(graph.links, random);
  graph.links = complement_of(graph.nodes, graph.links);
}

void dilute(Graph& graph, std::uint64_t links, Stream stream, const std::atomic<bool>* stop,
            Purpose purpose) {
  RandomSequence(stream, purpose, stop).shuffle(std::span(graph.links), links);
  graph.links.resize(links);
  graph.links.shrink_to_fit();
}

}  // namespace kperc
