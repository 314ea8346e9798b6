#include "src/graph/degrees.hpp"
#include "src/graph/model.hpp"

namespace kperc {
namespace {

double checked_histogram_mean(const NetworkSpec& spec, NodeId nodes) {
  return mean_degree(apportion_degrees(spec.histogram, nodes));
}

Graph generate_from_histogram(const GraphDraw& draw) {
  return graph_with_degrees(list_degrees(apportion_degrees(draw.spec.histogram, draw.nodes)), draw);
}

}  // namespace

const GraphModel kHistogramModel{
    .number = 5,
    .describe = [](const NetworkSpec& spec) { return "configuration model of " + spec.path; },
    .checked_mean_degree = checked_histogram_mean,
    .generate = generate_from_histogram,
};

}  // namespace kperc
