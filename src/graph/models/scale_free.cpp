#include <fmt/format.h>

#include <cmath>

#include "kperc/error.hpp"
#include "src/graph/degrees.hpp"
#include "src/graph/model.hpp"

namespace kperc {
namespace {

PowerLaw checked_power_law(const NetworkSpec& spec, NodeId nodes) {
  require_degree_fits("--kmin", spec.kmin, nodes);
  if (spec.kmax >= nodes) {
    throw UsageError(
        fmt::format("--kmax {} is impossible at -N {}: a node has at most {} neighbours", spec.kmax,
                    nodes, nodes - 1));
  }
  const auto kmax = spec.kmax > 0 ? spec.kmax : static_cast<std::uint32_t>(std::sqrt(nodes));
  if (kmax < spec.kmin) {
    throw UsageError(fmt::format(
        "--kmin {} is above the default --kmax, which is the square root of -N {}; give --kmax",
        spec.kmin, nodes));
  }
  if (kmax == spec.kmin) require_even_sum(kmax, nodes);
  return {spec.gamma, spec.kmin, kmax};
}

std::string describe_scale_free(const NetworkSpec& spec) {
  return fmt::format("scale-free configuration model, gamma = {}, kmin = {}{}", spec.gamma,
                     spec.kmin, spec.kmax > 0 ? fmt::format(", kmax = {}", spec.kmax) : "");
}

double checked_scale_free_mean(const NetworkSpec& spec, NodeId nodes) {
  const PowerLaw law = checked_power_law(spec, nodes);
  // Summing the law is itself slow at a size that cannot fit.
  require_room(nodes, 0.5 * nodes * law.kmin);
  return mean_degree(law);
}

std::vector<std::uint32_t> draw_scale_free_degrees(const GraphDraw& draw) {
  return draw_degrees(checked_power_law(draw.spec, draw.nodes), draw.nodes, draw.stream, draw.stop);
}

}  // namespace

const GraphModel kScaleFreeModel{
    .name = "sf",
    .summary = "scale-free configuration model",
    .title = "scale-free",
    .number = 3,
    .required = "--gamma --kmin",
    .optional = "--kmax",
    .describe = describe_scale_free,
    .checked_mean_degree = checked_scale_free_mean,
    .generate =
        [](const GraphDraw& draw) {
          return graph_with_degrees(draw_scale_free_degrees(draw), draw);
        },
    .draw_degrees = draw_scale_free_degrees,
};

}  // namespace kperc
