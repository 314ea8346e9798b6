// Degree sequences for the configuration model.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/model/stream.hpp"
#include "src/base/graph.hpp"
#include "src/graph/network_spec.hpp"

namespace kperc {

// P(k) proportional to k^-gamma, from kmin to kmax.
struct PowerLaw {
  double gamma;
  std::uint32_t kmin;
  std::uint32_t kmax;
};

DegreeCounts tally_degrees(std::span<const std::uint32_t> degrees);

// The number of link ends, and their mean over the nodes.
double degree_sum(const DegreeCounts& counts);
double mean_degree(const DegreeCounts& counts);
double mean_degree(const PowerLaw& law);

// Whether a simple graph has these whole counts of degrees.
bool is_graphical(const DegreeCounts& counts);

// Whole counts for `nodes` nodes in a histogram's proportions, with an even degree sum. Counts that
// are whole and add up to `nodes` stay as they are. Throws if no simple graph has the result.
DegreeCounts apportion_degrees(const DegreeCounts& histogram, NodeId nodes);

// A degree for each node, from whole counts.
std::vector<std::uint32_t> list_degrees(const DegreeCounts& counts);

// Independent draws, drawn again while no simple graph has them. Throws if that keeps happening.
std::vector<std::uint32_t> draw_degrees(const PowerLaw& law, NodeId nodes, Stream stream,
                                        const std::atomic<bool>* stop = nullptr);

}  // namespace kperc
