#include <fmt/format.h>

#include "kperc/error.hpp"
#include "src/graph/generators.hpp"
#include "src/graph/model.hpp"

namespace kperc {
namespace {

void check_static_model(const NetworkSpec& spec) {
  if (spec.gamma <= 2) {
    throw UsageError(fmt::format(
        "the static model needs --gamma above 2, not {}: a few hubs would take every link",
        spec.gamma));
  }
}

Graph generate_static_model(const GraphDraw& draw) {
  return static_model(draw.nodes, draw.spec.gamma, top_links(draw), draw.stream, draw.stop);
}

}  // namespace

const GraphModel kStaticModel{
    .name = "static",
    .summary = "static model",
    .title = "static model",
    .number = 4,
    .required = "--gamma -c",
    .check = check_static_model,
    .describe =
        [](const NetworkSpec& spec) { return fmt::format("static model, gamma = {}", spec.gamma); },
    .checked_mean_degree = checked_top_c,
    .generate = generate_static_model,
    .degree_law = [](const NetworkSpec& spec) { return static_law(spec.gamma); },
    .pair_columns = [](const NetworkSpec& spec,
                       NodeId nodes) { return static_columns(nodes, spec.gamma); },
};

}  // namespace kperc
