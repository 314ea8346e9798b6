#include "src/optimize/optimize.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "src/base/observer.hpp"
#include "src/compute/backend_choice.hpp"
#include "src/graph/portable_math.hpp"
#include "src/graph/score.hpp"
#include "src/io/labels.hpp"
#include "src/optimize/search.hpp"

namespace kperc {
namespace {

NodeId budget_in_nodes(double budget, NodeId nodes) {
  if (budget > nodes) {
    throw UsageError(fmt::format("--budget {} is more than the graph's {} nodes", budget, nodes));
  }
  if (budget >= 1) return static_cast<NodeId>(budget);
  const auto count = static_cast<NodeId>(round_share(budget, nodes));
  if (count == 0) {
    throw UsageError(fmt::format("--budget {} of {} nodes rounds to none", budget, nodes));
  }
  return count;
}

std::vector<NodeId> first_by_rank(std::span<const std::uint32_t> ranks, NodeId count) {
  std::vector<NodeId> first(count);
  for (NodeId node = 0; node < ranks.size(); ++node) {
    if (ranks[node] < count) first[ranks[node]] = node;
  }
  return first;
}

// Welford's running mean, which the order of the realizations makes the same everywhere.
struct RunningMean {
  double count = 0;
  double mean = 0;
  double squares = 0;

  void add(double value) {
    const double deviation = value - mean;
    mean += deviation / ++count;
    squares += deviation * (value - mean);
  }

  [[nodiscard]] std::optional<double> error() const {
    if (count < 2) return std::nullopt;
    return std::sqrt(squares / (count - 1) / count);
  }

  [[nodiscard]] std::string text() const {
    const std::optional<double> se = error();
    return se ? fmt::format("{:.6f} ± {:.6f}", mean, *se) : fmt::format("{:.6f}", mean);
  }
};

struct Contender {
  Scheme scheme;
  std::vector<std::uint32_t> ranks;
  RunningMean ng;
  // The optimized set's n_g minus this one's, in the same realizations.
  RunningMean lead;
};

Contender make_contender(const Graph& graph, Stream stream, Scheme scheme) {
  std::vector<std::uint32_t> ranks = reinforcement_ranks(scheme, graph, kAllLinks, stream);
  return {std::move(scheme), std::move(ranks)};
}

// On the realizations that `simulate` draws for the same seed. The optimized set comes first.
void measure_held_out(std::span<Contender> contenders, const Graph& graph, Backend& backend,
                      const AnchorProblem& problem, const Observer& observer) {
  const std::uint64_t chunk = std::max(4096U, backend.batch_realizations());
  const double q = static_cast<double>(problem.budget) / graph.nodes;
  for (std::uint64_t first = 0; first < problem.realizations; first += chunk) {
    const auto count = static_cast<std::uint32_t>(std::min(chunk, problem.realizations - first));
    std::vector<Sizes> optimized;
    std::vector<Sizes> sizes(count);
    for (Contender& contender : contenders) {
      const Point point{problem.k, spared_level(problem.sampling, problem.p, graph.nodes),
                        reinforced_level(contender.scheme, problem.sampling, q, graph.nodes)};
      const Job job{problem.stream,   {&point, 1},     first, count,
                    problem.sampling, contender.ranks, false, observer.stop};
      backend.run(job, sizes);
      if (optimized.empty()) optimized = sizes;
      for (std::uint32_t index = 0; index < count; ++index) {
        const double giant = sizes[index].giant;
        contender.ng.add(giant / graph.nodes);
        contender.lead.add((optimized[index].giant - giant) / graph.nodes);
      }
    }
  }
}

void add_estimate(Table& table, const std::string& name, const RunningMean& estimate) {
  const std::optional<double> se = estimate.error();
  table.metadata.emplace_back(name, estimate.mean);
  table.metadata.emplace_back(name + "_se", se ? Cell(*se) : Cell());
}

void report_held_out(Table& table, std::span<const Contender> contenders,
                     const Observer& observer) {
  for (const Contender& contender : contenders) {
    add_estimate(table, "ng_" + contender.scheme.name, contender.ng);
    note(observer, fmt::format("{:>9}: n_g = {}", contender.scheme.name, contender.ng.text()));
  }
  const Contender& best = *std::max_element(
      contenders.begin() + 1, contenders.end(),
      [](const Contender& a, const Contender& b) { return a.ng.mean < b.ng.mean; });
  add_estimate(table, "lead", best.lead);
  note(observer,
       fmt::format("lead over {}, the best of the others: {}", best.scheme.name, best.lead.text()));
}

}  // namespace

Table optimize_table(const Settings& settings, double budget) {
  const Grid& grid = settings.grid;
  const BackendChoice choice = choose_backend(settings.computing, settings.observer);
  const GraphSource source = source_of(settings);
  const NodeId nodes = source.sizes().front();
  const AnchorProblem problem{.k = grid.K.front(),
                              .p = grid.p.front(),
                              .sampling = settings.sampling,
                              .stream = {settings.seed},
                              .budget = budget_in_nodes(budget, nodes),
                              .realizations = settings.realizations,
                              .threads = choice.options.threads};
  const auto graph = source.graph(nodes, 0);
  const auto backend = make_backend(choice);
  backend->load(*graph);

  std::array contenders{Contender{},
                        make_contender(*graph, problem.stream, scheme_by(kDegreeScore)),
                        make_contender(*graph, problem.stream, scheme_by(kCorenessScore)),
                        make_contender(*graph, problem.stream, {})};
  const std::array rivals{first_by_rank(contenders[1].ranks, problem.budget),
                          first_by_rank(contenders[2].ranks, problem.budget)};
  const std::vector<NodeId> anchors =
      search_anchors(*graph, *backend, problem, rivals, settings.observer);
  contenders[0] =
      make_contender(*graph, problem.stream, {SchemeKind::kRanked, "optimized", anchors});
  measure_held_out(contenders, *graph, *backend, problem, settings.observer);
  report_progress(settings.observer, 1);

  Table table{{"node"}};
  const Labels labels = source.labels(nodes);
  for (const NodeId anchor : anchors) table.rows.push_back({labels[anchor]});
  table.metadata = {{"stream", kStreamName}, {"budget_nodes", std::int64_t{problem.budget}}};
  note(settings.observer,
       fmt::format("reinforcing {} of {} nodes, on {} realizations that the search never saw:",
                   problem.budget, nodes, problem.realizations));
  report_held_out(table, contenders, settings.observer);
  return table;
}

}  // namespace kperc
