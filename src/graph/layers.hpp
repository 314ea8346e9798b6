// Graphs of several layers, made and changed layer by layer. Each function serves one layer too.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>

#include "kernels/model/stream.hpp"
#include "src/base/graph.hpp"

namespace kperc {

// Layer 0 has the stream itself, and each other layer a seed drawn from it.
Stream layer_stream(Stream stream, std::uint32_t layer);

// Takes a link from each layer in turn, so that a prefix of the whole is one of each layer. If
// `directed`, each given link runs from u to v.
Graph join_layers(std::span<const Graph> layers, bool directed);

// Each node keeps its degree in each layer and direction.
void rewire_layers(Graph& graph, Stream stream, const std::atomic<bool>* stop);

// Keeps `links` links, chosen uniformly among those of all the layers; fewer give a prefix.
void thin_layers(Graph& graph, std::uint64_t links, Stream stream, const std::atomic<bool>* stop);

}  // namespace kperc
