#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "kernels/csr.hpp"
#include "src/graph/distinct_links.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/random_sequence.hpp"

namespace kperc {
namespace {

constexpr NodeId kSmallNodes = 6;

unsigned bit_of(Link link) { return 1U << (link.v * (link.v - 1) / 2 + link.u); }

std::vector<Link> links_in(unsigned bits) {
  std::vector<Link> links;
  for (NodeId v = 0; v < kSmallNodes; ++v) {
    for (NodeId u = 0; u < v; ++u) {
      if ((bits & bit_of({u, v})) != 0) links.push_back({u, v});
    }
  }
  return links;
}

// The second is dense, and so is rewired through its complement.
TEST(Rewiring, IsUniformOverEveryGraphWithTheDegrees) {
  for (const std::vector<std::uint32_t>& degrees :
       {std::vector{3U, 3U, 2U, 2U, 1U, 1U}, std::vector{4U, 4U, 3U, 3U, 2U, 2U}}) {
    std::map<unsigned, double> seen;
    for (unsigned bits = 0; bits < 1U << 15; ++bits) {
      if (count_degrees(kSmallNodes, links_in(bits)) == degrees) seen[bits] = 0;
    }
    ASSERT_GT(seen.size(), 10U);
    constexpr std::uint32_t kEach = 300;
    for (std::uint32_t instance = 0; instance < kEach * seen.size(); ++instance) {
      Graph graph{kSmallNodes, links_in(seen.begin()->first)};
      rewire(graph, {1, instance});
      unsigned bits = 0;
      for (const Link& link : graph.links) bits |= bit_of(link);
      ++seen.at(bits);
    }
    double chi_squared = 0;
    for (const auto& [bits, count] : seen) chi_squared += (count - kEach) * (count - kEach) / kEach;
    const auto freedom = static_cast<double>(seen.size() - 1);
    EXPECT_LT(chi_squared, freedom + 4 * std::sqrt(2 * freedom));
  }
}

// At 2^31 + 1 nodes half of all words are rejected.
TEST(DistinctLinks, AreTheFirstOnesDrawn) {
  for (const auto& [nodes, links] : {std::pair(3U, 3U),
                                     {40U, 190U},
                                     {3000U, 20000U},
                                     {(1U << 31) + 1, 999U},
                                     {1500000U, 70000U}}) {
    RandomSequence one_by_one({7}, Purpose::kLinks);
    std::set<std::pair<NodeId, NodeId>> present;
    std::vector<Link> expected;
    while (expected.size() < links) {
      const NodeId first = one_by_one.below(nodes);
      const Link link = link_between(first, one_by_one.below(nodes));
      if (link.u != link.v && present.emplace(link.u, link.v).second) expected.push_back(link);
    }
    RandomSequence at_once({7}, Purpose::kLinks);
    const NodeId bound = nodes;
    EXPECT_TRUE(distinct_links(bound, links,
                               [&](std::span<Link> pairs) { at_once.fill_below(bound, pairs); }) ==
                expected)
        << bound;
  }
}

}  // namespace
}  // namespace kperc
