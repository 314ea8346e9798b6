// A random graph model: one file in models/, and one line in the list below.
#pragma once

#include <atomic>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "host/degree_law.hpp"
#include "kernels/model/job.hpp"
#include "src/graph/network_spec.hpp"

// What --model offers, in the order of --help.
#define KPERC_GRAPH_MODELS(MODEL) \
  MODEL(kErdosRenyiModel)         \
  MODEL(kRegularModel)            \
  MODEL(kScaleFreeModel)          \
  MODEL(kStaticModel)             \
  MODEL(kSquareModel)             \
  MODEL(kTriangularModel)         \
  MODEL(kHoneycombModel)          \
  MODEL(kCubicModel)

namespace kperc {

// One graph of a model.
struct GraphDraw {
  const NetworkSpec& spec;
  NodeId nodes;
  Stream stream;
  const std::atomic<bool>* stop;
};

// A lattice of side L has cell_nodes * L^dimensions nodes.
struct LatticeShape {
  // Zero for a model that is no lattice.
  unsigned dimensions = 0;
  unsigned cell_nodes = 1;

  [[nodiscard]] double nodes_at(double side) const;
  // The side whose size is the nearest to `nodes` from below.
  [[nodiscard]] NodeId side_within(NodeId nodes) const;
};

struct GraphModel {
  std::string_view name;
  // For --help, and for the title of a figure.
  std::string_view summary;
  std::string_view title;
  // Fingerprints hold it, so it never changes. No two models share one.
  std::uint64_t number;
  // The options that it takes beside -N, with spaces between them.
  std::string_view required;
  std::string_view optional;

  // Refuses values that no size could serve. It may be null.
  void (*check)(const NetworkSpec&);
  // For people to read, such as "static model, gamma = 3".
  std::string (*describe)(const NetworkSpec&);
  // The expected mean degree of the graph to build. It refuses a size that has no such graph.
  double (*checked_mean_degree)(const NetworkSpec&, NodeId nodes);
  // The graph at the highest density; the others are prefixes of its links.
  Graph (*generate)(const GraphDraw&);

  // For mean field. A model has at most one of these two: its law at infinite size, or the degrees
  // that it draws for each graph. Without either, mean field takes `NetworkSpec::histogram`.
  DegreeLaw (*degree_law)(const NetworkSpec&);
  std::vector<std::uint32_t> (*draw_degrees)(const GraphDraw&);

  // Any prefix of its links is a uniform choice among them, and so serves for --rho.
  bool shuffles_links = false;
  // For a `PairModel`, which it is up to `sparse_limit`; else null.
  std::vector<AliasColumn> (*pair_columns)(const NetworkSpec&, NodeId nodes) = nullptr;
  LatticeShape lattice;
  // For --directed, with each link from u to v; null for a model that has no such form.
  Graph (*generate_directed)(const GraphDraw&) = nullptr;
};

#define KPERC_DECLARE_MODEL(model) extern const GraphModel model;
KPERC_GRAPH_MODELS(KPERC_DECLARE_MODEL)
#undef KPERC_DECLARE_MODEL

// That of --degrees.
extern const GraphModel kHistogramModel;

std::span<const GraphModel* const> graph_models();

bool takes_option(const GraphModel& model, std::string_view option);

// What models share. The first three throw an error that names the cause.
void require_room(NodeId nodes, double links);
void require_degree_fits(std::string_view option, double degree, NodeId nodes);
void require_even_sum(std::uint32_t degree, NodeId nodes);
// The highest value of -c, once it is known to fit the size.
double checked_top_c(const NetworkSpec& spec, NodeId nodes);
std::uint64_t links_at(double c, NodeId nodes);
// The links of one layer at the highest density.
std::uint64_t top_links(const GraphDraw& draw);
Graph graph_with_degrees(std::span<const std::uint32_t> degrees, const GraphDraw& draw);

}  // namespace kperc
