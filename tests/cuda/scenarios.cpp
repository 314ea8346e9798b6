#include "tests/cuda/scenarios.hpp"

#include <algorithm>
#include <numeric>
#include <random>
#include <stdexcept>

#include "kernels/model/curves.hpp"

namespace kperc::test {
namespace {

// A ring whose nodes are each linked to two of four hubs.
Graph ring_with_hubs(NodeId ring) {
  Graph graph = path_graph(ring);
  graph.links.push_back({0, ring - 1});
  for (NodeId node = 0; node < ring; ++node) {
    graph.links.push_back({node, ring + node % 4});
    graph.links.push_back({node, ring + (node + 1) % 4});
  }
  graph.nodes += 4;
  return graph;
}

// Two nodes draw the same number here, and the level spares only the lower. The higher is the
// centre of a star, so it comes first on the device, and sparing it would make a giant.
Scenario tied_draws() {
  constexpr std::uint64_t kRealization = 4694;
  constexpr NodeId kLower = 93;
  constexpr NodeId kHigher = 477;
  const auto draw_of = [](NodeId node) { return draw({}, Purpose::kFailure, node, kRealization); };
  std::uint64_t level = 1;
  for (NodeId node = 0; node <= kHigher; ++node) level += draw_of(node) < draw_of(kLower) ? 1 : 0;
  return {"TiedDraws",
          star_graph(kHigher),
          {{.k = 0, .spared = level}},
          {.sampling = Sampling::kExact, .first_realization = kRealization, .realizations = 1},
          {"tied_draws_ordered_by_node"}};
}

// Nearly every node has three links, so at K = 3 one removal starts a doubling avalanche.
Graph nearly_cubic_graph(NodeId nodes) {
  Graph graph = path_graph(nodes);
  std::vector<NodeId> order(nodes);
  std::iota(order.begin(), order.end(), 0);
  std::shuffle(order.begin(), order.end(), std::mt19937_64(22));
  for (NodeId at = 0; at + 1 < nodes; at += 2) {
    const auto [u, v] = std::minmax(order[at], order[at + 1]);
    if (v > u + 1) graph.links.push_back({u, v});
  }
  return graph;
}

// Two curves. `points` must fill more columns than a tile has, or every step gets a column of its
// own to keep the GPU busy, and none continues from another.
Scenario curves_along(const std::string& name, Axis axis, std::uint32_t points, const Job& job) {
  Scenario curves{
      name, side_by_side(star_graph(135), random_graph(380, 7, 21)), {}, job, {"curve_continued"}};
  std::shuffle(curves.graph.links.begin(), curves.graph.links.end(), std::mt19937_64(21));
  const std::uint64_t all = job.sampling == Sampling::kExact ? curves.graph.nodes : kCertain;
  for (std::uint32_t at = 0; at < points; ++at) {
    Point point{.k = 2 + at % 2, .spared = all * 3 / 5, .reinforced = all / 20};
    if (axis == Axis::kSpared) point.spared = all * at / (points - 1);
    if (axis == Axis::kReinforced) point.reinforced = all * at / (points - 1);
    if (axis == Axis::kLinks) point.links = curves.graph.links.size() * at / (points - 1);
    curves.points.push_back(point);
  }
  if (axis == Axis::kLinks && job.realizations < 16)
    curves.branches.emplace_back("link_in_some_bands");
  return curves;
}

// Curves that are long enough to be done whole. The hub is in the core early and changes often.
Scenario whole_curves(const std::string& name, Axis axis, std::uint32_t k, std::uint32_t points) {
  Scenario curves{name,
                  ring_with_hubs(260),
                  {},
                  {.first_realization = 27, .realizations = 9},
                  {"woken_cells_visited"}};
  curves.graph = side_by_side(curves.graph, random_graph(90, 2.5 * k, 29));
  std::shuffle(curves.graph.links.begin(), curves.graph.links.end(), std::mt19937_64(29));
  for (std::uint32_t at = 0; at < points; ++at) {
    const double share = at / (points - 1.0);
    curves.points.push_back(
        point_at(k, axis == Axis::kSpared ? share : 0.7, axis == Axis::kReinforced ? share : 0.04));
    if (axis == Axis::kLinks)
      curves.points.back().links = curves.graph.links.size() * at / (points - 1);
  }
  if (axis == Axis::kSpared) curves.branches.emplace_back("hub_woke_every_neighbour");
  return curves;
}

Scenario curve_on_a_path() {
  Scenario curve{"CurveOnAPath",
                 path_graph(2200),
                 {},
                 {.realizations = 8},
                 {"curve_labelled_without_a_flood"}};
  for (int step = 0; step < 25; ++step) curve.points.push_back(point_at(0, step / 24.0, 0));
  return curve;
}

std::vector<Scenario> make_scenarios() {
  return {
      {"Jump",
       random_graph(400, 10, 20),
       {point_at(3, 0.34, 0.005)},
       {.realizations = 64},
       {"pruned_by_a_sweep", "pruned_by_counters", "flood_pushed", "flood_pulled",
        "flood_pushed_after_pulling"}},
      {"Avalanche",
       nearly_cubic_graph(256),
       {point_at(3, 1, 0.02)},
       {.realizations = 200},
       {"avalanche_left_to_sweeps"}},
      // Lanes reach a word at different times, so it is often woken while it is being taken.
      {"CrossingWaves",
       lattice_graph(14),
       {point_at(3, 0.995, 0.12), point_at(1, 0.65, 0)},
       {.realizations = 32},
       {"flood_pushed"}},
      // Here every removal is the only cause of the next, so none can be lost unseen.
      {"WavesOnAPath",
       path_graph(600),
       {point_at(2, 0.98, 0.005)},
       {.realizations = 32},
       {"pruned_by_counters"}},
      {"QuadsAtSmallK",
       random_graph(150, 8, 27),
       {point_at(0, 0.5, 0), point_at(4, 0.75, 0.05)},
       {.realizations = 128},
       {"quads_counted_to_4"}},
      {"QuadsAtLargeK",
       random_graph(100, 25, 28),
       {point_at(5, 0.35, 0.02), point_at(16, 0.85, 0.1)},
       {.realizations = 128},
       {"quads_counted_to_16"}},
      {"ExactSampling",
       random_graph(40, 6, 26),
       {{3, 28, 4}},
       {.sampling = Sampling::kExact, .realizations = 400},
       {}},
      {"OneRealization",
       side_by_side(star_graph(1500), random_graph(500, 10, 23)),
       {point_at(1, 0.95, 0), point_at(7, 0.95, 0)},
       {.realizations = 1},
       {"pruned_by_counters", "full_stage_flushed"}},
      {"Hubs",
       side_by_side(star_graph(130), ring_with_hubs(280)),
       {point_at(3, 0.8, 0.02), point_at(100, 0.8, 0.7)},
       {.realizations = 7, .measures = {.second = true}},
       {"hub_swept_by_a_block", "hub_change_spread_by_a_block", "hub_links_joined_by_a_block"}},
      {"HubsInACascade",
       ring_with_hubs(280),
       {point_at(4, 0.99, 0.02)},
       {.realizations = 2},
       {"hub_slack_decremented", "hub_change_spread_by_a_block"}},
      {"Chain",
       path_graph(300),
       {point_at(2, 1, 0.02)},
       {.realizations = 2},
       {"chain_followed", "pairs_joined_to_an_abandoned_flood"}},
      {"NoGiant",
       random_graph(300, 10, 24),
       {point_at(3, 0.05, 0.05)},
       {.realizations = 70},
       {"forest_of_a_whole_batch"}},
      {"ManyComponents",
       side_by_side(lattice_graph(8), random_graph(100, 1.2, 25)),
       {point_at(0, 0.6, 0)},
       {.realizations = 256, .measures = {.second = true}},
       {"forest_of_some_columns", "union_retried"}},
      {"FullForest",
       side_by_side(complete_graph(6), lattice_graph(12)),
       {point_at(1, 0.9, 0)},
       {.realizations = 32},
       {"forest_of_some_lanes", "union_made_at_once"}},
      tied_draws(),
      whole_curves("WholeCurveAlongP", Axis::kSpared, 3, 130),
      whole_curves("WholeCurveAlongQ", Axis::kReinforced, 5, 30),
      whole_curves("WholeCurveAlongLinks", Axis::kLinks, 2, 30),
      whole_curves("WholeCurveAtLargeK", Axis::kReinforced, 16, 25),
      curve_on_a_path(),
      curves_along("CurveAlongP", Axis::kSpared, 22, {.realizations = 33}),
      curves_along("CurveAlongQ", Axis::kReinforced, 22, {.realizations = 33}),
      curves_along("CurveAlongLinks", Axis::kLinks, 22, {.realizations = 33}),
      // These realizations lie in two words of the stream.
      curves_along("BandsAlongP", Axis::kSpared, 75,
                   {.sampling = Sampling::kExact, .first_realization = 29, .realizations = 5}),
      curves_along("BandsAlongQ", Axis::kReinforced, 1100,
                   {.first_realization = 7, .realizations = 1}),
      curves_along("BandsAlongLinks", Axis::kLinks, 270,
                   {.realizations = 3, .measures = {.second = true}}),
  };
}

}  // namespace

const std::vector<Scenario>& scenarios() {
  static const std::vector<Scenario> all = make_scenarios();
  return all;
}

const Scenario& scenario_named(const std::string& name) {
  const auto found = std::ranges::find(scenarios(), name, &Scenario::name);
  if (found == scenarios().end()) throw std::invalid_argument("no scenario " + name);
  return *found;
}

}  // namespace kperc::test
