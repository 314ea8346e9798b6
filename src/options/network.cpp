#include "src/options/network.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/base/threads.hpp"
#include "src/graph/model.hpp"
#include "src/io/degree_histogram.hpp"
#include "src/io/layered_link.hpp"
#include "src/io/network.hpp"
#include "src/io/text.hpp"
#include "src/options/schemes.hpp"
#include "src/options/suggest.hpp"
#include "src/options/values.hpp"

namespace kperc {
namespace {

constexpr NodeId kDefaultNodes = 100'000;

using OptionNames = std::vector<std::string_view>;

OptionNames those_given(std::initializer_list<std::pair<std::string_view, bool>> options) {
  OptionNames names;
  for (const auto& [name, given] : options) {
    if (given) names.push_back(name);
  }
  return names;
}

OptionNames origins_given(const Parameters& parameters) {
  return those_given({{"a graph in memory", parameters.edges != nullptr},
                      {"a list of graphs", !parameters.layer_edges.empty()},
                      {"--graph", !parameters.graph.empty()},
                      {"--layer-file", !parameters.layer_file.empty()},
                      {"--model", !parameters.model.empty()},
                      {"--degrees", !parameters.degrees.empty()}});
}

OptionNames details_given(const Parameters& parameters) {
  return those_given({{"--graph-format", !parameters.graph_format.empty()},
                      {"--columns", !parameters.columns.empty()},
                      {"--member", !parameters.member.empty()},
                      {"--missing", !parameters.missing.empty()},
                      {"--skip-lines", !parameters.skip_lines.empty()},
                      {"--delimiter", !parameters.delimiter.empty()},
                      {"--min-weight", parameters.min_weight.has_value()},
                      {"--weight-column", !parameters.weight_column.empty()},
                      {"--layer", !parameters.layer.empty()},
                      {"-c", !parameters.c.empty()},
                      {"--rho", !parameters.rho.empty()},
                      {"--degree", parameters.degree.has_value()},
                      {"--gamma", parameters.gamma.has_value()},
                      {"--kmin", parameters.kmin.has_value()},
                      {"--kmax", parameters.kmax.has_value()},
                      {"-L", !parameters.L.empty()},
                      {"--open", parameters.open}});
}

// Null for a network that is not generated.
const GraphModel* checked_model(const Parameters& parameters) {
  const OptionNames origins = origins_given(parameters);
  if (origins.empty()) {
    throw UsageError(
        "no graph was given: use --graph FILE, --degrees FILE or a model, as in --model er -c 10");
  }
  if (origins.size() > 1) {
    throw UsageError(
        fmt::format("{} and {} each choose the graph; give only one", origins[0], origins[1]));
  }
  if (!parameters.degrees.empty()) return &kHistogramModel;
  if (parameters.model.empty()) return nullptr;
  std::vector<std::string> names;
  for (const GraphModel* model : graph_models()) {
    if (model->name == parameters.model) return model;
    names.emplace_back(model->name);
  }
  throw UsageError(fmt::format("unknown model '{}': use {}", parameters.model, one_of(names)));
}

// An option that the graph has no use for is a mistake that would go unnoticed.
void check_details(const Parameters& parameters, const GraphModel* model, DensityOption density) {
  const std::string origin = parameters.model.empty()
                                 ? std::string(origins_given(parameters).front())
                                 : "--model " + parameters.model;
  const OptionNames given = details_given(parameters);
  for (const std::string_view name : given) {
    if (name == "--rho") continue;
    const bool of_file = is_one_of(name,
                                   "--graph-format --columns --member --missing --skip-lines "
                                   "--delimiter --min-weight --weight-column --layer");
    const bool has_file =
        !parameters.graph.empty() || (!parameters.layer_file.empty() && name != "--layer");
    if (of_file ? has_file : model != nullptr && takes_option(*model, name)) continue;
    const bool meant_rho = name == "-c" && model != nullptr && takes_option(*model, "--degree");
    throw UsageError(fmt::format("{} does not apply to {}{}", name, origin,
                                 meant_rho ? "; its mean degree is --rho times --degree"
                                 : name == "--layer" && model != nullptr
                                     ? "; --layers L gives it layers"
                                     : ""));
  }
  if (parameters.min_weight && !std::isfinite(*parameters.min_weight))
    throw UsageError("--min-weight must be a finite number");
  if (!parameters.weight_column.empty() && !parameters.min_weight)
    throw UsageError("--weight-column names the weights of --min-weight, and so needs it");
  if (model == nullptr) return;
  for (const std::string& name : split(model->required, ' ')) {
    if (name.empty() || (name == "-c" && density == DensityOption::kOptional)) continue;
    if (std::ranges::count(given, name) == 0)
      throw UsageError(fmt::format("{} needs {}", origin, name));
  }
}

std::vector<NodeId> lattice_sizes(const Parameters& parameters, const GraphModel& model,
                                  std::vector<NodeId> sizes) {
  const LatticeShape& shape = model.lattice;
  // A shorter side would wrap around to a neighbour twice.
  const NodeId shortest = parameters.open ? 1 : shape.cell_nodes == 1 ? 3 : 2;
  if (!sizes.empty() && !parameters.L.empty())
    throw UsageError("-L and -N each give the size of the lattice; give only one");
  for (const NodeId nodes : sizes) {
    const NodeId side = shape.side_within(nodes);
    if (side >= shortest && shape.nodes_at(side) == nodes) continue;
    const auto size_at = [&](NodeId length) {
      return fmt::format("-N {:.0f} (-L {})", shape.nodes_at(length), length);
    };
    throw UsageError(fmt::format("no {} has {} nodes; the nearest {}", model.title, nodes,
                                 side < shortest
                                     ? "is " + size_at(shortest)
                                     : "are " + size_at(side) + " and " + size_at(side + 1)));
  }
  for (const std::uint64_t side : parameters.L) {
    if (side < shortest || shape.nodes_at(static_cast<double>(side)) > kMaxNodes) {
      throw UsageError(fmt::format("-L must be between {} and {} for this {}, not {}", shortest,
                                   shape.side_within(kMaxNodes), model.title, side));
    }
    sizes.push_back(static_cast<NodeId>(shape.nodes_at(static_cast<double>(side))));
  }
  if (sizes.empty())
    sizes.push_back(static_cast<NodeId>(shape.nodes_at(shape.side_within(kDefaultNodes))));
  return sizes;
}

std::vector<NodeId> checked_sizes(const Parameters& parameters, const GraphModel* model) {
  if (parameters.instances == 0) throw UsageError("--instances must be at least 1");
  std::vector<NodeId> sizes;
  for (const std::uint64_t nodes : parameters.nodes) {
    if (nodes == 0 || nodes > kMaxNodes) {
      throw UsageError(fmt::format("-N must be between 1 and {}, not {}", kMaxNodes, nodes));
    }
    sizes.push_back(static_cast<NodeId>(nodes));
  }
  if (model != nullptr && model->lattice.dimensions > 0)
    return lattice_sizes(parameters, *model, sizes);
  if (model != nullptr) return sizes.empty() ? std::vector{kDefaultNodes} : sizes;
  if (parameters.instances > 1 && parameters.rho.empty() && !parameters.rewire &&
      !draws_a_scheme(parameters)) {
    throw UsageError(
        "--instances needs a generated graph, --rho or --rewire, or a --scheme with ties to draw; "
        "a network is just one");
  }
  if (sizes.size() > 1) throw UsageError("-N takes a list only for a generated graph");
  return sizes;
}

void check_layers(const Parameters& parameters, NetworkSpec& spec) {
  if (parameters.layers) {
    if (spec.model == nullptr)
      throw UsageError(
          "--layers counts the layers of a generated graph, so it needs --model; --layer chooses "
          "those of a file");
    if (*parameters.layers == 0 || *parameters.layers > kMaxNamedLayers) {
      throw UsageError(fmt::format("--layers must be between 1 and {}, not {}", kMaxNamedLayers,
                                   *parameters.layers));
    }
    for (std::uint32_t layer = 1; layer <= *parameters.layers; ++layer)
      spec.layer_names.push_back(std::to_string(layer));
  }
  if (spec.directed && spec.model != nullptr && spec.model->generate_directed == nullptr)
    throw UsageError(
        "--directed needs a network or --model er: no other model gives its links a direction");
}

void check_model_values(const Parameters& parameters, const NetworkSpec& spec) {
  if (parameters.degree == 0U) throw UsageError("--degree must be at least 1");
  if (parameters.kmin == 0U) throw UsageError("--kmin must be at least 1");
  if (parameters.kmax && spec.kmax < spec.kmin) {
    throw UsageError(fmt::format("--kmax {} is below --kmin {}", spec.kmax, spec.kmin));
  }
  if (spec.model != nullptr && spec.model->check != nullptr) spec.model->check(spec);
  if (parameters.gamma && !(std::isfinite(spec.gamma) && spec.gamma > 0)) {
    throw UsageError(fmt::format("--gamma must be a positive number, not {}", spec.gamma));
  }
  for (const double c : spec.c) {
    if (!std::isfinite(c) || c < 0) {
      throw UsageError(fmt::format("-c must be a mean degree of 0 or more, not {}", c));
    }
  }
  if (spec.c.size() > 1 && (is_thinned(spec) || spec.rewired || spec.rho.size() > 1)) {
    throw UsageError(
        fmt::format("-c takes one value here, beside {}", spec.rewired ? "--rewire" : "--rho"));
  }
  for (const double rho : spec.rho) {
    if (std::isnan(rho) || rho < 0 || rho > 1) {
      throw UsageError(fmt::format("--rho must be between 0 and 1, not {}", rho));
    }
  }
}

DegreeCounts read_histogram(const Parameters& parameters) {
  const std::string& path = parameters.degrees;
  DegreeCounts histogram;
  double total = 0;
  bool counts_nodes = true;
  for (const auto& [degree, count] : read_degree_histogram(path, parameters.observer)) {
    histogram.emplace_back(degree, count);
    total += count;
    counts_nodes = counts_nodes && count == std::floor(count);
  }
  if (!std::isfinite(total * kMaxNodes)) throw Error(path + ": the counts are too large to add up");
  if (parameters.nodes.empty() && counts_nodes && total > 1 && total != kDefaultNodes) {
    note(parameters.observer,
         fmt::format("a graph drawn from {} has {} nodes in its proportions; -N {:.0f} "
                     "gives exactly its counts",
                     path, kDefaultNodes, total));
  }
  return histogram;
}

Network read_layers(const Parameters& parameters, const ReadOptions& options) {
  ReadOptions of_layer = options;
  of_layer.nodes.reset();
  std::vector<std::pair<std::string, Network>> layers;
  layers.reserve(parameters.layer_file.size() + parameters.layer_edges.size());
  for (const std::string& path : parameters.layer_file)
    layers.emplace_back(path, read_network(path, of_layer, parameters.observer));
  for (const auto& edges : parameters.layer_edges) {
    if (!edges) throw UsageError("a layer's graph is null");
    layers.emplace_back(std::to_string(layers.size() + 1),
                        make_network(*edges, of_layer, parameters.observer));
  }
  return join_networks(layers, options, parameters.observer);
}

std::shared_ptr<const Network> load_network(const Request& request) {
  const Parameters& parameters = request.parameters;
  if (std::ranges::count(parameters.skip_lines, 0U) > 0)
    throw UsageError("--skip-lines counts from 1");
  ReadOptions options{.format = parameters.graph_format,
                      .columns = parameters.columns,
                      .member = parameters.member,
                      .missing = parameters.missing,
                      .skip_lines = parameters.skip_lines,
                      .delimiter = parameters.delimiter,
                      .min_weight = parameters.min_weight,
                      .weight_column = parameters.weight_column,
                      .layer = parameters.layer,
                      .directed = parameters.directed,
                      .keeps_attributes = format_extension(request.output) == "graphml",
                      .threads = parameters.threads != 0 ? parameters.threads : default_threads()};
  if (!parameters.nodes.empty()) options.nodes = parameters.nodes.front();
  return std::make_shared<const Network>(
      parameters.edges           ? make_network(*parameters.edges, options, parameters.observer)
      : parameters.graph.empty() ? read_layers(parameters, options)
                                 : read_network(parameters.graph, options, parameters.observer));
}

}  // namespace

NetworkSpec checked_network(const Parameters& parameters, DensityOption density) {
  const GraphModel* model = checked_model(parameters);
  check_details(parameters, model, density);
  NetworkSpec spec{.model = model,
                   .path = !parameters.layer_file.empty()
                               ? fmt::format("{}", fmt::join(parameters.layer_file, " + "))
                           : parameters.graph.empty() ? parameters.degrees
                                                      : parameters.graph,
                   .sizes = checked_sizes(parameters, model),
                   .c = parameters.c,
                   .rho = parameters.rho,
                   .degree = parameters.degree.value_or(0),
                   .gamma = parameters.gamma.value_or(0),
                   .kmin = parameters.kmin.value_or(0),
                   .kmax = parameters.kmax.value_or(0),
                   .open = parameters.open,
                   .rewired = parameters.rewire,
                   .draws_scheme = draws_a_scheme(parameters),
                   .directed = parameters.directed};
  check_layers(parameters, spec);
  check_model_values(parameters, spec);
  return spec;
}

void read_network_files(const Request& request, NetworkSpec& spec) {
  if (spec.model == &kHistogramModel) spec.histogram = read_histogram(request.parameters);
  if (spec.model != nullptr) return;
  spec.loaded = request.loaded ? request.loaded : load_network(request);
  if (spec.loaded->graph.nodes == 0) {
    throw Error((spec.path.empty() ? "the given graph" : spec.path) + " has no nodes");
  }
  spec.sizes = {spec.loaded->graph.nodes};
  for (const NetworkLayer& layer : spec.loaded->layers) spec.layer_names.push_back(layer.name);
}

void require_one_graph(const Parameters& parameters, std::string_view command) {
  const OptionNames several = those_given({{"-N", parameters.nodes.size() > 1},
                                           {"-L", parameters.L.size() > 1},
                                           {"-c", parameters.c.size() > 1},
                                           {"--rho", parameters.rho.size() > 1},
                                           {"--instances", parameters.instances > 1}});
  if (several.empty()) return;
  throw UsageError(
      fmt::format("{} works on one graph, but {} asks for several", command, several.front()));
}

bool names_a_graph(const Parameters& parameters) {
  return !origins_given(parameters).empty() || !details_given(parameters).empty() ||
         parameters.layers || parameters.directed;
}

}  // namespace kperc
