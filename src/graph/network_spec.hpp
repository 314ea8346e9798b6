// Which graphs a command works on.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "src/base/graph.hpp"

namespace kperc {

struct GraphModel;
struct Network;

// (degree, how many nodes have it), by rising degree. Only a histogram's counts may be fractional.
using DegreeCounts = std::vector<std::pair<std::uint32_t, double>>;

// The values are checked and the files are read. One that does not apply is zero or empty.
struct NetworkSpec {
  // One of these two is null.
  const GraphModel* model = nullptr;
  std::shared_ptr<const Network> loaded;
  // With `loaded`, the networks of `sizes` in turn, where several stand for the sizes.
  std::vector<std::shared_ptr<const Network>> further;
  // The file that `loaded` or `histogram` came from.
  std::string path;
  DegreeCounts histogram;

  // The values of -N in the order given, or the size of the network.
  std::vector<NodeId> sizes;
  std::vector<double> c;
  std::vector<double> rho;
  std::uint32_t degree = 0;
  double gamma = 0;
  std::uint32_t kmin = 0;
  // Zero for the square root of the size.
  std::uint32_t kmax = 0;
  // A lattice that does not wrap around.
  bool open = false;
  bool rewired = false;
  // Instances then differ in their reinforced nodes, even if not in their graphs.
  bool draws_scheme = false;
  // A model's count from 1. Empty unless layers were asked for; a file's come when it is read.
  std::vector<std::string> layer_names;
  bool directed = false;

  // As `Graph::layers` counts them: two for each directed one.
  [[nodiscard]] std::uint32_t layers() const { return named_layers() * (directed ? 2 : 1); }
  [[nodiscard]] std::uint32_t named_layers() const {
    return layer_names.empty() ? 1 : static_cast<std::uint32_t>(layer_names.size());
  }
};

// Whether --rho takes links away from the whole graph. Some models have them in a random order
// anyway.
bool is_thinned(const NetworkSpec& spec);

// Whether instances differ.
bool is_random(const NetworkSpec& spec);

// How many values -c and --rho give between them; at least one.
std::size_t density_count(const NetworkSpec& spec);

// The values of -c or --degree, each times those of --rho, in the order given. Empty for other
// graphs.
std::vector<double> mean_degrees_of(const NetworkSpec& spec);

}  // namespace kperc
