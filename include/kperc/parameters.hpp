#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "kperc/edge_list.hpp"
#include "kperc/observer.hpp"

namespace kperc {

// The command line's options under the same names; docs/cli.md describes each. An empty string,
// vector or optional means that the option was not given. Later releases may add members anywhere,
// so assign them by name.
struct Parameters {
  // The network: one of `edges`, `graph`, `layer_edges`, `layer_file`, `model` and `degrees`.
  std::shared_ptr<const EdgeList> edges;
  std::string graph;
  std::string graph_format;
  std::string columns;
  std::string member;
  std::string missing;
  std::vector<std::uint64_t> skip_lines;
  std::string delimiter;
  std::optional<double> min_weight;
  std::string weight_column;
  std::string layer;
  // A network for each layer; their nodes are matched by label.
  std::vector<std::shared_ptr<const EdgeList>> layer_edges;
  std::vector<std::string> layer_file;
  std::string model;
  std::string degrees;
  std::vector<std::uint64_t> nodes;
  std::vector<double> c;
  std::vector<double> rho;
  std::optional<std::uint32_t> degree;
  std::optional<double> gamma;
  std::optional<std::uint32_t> kmin;
  std::optional<std::uint32_t> kmax;
  std::vector<std::uint64_t> L;
  bool open = false;
  bool rewire = false;
  std::optional<std::uint32_t> layers;
  bool directed = false;

  // The model. Without `p` it is 1; without `q` it is 0, or the curve's own grid in `gain`.
  std::vector<std::uint32_t> K;
  std::vector<std::uint32_t> other_K;
  std::vector<double> f;
  std::vector<double> share;
  std::string node_K;
  std::vector<std::uint32_t> layer_K;
  std::vector<std::uint32_t> in_K;
  std::vector<std::uint32_t> out_K;
  bool mutual = false;
  std::vector<double> p;
  std::vector<double> q;
  std::vector<std::string> scheme;
  std::string reinforced;
  std::vector<std::string> attack;
  std::string sampling = "bernoulli";

  // The ensemble.
  std::uint64_t realizations = 1024;
  std::uint32_t instances = 1;
  std::uint64_t seed = 1;
  std::optional<double> target_se;
  bool second = false;
  std::vector<std::string> measure;
  std::optional<double> survivors;
  std::string samples;
  std::string checkpoint;
  std::string shard;

  // How to compute; none of these changes a result. Zero threads or memory means no limit.
  std::string backend = "auto";
  std::string kernel;
  std::optional<int> device;
  // Several GPUs, in place of `device`: "all", or a list such as "0,2".
  std::string devices;
  unsigned threads = 0;
  std::uint64_t max_memory = 0;
  std::optional<std::uint64_t> verify;

  // `theory`, `compare` and `gain`.
  std::string method = "mean-field";

  // `phase` and `scaling`.
  std::string along;
  bool critical = false;

  // `scaling`, and the last also `simulate`.
  bool fit = false;
  std::string avalanches;

  // `risk`.
  bool impact = false;
  std::optional<std::uint64_t> top;

  // `robustness`: the files of further networks, beside `graph`.
  std::vector<std::string> more_graphs;

  // `gain`.
  std::vector<double> alpha;
  std::vector<double> w;
  double q_max = 1;
  bool simulate = false;
  bool curve = false;

  // The nodes to reinforce, for `optimize` or in place of `q`: a count, or a fraction of them when
  // below 1. `budgets` is a list of such.
  std::optional<double> budget;
  std::vector<double> budgets;

  // `optimize`.
  std::string objective;
  // `optimize` and `dismantle`, and the last `dismantle` alone.
  std::optional<double> time_limit;
  std::optional<double> effort;

  // `core`.
  std::optional<std::uint64_t> realization;
  std::string failed;

  Observer observer;
};

}  // namespace kperc
