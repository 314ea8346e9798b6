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
};

// The values of -c, or of --rho times --degree, in the order given. Empty for other graphs.
std::vector<double> mean_degrees_of(const NetworkSpec& spec);

}  // namespace kperc
