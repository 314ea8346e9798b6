// Nodes are numbered cell by cell, with x changing fastest.
#include <algorithm>
#include <array>

#include "src/graph/link_set.hpp"
#include "src/graph/model.hpp"

namespace kperc {
namespace {

// From one node of a cell to one of the cell `step` further on.
struct Bond {
  std::array<NodeId, 3> step;
  NodeId from = 0;
  NodeId to = 0;
};

constexpr Bond kSquareBonds[] = {{{1, 0, 0}}, {{0, 1, 0}}};
constexpr Bond kTriangularBonds[] = {{{1, 0, 0}}, {{0, 1, 0}}, {{1, 1, 0}}};
constexpr Bond kHoneycombBonds[] = {{{0, 0, 0}, 0, 1}, {{1, 0, 0}, 1, 0}, {{0, 1, 0}, 1, 0}};
constexpr Bond kCubicBonds[] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

template <const auto& kBonds>
double lattice_degree(const NetworkSpec& spec, NodeId nodes) {
  const LatticeShape& shape = spec.model->lattice;
  const std::uint64_t side = shape.side_within(nodes);
  std::uint64_t links = 0;
  for (const Bond& bond : kBonds) {
    std::uint64_t cells = 1;
    for (unsigned axis = 0; axis < shape.dimensions; ++axis)
      cells *= side - (spec.open ? bond.step[axis] : 0);
    links += cells;
  }
  return 2 * static_cast<double>(links) / nodes;
}

template <const auto& kBonds>
Graph generate_lattice(const GraphDraw& draw) {
  const LatticeShape& shape = draw.spec.model->lattice;
  const NodeId side = shape.side_within(draw.nodes);
  const auto wrapped = [side](NodeId at) { return at == side ? 0 : at; };
  Graph graph{draw.nodes, reserve_scattered(draw.nodes / shape.cell_nodes * std::size(kBonds))};
  NodeId first = 0;
  for (NodeId z = 0; first < draw.nodes; ++z) {
    for (NodeId y = 0; y < side; ++y) {
      for (NodeId x = 0; x < side; ++x, first += shape.cell_nodes) {
        for (const Bond& bond : kBonds) {
          const std::array<NodeId, 3> at{x + bond.step[0], y + bond.step[1], z + bond.step[2]};
          if (draw.spec.open && std::ranges::max(at) == side) continue;
          const NodeId cell = (wrapped(at[2]) * side + wrapped(at[1])) * side + wrapped(at[0]);
          graph.links.push_back(link_between(first + bond.from, cell * shape.cell_nodes + bond.to));
        }
      }
    }
  }
  return graph;
}

std::string describe_lattice(const NetworkSpec& spec) {
  return std::string(spec.open ? "open " : "periodic ").append(spec.model->title);
}

template <const auto& kBonds>
constexpr GraphModel lattice_model(std::string_view name, std::string_view title,
                                   std::uint64_t number, LatticeShape shape) {
  return {.name = name,
          .summary = title,
          .title = title,
          .number = number,
          .optional = "-L --open",
          .describe = describe_lattice,
          .checked_mean_degree = lattice_degree<kBonds>,
          .generate = generate_lattice<kBonds>,
          .lattice = shape};
}

}  // namespace

const GraphModel kSquareModel = lattice_model<kSquareBonds>("square", "square lattice", 6, {2, 1});
const GraphModel kTriangularModel =
    lattice_model<kTriangularBonds>("triangular", "triangular lattice", 7, {2, 1});
const GraphModel kHoneycombModel =
    lattice_model<kHoneycombBonds>("honeycomb", "honeycomb lattice", 8, {2, 2});
const GraphModel kCubicModel = lattice_model<kCubicBonds>("cubic", "cubic lattice", 9, {3, 1});

}  // namespace kperc
