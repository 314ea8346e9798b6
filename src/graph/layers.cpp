#include "src/graph/layers.hpp"

#include <utility>
#include <vector>

#include "src/graph/generators.hpp"
#include "src/graph/link_set.hpp"
#include "src/graph/random_sequence.hpp"
#include "src/io/layered_link.hpp"

namespace kperc {

Stream layer_stream(Stream stream, std::uint32_t layer) {
  if (layer == 0) return stream;
  const RandomBlock block = random_block(stream, Purpose::kLayerSeeds, layer, 0, 0);
  return {std::uint64_t{block.word[1]} << 32 | block.word[0], stream.instance};
}

Graph join_layers(std::span<const Graph> layers, bool directed) {
  std::vector<std::uint32_t> unfinished;
  std::size_t links = 0;
  for (std::uint32_t layer = 0; layer < layers.size(); ++layer) {
    if (!layers[layer].links.empty()) unfinished.push_back(layer);
    links += layers[layer].links.size();
  }
  Graph whole{.nodes = layers[0].nodes,
              .links = reserve_scattered(links),
              .layers = static_cast<std::uint32_t>(layers.size()) * (directed ? 2 : 1),
              .directed = directed};
  whole.link_layers.reserve(links);
  for (std::size_t at = 0; !unfinished.empty();) {
    std::size_t shortest = links;
    for (const std::uint32_t layer : unfinished)
      shortest = std::min(shortest, layers[layer].links.size());
    for (; at < shortest; ++at) {
      for (const std::uint32_t layer : unfinished)
        append_link(whole, {layers[layer].links[at], layer});
    }
    std::erase_if(unfinished,
                  [&](std::uint32_t layer) { return layers[layer].links.size() == at; });
  }
  return whole;
}

void rewire_layers(Graph& graph, Stream stream, const std::atomic<bool>* stop) {
  if (graph.layers == 1) return rewire(graph, stream, stop);
  std::vector<Graph> layers(graph.layers / (graph.directed ? 2 : 1), Graph{graph.nodes});
  for (std::size_t at = 0; at < graph.links.size(); ++at) {
    const auto [link, layer] = layered_link(graph, at);
    layers[layer].links.push_back(link);
  }
  for (std::uint32_t layer = 0; layer < layers.size(); ++layer) {
    if (graph.directed) {
      rewire_directed(layers[layer], layer_stream(stream, layer), stop);
    } else {
      rewire(layers[layer], layer_stream(stream, layer), stop);
    }
  }
  graph = join_layers(layers, graph.directed);
}

void thin_layers(Graph& graph, std::uint64_t links, Stream stream, const std::atomic<bool>* stop) {
  dilute(graph, links, stream, stop, Purpose::kLinkFailure);
  if (graph.link_layers.empty()) return;
  // The same draws give the same shuffle.
  RandomSequence(stream, Purpose::kLinkFailure, stop).shuffle(std::span(graph.link_layers), links);
  graph.link_layers.resize(links);
}

}  // namespace kperc
