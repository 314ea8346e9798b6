// From a `GraphSource` to its graphs.
#include "src/graph/source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "kernels/csr.hpp"
#include "kperc/error.hpp"
#include "src/base/host_memory.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/fingerprint.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/portable_math.hpp"
#include "src/io/network.hpp"

namespace kperc {
namespace {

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

}  // namespace

PowerLaw GraphSource::power_law(NodeId nodes) const {
  require_degree_fits("--kmin", kmin_, nodes);
  if (kmax_ >= nodes) {
    throw UsageError(
        fmt::format("--kmax {} is impossible at -N {}: a node has at most {} neighbours", kmax_,
                    nodes, nodes - 1));
  }
  const auto kmax = kmax_ > 0 ? kmax_ : static_cast<std::uint32_t>(std::sqrt(nodes));
  if (kmax < kmin_) {
    throw UsageError(fmt::format(
        "--kmin {} is above the default --kmax, which is the square root of -N {}; give --kmax",
        kmin_, nodes));
  }
  if (kmax == kmin_) require_even_sum(kmax, nodes);
  return {gamma_, kmin_, kmax};
}

double GraphSource::top_mean_degree() const {
  if (mean_degrees_.empty()) throw UsageError("generating this graph needs -c");
  return *std::max_element(mean_degrees_.begin(), mean_degrees_.end());
}

std::vector<std::uint32_t> GraphSource::degree_sequence(NodeId nodes,
                                                        std::uint32_t instance) const {
  if (family_ == GraphFamily::kScaleFree) {
    return draw_degrees(power_law(nodes), nodes, {seed_, instance}, observer_.stop);
  }
  if (family_ == GraphFamily::kHistogram) return list_degrees(apportion_degrees(histogram_, nodes));
  return list_degrees({{degree_, nodes}});
}

double GraphSource::checked_mean_degree(NodeId nodes) const {
  double c = 0;
  if (family_ == GraphFamily::kScaleFree) {
    // Summing the law is itself slow at a size that cannot fit.
    require_room(nodes, 0.5 * nodes * power_law(nodes).kmin);
    c = mean_degree(power_law(nodes));
  } else if (family_ == GraphFamily::kHistogram) {
    c = mean_degree(apportion_degrees(histogram_, nodes));
  } else if (family_ == GraphFamily::kRegular) {
    c = degree_;
    require_degree_fits("--degree", c, nodes);
    require_even_sum(degree_, nodes);
  } else {
    c = top_mean_degree();
    require_degree_fits("-c", c, nodes);
  }
  require_room(nodes, std::round(0.5 * nodes * c));
  return c;
}

std::vector<Density> GraphSource::densities(NodeId nodes) const {
  if (!generated()) return {{2.0 * static_cast<double>(network_->graph.links.size()) / nodes}};
  const double expected = checked_mean_degree(nodes);
  if (family_ == GraphFamily::kScaleFree) {
    // Drawn even when several instances show the law's mean, so that a hopeless law fails now.
    const double drawn = mean_degree(degree_counts(nodes));
    return {{instances_ == 1 ? drawn : expected}};
  }
  if (family_ == GraphFamily::kHistogram) return {{expected}};
  std::vector<Density> axis;
  axis.reserve(mean_degrees_.size());
  for (const double c : mean_degrees_) axis.push_back({c, links_at(c, nodes)});
  return axis;
}

std::shared_ptr<const Graph> GraphSource::graph(NodeId nodes, std::uint32_t instance) const {
  if (!generated()) {
    if (instance > 0) throw UsageError("--instance needs a generated graph; a network is just one");
    return {network_, &network_->graph};
  }
  const double c = checked_mean_degree(nodes);
  const Stream stream{seed_, instance};
  auto graph = std::make_shared<Graph>();
  if (family_ == GraphFamily::kErdosRenyi) {
    *graph = erdos_renyi(nodes, links_at(c, nodes), stream, observer_.stop);
  } else if (family_ == GraphFamily::kStatic) {
    *graph = static_model(nodes, gamma_, links_at(c, nodes), stream, observer_.stop);
  } else {
    const std::vector<std::uint32_t> degrees = degree_sequence(nodes, instance);
    // A heavy tail can draw far more links than its mean.
    require_room(nodes, degree_sum(tally_degrees(degrees)) / 2);
    *graph = configuration_model(degrees, stream, observer_.stop);
  }
  if (family_ == GraphFamily::kRegular) {
    dilute(*graph, links_at(top_mean_degree(), nodes), stream, observer_.stop);
  }
  return graph;
}

DegreeCounts GraphSource::degree_counts(NodeId nodes, std::uint32_t instance) const {
  if (family_ == GraphFamily::kHistogram) return histogram_;
  if (family_ != GraphFamily::kScaleFree) {
    return tally_degrees(count_degrees(nodes, graph(nodes, instance)->links));
  }
  require_host_memory(32.0 * nodes, fmt::format("drawing the degrees of {} nodes", nodes));
  return tally_degrees(degree_sequence(nodes, instance));
}

std::uint64_t GraphSource::fingerprint() const {
  if (!generated()) return fingerprint_of(network_->graph);
  Fingerprint fingerprint;
  for (const std::uint64_t word :
       std::initializer_list<std::uint64_t>{static_cast<std::uint64_t>(family_), seed_, degree_,
                                            kmin_, kmax_, sizes_.size(), mean_degrees_.size()}) {
    fingerprint.add(word);
  }
  fingerprint.add_real(gamma_);
  for (const NodeId nodes : sizes_) fingerprint.add(nodes);
  for (const double c : mean_degrees_) fingerprint.add_real(c);
  for (const auto& [degree, count] : histogram_) {
    fingerprint.add(degree);
    fingerprint.add_real(count);
  }
  return fingerprint.value();
}

std::string GraphSource::describe() const {
  switch (family_) {
    case GraphFamily::kErdosRenyi:
      return "Erdos-Renyi";
    case GraphFamily::kRegular:
      return fmt::format("random regular, degree {}", degree_);
    case GraphFamily::kScaleFree:
      return fmt::format("scale-free configuration model, gamma = {}, kmin = {}{}", gamma_, kmin_,
                         kmax_ > 0 ? fmt::format(", kmax = {}", kmax_) : "");
    case GraphFamily::kStatic:
      return fmt::format("static model, gamma = {}", gamma_);
    case GraphFamily::kHistogram:
      return "configuration model of " + path_;
    case GraphFamily::kLoaded:
      break;
  }
  return path_.empty() ? "the given graph" : path_;
}

std::span<const Link> link_prefix(const Graph& graph, std::uint64_t links) {
  return std::span(graph.links).first(std::min<std::uint64_t>(links, graph.links.size()));
}

}  // namespace kperc
