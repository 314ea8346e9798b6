// A seeded property: a list is read whole in any order, or refused with a remedy that reads it
// whole.
#include <gtest/gtest.h>

#include <algorithm>
#include <random>
#include <set>

#include "src/io/text.hpp"
#include "tests/io/in_memory.hpp"

namespace kperc {
namespace {

using Pairs = std::vector<std::pair<std::int64_t, std::int64_t>>;

// Paths, rings, trees and sparse graphs, whose counts lie among their ids.
Pairs small_graph(std::mt19937_64& random, int shape) {
  const auto nodes = static_cast<std::int64_t>(4 + random() % 10);
  const auto below = [&](std::int64_t bound) {
    return static_cast<std::int64_t>(random() % bound);
  };
  std::set<Pairs::value_type> links;
  for (std::int64_t node = 1; node < nodes && shape < 3; ++node)
    links.emplace(shape < 2 ? node - 1 : below(node), node);
  if (shape == 1) links.emplace(0, nodes - 1);
  for (const std::int64_t count = nodes - 1 + below(3); shape == 3 && std::ssize(links) < count;) {
    const std::int64_t high = 1 + below(nodes - 1);
    links.emplace(below(high), high);
  }
  const std::int64_t first = below(2);
  const std::int64_t turned = below(3);
  Pairs pairs;
  for (auto [u, v] : links) {
    if (turned == 1 || (turned == 2 && below(2) == 0)) std::swap(u, v);
    pairs.emplace_back(first + u, first + v);
  }
  if (below(2) == 0) std::ranges::reverse(pairs);
  return pairs;
}

// With the plain reading that a refusal offers, if there is one.
Network read_or_remedied(const std::string& text, int& refusals) {
  try {
    return network_in(text);
  } catch (const Error& error) {
    ++refusals;
    const bool by_columns = contains(error.what(), "--columns 1,2 for");
    EXPECT_TRUE(by_columns || contains(error.what(), "--graph-format edgelist for"))
        << error.what();
    return network_in(
        text, by_columns ? ReadOptions{.columns = "1,2"} : ReadOptions{.format = "edgelist"});
  }
}

TEST(PlainLists, AreReadWholeWhicheverRowComesFirst) {
  std::mt19937_64 random(26);
  int files = 0;
  int refusals = 0;
  for (int trial = 0; trial < 120; ++trial) {
    Pairs pairs = small_graph(random, trial % 4);
    const Network whole = make_network({pairs});
    for (std::size_t first = 0; first < pairs.size(); ++first, ++files) {
      Pairs rows = pairs;
      std::rotate(rows.begin(), rows.begin() + static_cast<std::ptrdiff_t>(first),
                  rows.begin() + static_cast<std::ptrdiff_t>(first) + 1);
      if (trial % 3 == 0) std::shuffle(rows.begin() + 1, rows.end(), random);
      std::string text;
      for (const auto& [u, v] : rows) {
        text += std::to_string(u) + ' ' + std::to_string(v);
        text += trial % 5 == 0 ? ' ' + std::to_string(1 + random() % 5) + '\n' : "\n";
      }
      ASSERT_TRUE(are_same_network(read_or_remedied(text, refusals), whole)) << text;
    }
  }
  EXPECT_GT(refusals, 0);
  EXPECT_LT(20 * refusals, files);
}

TEST(PlainLists, ALongOneIsSortedAlikeOnAnyThreads) {
  std::mt19937_64 random(31);
  EdgeList edges;
  while (edges.links.size() < 1'100'000) {
    // Most links repeat, and node 0 is a hub.
    const auto u = static_cast<std::int64_t>(random() % 3 == 0 ? 0 : random() % 5000);
    edges.links.emplace_back(u + 1 + random() % 3, u);
  }
  const Network network = make_network(edges);
  const auto order = [](Link link) { return std::pair(link.u, link.v); };
  EXPECT_TRUE(std::ranges::is_sorted(network.graph.links, {}, order));
  EXPECT_EQ(network.graph.links.size(), 15'000U);
  EXPECT_TRUE(are_same_network(make_network(edges, {.threads = 2}), network));
}

}  // namespace
}  // namespace kperc
