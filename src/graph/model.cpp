#include "src/graph/model.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/portable_math.hpp"

namespace kperc {
namespace {

double top_mean_degree(const NetworkSpec& spec) {
  const std::vector<double> values = is_thinned(spec)
                                         ? mean_degrees_of({.c = spec.c, .degree = spec.degree})
                                         : mean_degrees_of(spec);
  if (values.empty()) throw UsageError("generating this graph needs -c");
  return std::ranges::max(values);
}

}  // namespace

std::span<const GraphModel* const> graph_models() {
#define KPERC_LIST_MODEL(model) &(model),
  static constexpr const GraphModel* kModels[] = {KPERC_GRAPH_MODELS(KPERC_LIST_MODEL)};
#undef KPERC_LIST_MODEL
  return kModels;
}

double LatticeShape::nodes_at(double side) const {
  return cell_nodes * side * side * (dimensions == 3 ? side : 1);
}

NodeId LatticeShape::side_within(NodeId nodes) const {
  NodeId side = 0;
  while (nodes_at(side + 1) <= nodes) ++side;
  return side;
}

bool takes_option(const GraphModel& model, std::string_view option) {
  return fmt::format(" {} {} ", model.required, model.optional).find(fmt::format(" {} ", option)) !=
         std::string::npos;
}

void require_room(NodeId nodes, double links) {
  if (links > static_cast<double>(kMaxLinks)) {
    throw UsageError(fmt::format("{} nodes with {:.0f} links are too big: the limit is {} links",
                                 nodes, links, kMaxLinks));
  }
  // Asking the system for its free memory takes longer than generating a small graph.
  constexpr double kTriflingBytes = 4 << 20;
  const double bytes = generator_bytes(nodes, static_cast<std::uint64_t>(links));
  if (bytes < kTriflingBytes) return;
  require_host_memory(bytes, fmt::format("generating {} nodes and {:.0f} links", nodes, links));
}

void require_degree_fits(std::string_view option, double degree, NodeId nodes) {
  if (degree <= nodes - 1) return;
  throw UsageError(fmt::format(
      "{} {} is impossible at -N {}: it needs more links than there are pairs, as a node has at "
      "most {} neighbours",
      option, degree, nodes, nodes - 1));
}

void require_even_sum(std::uint32_t degree, NodeId nodes) {
  if (degree % 2 == 0 || nodes % 2 == 0) return;
  throw UsageError(
      fmt::format("{} nodes of degree {} have an odd degree sum, but every link has two ends; make "
                  "-N or the degree even",
                  nodes, degree));
}

std::uint64_t links_at(double c, NodeId nodes) { return round_share(c / 2, nodes); }

double checked_top_c(const NetworkSpec& spec, NodeId nodes) {
  const double c = top_mean_degree(spec);
  require_degree_fits("-c", c, nodes);
  return c;
}

std::uint64_t top_links(const GraphDraw& draw) {
  return links_at(top_mean_degree(draw.spec) * (draw.spec.directed ? 2 : 1), draw.nodes);
}

Graph graph_with_degrees(std::span<const std::uint32_t> degrees, const GraphDraw& draw) {
  // A heavy tail can draw far more links than its mean.
  require_room(draw.nodes, degree_sum(tally_degrees(degrees)) / 2);
  return configuration_model(degrees, draw.stream, draw.stop);
}

}  // namespace kperc
