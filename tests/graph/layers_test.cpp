#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "src/graph/fingerprint.hpp"
#include "src/graph/source.hpp"
#include "src/io/layered_link.hpp"
#include "tests/options/settings_of.hpp"

namespace kperc {
namespace {

constexpr NodeId kLayerNodes = 64;

GraphSource layered_source(Parameters parameters) {
  parameters.nodes = {kLayerNodes};
  return source_of(settings_of("info", parameters));
}

Graph layered_graph(const Parameters& parameters, std::uint32_t instance = 1) {
  return *layered_source(parameters).graph(kLayerNodes, instance);
}

std::vector<Link> links_in_layer(const Graph& graph, std::uint32_t layer) {
  std::vector<Link> links;
  for (std::size_t at = 0; at < graph.links.size(); ++at) {
    if (layered_link(graph, at).layer == layer) links.push_back(layered_link(graph, at).link);
  }
  return links;
}

using LinkInLayers = std::tuple<NodeId, NodeId, int, int>;

// It checks that none repeats.
std::set<LinkInLayers> set_of_links(const Graph& graph) {
  std::set<LinkInLayers> links;
  for (std::size_t at = 0; at < graph.links.size(); ++at) {
    const auto [u, v] = graph.links[at];
    EXPECT_LT(u, v);
    EXPECT_TRUE(links.emplace(u, v, graph.link_layers[at].of_u, graph.link_layers[at].of_v).second);
  }
  return links;
}

std::map<std::pair<NodeId, int>, int> degrees_by_layer(const Graph& graph) {
  std::map<std::pair<NodeId, int>, int> degrees;
  for (const auto& [u, v, of_u, of_v] : set_of_links(graph)) {
    ++degrees[{u, of_u}];
    ++degrees[{v, of_v}];
  }
  return degrees;
}

TEST(Layers, TheFirstIsThePlainGraphAndTheOthersAreNew) {
  for (Parameters model : std::vector<Parameters>{{.model = "er", .c = {3}},
                                                  {.model = "er", .c = {3}, .directed = true},
                                                  {.model = "rr", .degree = 3},
                                                  {.model = "sf", .gamma = 2.5, .kmin = 2}}) {
    const Graph plain = layered_graph(model);
    const Graph next = layered_graph(model, 2);
    model.layers = 3;
    const Graph layered = layered_graph(model);
    EXPECT_EQ(layered.layers, model.directed ? 6U : 3U);
    EXPECT_EQ(links_in_layer(layered, 0), links_in_layer(plain, 0));
    EXPECT_NE(links_in_layer(layered, 1), links_in_layer(layered, 0));
    EXPECT_NE(links_in_layer(layered, 1), links_in_layer(layered, 2));
    EXPECT_NE(links_in_layer(layered, 1), links_in_layer(next, 0));
    EXPECT_DOUBLE_EQ(layered_source(model).densities(kLayerNodes)[0].c,
                     2.0 * layered_graph(model, 0).links.size() / kLayerNodes / layered.layers);
  }
}

TEST(Layers, APointAloneIsAPrefixOfTheSweep) {
  for (const Parameters& sweep : std::vector<Parameters>{
           {.model = "er", .c = {2.3, 63}, .layers = 3},
           {.model = "er", .c = {2.3, 63}, .layers = 2, .directed = true},
           {.model = "sf", .rho = {0.3, 1}, .gamma = 2.5, .kmin = 2, .layers = 2},
           {.model = "square", .rho = {0.3, 1}, .layers = 2}}) {
    Parameters alone = sweep;
    (alone.c.empty() ? alone.rho : alone.c).pop_back();
    Graph whole = layered_graph(sweep);
    const std::vector<Density> densities = layered_source(sweep).densities(kLayerNodes, 1);
    EXPECT_EQ(set_of_links(whole).size(), densities[1].links);
    whole.links.resize(densities[0].links);
    EXPECT_EQ(set_of_links(whole), set_of_links(layered_graph(alone)));
  }
}

TEST(Layers, ThinningKeepsEachLinkInItsLayerAndRewiringEachDegree) {
  for (const bool directed : {false, true}) {
    Parameters model{.model = "er", .c = {4}, .layers = 2, .directed = directed};
    const Graph whole = layered_graph(model);
    model.rewire = true;
    const Graph rewired = layered_graph(model);
    EXPECT_EQ(degrees_by_layer(rewired), degrees_by_layer(whole));
    EXPECT_NE(set_of_links(rewired), set_of_links(whole));
    model.rho = {0.5};
    const Graph thinned = layered_graph(model);
    EXPECT_EQ(2 * thinned.links.size(), whole.links.size());
    EXPECT_TRUE(std::ranges::includes(set_of_links(rewired), set_of_links(thinned)));
  }
}

// Users' results and checkpoints depend on these: never update them to follow the code.
TEST(Layers, GraphsAndFingerprintsNeverChange) {
  const Parameters layers{.model = "er", .c = {3}, .layers = 2};
  const Parameters directed{.model = "er", .c = {3}, .rewire = true, .directed = true};
  EXPECT_EQ(fingerprint_of(layered_graph(layers)), 1798609161956617646U);
  EXPECT_EQ(fingerprint_of(layered_graph(directed)), 7393428035494223922U);
  EXPECT_EQ(layered_source(layers).fingerprint(), 8410115502475923189U);
  EXPECT_EQ(layered_source(directed).fingerprint(), 12007758937822559148U);
}

}  // namespace
}  // namespace kperc
