#include "src/graph/degrees.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "kperc/error.hpp"
#include "src/graph/alias_table.hpp"
#include "src/graph/portable_math.hpp"

namespace kperc {
namespace {

double node_total(const DegreeCounts& counts) {
  double total = 0;
  for (const auto& [degree, count] : counts) total += count;
  return total;
}

bool has_odd_sum(const DegreeCounts& counts) {
  std::uint64_t sum = 0;
  for (const auto& [degree, count] : counts) sum += degree * static_cast<std::uint64_t>(count);
  return sum % 2 == 1;
}

double power_law_weight(const PowerLaw& law, std::uint32_t degree) {
  return portable_inverse_power(static_cast<double>(degree) / law.kmin, law.gamma);
}

// Hamilton's method: the nodes left after rounding down go to the largest remainders.
DegreeCounts round_shares(const DegreeCounts& histogram, NodeId nodes) {
  const double total = node_total(histogram);
  DegreeCounts counts = histogram;
  std::vector<std::pair<double, std::size_t>> by_remainder;
  for (std::size_t index = 0; index < counts.size(); ++index) {
    const double share = counts[index].second / total * nodes;
    counts[index].second = std::floor(share);
    by_remainder.emplace_back(counts[index].second - share, index);
  }
  std::sort(by_remainder.begin(), by_remainder.end());
  const auto left = static_cast<std::size_t>(nodes - node_total(counts));
  for (std::size_t rank = 0; rank < left; ++rank) ++counts[by_remainder[rank].second].second;
  return counts;
}

// Moves one node of the commonest degree to the nearest listed degree of the other parity.
void even_out(DegreeCounts& counts) {
  auto& from = *std::max_element(counts.begin(), counts.end(),
                                 [](const auto& a, const auto& b) { return a.second < b.second; });
  const auto distance = [&](const auto& entry) {
    const std::uint32_t gap = std::max(entry.first, from.first) - std::min(entry.first, from.first);
    return std::pair(gap % 2 == 0, gap);
  };
  auto& to = *std::min_element(counts.begin(), counts.end(), [&](const auto& a, const auto& b) {
    return distance(a) < distance(b);
  });
  --from.second;
  ++to.second;
}

}  // namespace

DegreeCounts tally_degrees(std::span<const std::uint32_t> degrees) {
  std::vector<NodeId> nodes_with;
  for (const std::uint32_t degree : degrees) {
    if (degree >= nodes_with.size()) nodes_with.resize(std::size_t{degree} + 1);
    ++nodes_with[degree];
  }
  DegreeCounts counts;
  for (std::uint32_t degree = 0; degree < nodes_with.size(); ++degree) {
    if (nodes_with[degree] > 0) counts.emplace_back(degree, nodes_with[degree]);
  }
  return counts;
}

double degree_sum(const DegreeCounts& counts) {
  double sum = 0;
  for (const auto& [degree, count] : counts) sum += degree * count;
  return sum;
}

double mean_degree(const DegreeCounts& counts) { return degree_sum(counts) / node_total(counts); }

double mean_degree(const PowerLaw& law) {
  double total = 0;
  double sum = 0;
  for (std::uint32_t degree = law.kmin; degree <= law.kmax; ++degree) {
    const double weight = power_law_weight(law, degree);
    total += weight;
    sum += degree * weight;
  }
  return sum / total;
}

// The Erdős-Gallai inequalities, which need checking only where the degree changes.
bool is_graphical(const DegreeCounts& counts) {
  std::vector<std::uint64_t> nodes_before{0};
  std::vector<std::uint64_t> stubs_before{0};
  for (const auto& [degree, count] : counts) {
    nodes_before.push_back(nodes_before.back() + static_cast<std::uint64_t>(count));
    stubs_before.push_back(stubs_before.back() + static_cast<std::uint64_t>(count) * degree);
  }
  // The hubs are the entries from `split` on, and those before `full` have no stub to spare.
  std::size_t full = 0;
  for (std::size_t split = counts.size(); split-- > 0;) {
    const std::uint64_t hubs = nodes_before.back() - nodes_before[split];
    while (full < split && counts[full].first < hubs) ++full;
    full = std::min(full, split);
    const std::uint64_t room =
        hubs * (hubs - 1) + stubs_before[full] + hubs * (nodes_before[split] - nodes_before[full]);
    if (stubs_before.back() - stubs_before[split] > room) return false;
  }
  return stubs_before.back() % 2 == 0;
}

DegreeCounts apportion_degrees(const DegreeCounts& histogram, NodeId nodes) {
  DegreeCounts counts = round_shares(histogram, nodes);
  if (counts != histogram && has_odd_sum(counts)) even_out(counts);
  std::erase_if(counts, [](const auto& entry) { return entry.second == 0; });
  if (counts.back().first >= nodes) {
    throw UsageError(fmt::format(
        "the histogram is not graphical at -N {}: degree {} needs more than {} other nodes", nodes,
        counts.back().first, nodes - 1));
  }
  if (has_odd_sum(counts)) {
    throw UsageError(fmt::format(
        "the histogram has an odd degree sum at -N {} ({:.0f}), but every link has two ends", nodes,
        degree_sum(counts)));
  }
  if (!is_graphical(counts)) {
    throw UsageError(fmt::format(
        "the histogram is not graphical at -N {}: its hubs need more neighbours than the other "
        "nodes can give in a simple graph",
        nodes));
  }
  return counts;
}

std::vector<std::uint32_t> list_degrees(const DegreeCounts& counts) {
  std::vector<std::uint32_t> degrees;
  degrees.reserve(static_cast<std::size_t>(node_total(counts)));
  for (const auto& [degree, count] : counts) {
    degrees.insert(degrees.end(), static_cast<std::size_t>(count), degree);
  }
  return degrees;
}

std::vector<std::uint32_t> draw_degrees(const PowerLaw& law, NodeId nodes, Stream stream,
                                        const std::atomic<bool>* stop) {
  std::vector<double> weights(law.kmax - law.kmin + 1);
  for (std::uint32_t index = 0; index < weights.size(); ++index) {
    weights[index] = power_law_weight(law, law.kmin + index);
  }
  const std::vector<AliasColumn> columns = alias_columns(std::move(weights));
  RandomSequence random(stream, Purpose::kDegrees, stop);
  std::vector<std::uint32_t> degrees(nodes);
  // Fewer on a large graph, so that a hopeless law is refused in about a second.
  const std::uint32_t attempts = std::clamp(30'000'000 / nodes, 4U, 1000U);
  for (std::uint32_t attempt = 0; attempt < attempts; ++attempt) {
    draw_aliases(columns, random, degrees);
    for (std::uint32_t& degree : degrees) degree += law.kmin;
    if (std::accumulate(degrees.begin(), degrees.end(), 0U) % 2 == 1 && law.kmin < law.kmax) {
      std::uint32_t& degree = degrees[random.below(nodes)];
      degree = degree < law.kmax ? degree + 1 : degree - 1;
    }
    if (is_graphical(tally_degrees(degrees))) return degrees;
  }
  throw UsageError(fmt::format(
      "{} degree sequences drawn with --gamma {} and --kmax {} on {} nodes were not graphical: no "
      "simple graph has so many hubs; lower --kmax or raise --gamma",
      attempts, law.gamma, law.kmax, nodes));
}

}  // namespace kperc
