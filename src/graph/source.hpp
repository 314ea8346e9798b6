// Where a command's graphs come from: one loaded network, or a seeded model.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/job.hpp"
#include "kperc/parameters.hpp"
#include "src/base/graph.hpp"

namespace kperc {

class Labels;
struct Network;
struct PowerLaw;

inline constexpr NodeId kDefaultNodes = 100000;

// Fingerprints hold these numbers, so a new family goes last.
enum class GraphFamily { kLoaded, kErdosRenyi, kRegular, kScaleFree, kStatic, kHistogram };

// (degree, how many nodes have it), by rising degree. Only a histogram's counts may be fractional.
using DegreeCounts = std::vector<std::pair<std::uint32_t, double>>;

// One value of -c or --rho. It is the same for every instance of a size.
struct Density {
  // For the `c` column.
  double c = 0;
  // For `Point::links`; `kAllLinks` in a family that has no density to sweep.
  std::uint64_t links = kAllLinks;
};

// Whether -c may be left out, as when a command scans it.
enum class DensityOption { kRequired, kOptional };

// Its members are const and keep no state, so any thread may call them; only `read_nodes` notes.
class GraphSource {
 public:
  // Checks the graph options and `instances`, and reads the network or histogram. Whether a model
  // fits its size is left to `densities` and `graph`, since mean-field theory has no size.
  explicit GraphSource(const Parameters& parameters,
                       DensityOption density = DensityOption::kRequired);

  [[nodiscard]] GraphFamily family() const { return family_; }
  [[nodiscard]] bool generated() const { return family_ != GraphFamily::kLoaded; }
  // The values of -N in the order given, or the size of the network. Never empty.
  [[nodiscard]] std::span<const NodeId> sizes() const { return sizes_; }
  // The values of -c, or of --rho times --degree, in the order given. Empty in other families.
  [[nodiscard]] std::span<const double> mean_degrees() const { return mean_degrees_; }
  // --degree and --gamma, or zero in a family without them.
  [[nodiscard]] std::uint32_t degree() const { return degree_; }
  [[nodiscard]] double gamma() const { return gamma_; }

  // One for each of `mean_degrees`, or a single one in other families. It refuses a graph that is
  // impossible or too big for memory, so call it for every size before the work starts.
  [[nodiscard]] std::vector<Density> densities(NodeId nodes) const;

  // The graph at the highest density; the others are prefixes of its links.
  [[nodiscard]] std::shared_ptr<const Graph> graph(NodeId nodes, std::uint32_t instance) const;

  // What mean-field theory takes: a histogram as it was read, else the degrees of `graph`.
  [[nodiscard]] DegreeCounts degree_counts(NodeId nodes, std::uint32_t instance = 0) const;

  // Null for a generated graph, whose labels are its node numbers.
  [[nodiscard]] const Network* network() const { return network_.get(); }
  [[nodiscard]] Labels labels(NodeId nodes) const;
  // The nodes that a file of labels names, in its order. They exist at every size.
  [[nodiscard]] std::vector<NodeId> read_nodes(const std::string& path) const;

  // Equal in every release for sources that give the same graphs, whatever a file's name, format
  // or line order. It covers the sizes, the densities and a model's seed, but not `instances`.
  [[nodiscard]] std::uint64_t fingerprint() const;
  // For people to read, such as "static model, gamma = 3".
  [[nodiscard]] std::string describe() const;

 private:
  void load_network(const Parameters& parameters);
  void load_histogram(const Parameters& parameters);
  void read_model(const Parameters& parameters);
  [[nodiscard]] PowerLaw power_law(NodeId nodes) const;
  [[nodiscard]] double top_mean_degree() const;
  // The expected mean degree of the graph to build, once it is known to be possible and to fit.
  [[nodiscard]] double checked_mean_degree(NodeId nodes) const;
  [[nodiscard]] std::vector<std::uint32_t> degree_sequence(NodeId nodes,
                                                           std::uint32_t instance) const;

  GraphFamily family_;
  std::vector<NodeId> sizes_;
  std::vector<double> mean_degrees_;
  std::uint32_t degree_ = 0;
  double gamma_ = 0;
  std::uint32_t kmin_ = 0;
  // Zero for the square root of the size.
  std::uint32_t kmax_ = 0;
  DegreeCounts histogram_;
  std::shared_ptr<const Network> network_;
  std::string path_;
  std::uint64_t seed_;
  std::uint32_t instances_;
  Observer observer_;
};

// For a command that works on one graph: refuses lists of sizes or densities and several instances.
// The name of the command goes into the message.
void require_one_graph(const Parameters& parameters, std::string_view command);

// Whether any of the options that choose a graph was given.
bool names_a_graph(const Parameters& parameters);

// The links that exist when `Point::links` is `links`.
std::span<const Link> link_prefix(const Graph& graph, std::uint64_t links);

}  // namespace kperc
