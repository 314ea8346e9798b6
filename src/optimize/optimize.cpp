#include "src/optimize/optimize.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "src/base/observer.hpp"
#include "src/base/stopwatch.hpp"
#include "src/compute/backend_choice.hpp"
#include "src/graph/attacks.hpp"
#include "src/graph/order.hpp"
#include "src/io/labels.hpp"
#include "src/optimize/search.hpp"

namespace kperc {
namespace {

// The rest of a budget's time, and of its progress, goes to the comparison.
constexpr double kSearchShare = 0.92;
constexpr NodeId kPrefixPoints = 10;

std::vector<NodeId> rising_budgets(const std::vector<double>& asked, NodeId nodes) {
  std::vector<NodeId> budgets;
  budgets.reserve(asked.size());
  for (const double budget : asked) budgets.push_back(budget_in_nodes(budget, nodes));
  std::ranges::sort(budgets);
  budgets.erase(std::unique(budgets.begin(), budgets.end()), budgets.end());
  return budgets;
}

Anchors first_by_rank(std::span<const std::uint32_t> ranks, NodeId count) {
  Anchors first(count);
  for (NodeId node = 0; node < ranks.size(); ++node) {
    if (ranks[node] < count) first[ranks[node]] = node;
  }
  return first;
}

// An observer for the part of the progress from `begin` that is `length` long.
Observer stretch_of(const Observer& whole, double begin, double length) {
  Observer part = whole;
  part.progress = [&whole, begin, length](double fraction) {
    report_progress(whole, begin + length * fraction);
  };
  return part;
}

// The network on a backend, and the schemes that a set has to beat.
class Contest {
 public:
  Contest(const Settings& settings, const GraphSource& source, Objective objective) {
    const Need& need = settings.grid.needs.front();
    const BackendChoice choice = choose_backend(settings.computing, settings.observer);
    problem_ = {.nodes = source.sizes().front(),
                .k = need.k,
                .share = share_level(need.share.value_or(0)),
                .needs = {.by_node = settings.grid.node_k},
                .p = settings.grid.p,
                .objective = objective,
                .sampling = settings.sampling,
                .stream = {settings.seed},
                .realizations = settings.realizations,
                .threads = threads_of(choice.options),
                .attack = settings.attacks.front()};
    graph_ = source.graph(problem_.nodes, 0);
    failure_ranks_ =
        failure_order_of(problem_.attack, *graph_, {.k = problem_.k, .share = problem_.share},
                         problem_.needs, problem_.stream)
            .ranks;
    if (failure_ranks_) problem_.failure_ranks = &failure_ranks_;
    backend_ = make_backend(choice);
    problem_.graph = graph_;
    contenders_.push_back({"optimized"});
    for (const Scheme& scheme : {scheme_by(kDegreeOrder), scheme_by(kCorenessOrder), Scheme{}}) {
      contenders_.push_back(
          {scheme.name, reinforcement_ranks(scheme, *graph_, {}, {}, problem_.stream)});
    }
    contenders_.push_back({.name = "none", .reinforces = false});
  }

  Anchors search(NodeId budget, const Anchors& smaller, std::optional<double> seconds,
                 const Observer& observer) {
    SearchTask task{problem_with(budget), {}, smaller, seconds};
    for (const Contender& contender : std::span(contenders_).subspan(1)) {
      if (!contender.ranks.empty()) task.rivals.push_back(first_by_rank(contender.ranks, budget));
    }
    return search_anchors(build_csr(graph_->nodes, graph_->links), *backend_, task, observer);
  }

  std::vector<Standing> compare(std::span<const NodeId> anchors, std::optional<double> seconds,
                                const Observer& observer) {
    contenders_.front().ranks = ranks_of(anchors, problem_.nodes);
    return compare_contenders(contenders_, *backend_, problem_with(anchors.size()), seconds,
                              observer);
  }

 private:
  [[nodiscard]] AnchorProblem problem_with(NodeId budget) const {
    AnchorProblem problem = problem_;
    problem.budget = budget;
    return problem;
  }

  AnchorProblem problem_;
  std::shared_ptr<const Graph> graph_;
  FailureRanks failure_ranks_;
  std::unique_ptr<Backend> backend_;
  std::vector<Contender> contenders_;
};

const Standing& best_other(const BudgetResult& result) {
  return *std::ranges::max_element(std::span(result.standings).subspan(1), {},
                                   [](const Standing& standing) { return standing.size.mean; });
}

void note_standings(const BudgetResult& result, NodeId nodes, Objective objective,
                    const Observer& observer) {
  note(observer,
       fmt::format("reinforcing {} of {} nodes, on {} realizations that the search never saw:",
                   result.budget, nodes, result.standings.front().size.count));
  for (const Standing& standing : result.standings) {
    note(observer,
         fmt::format("{:>9}: {} = {}", standing.name, symbol_of(objective), standing.size.text()));
  }
  const Standing& best = best_other(result);
  note(observer,
       fmt::format("lead over {}, the best of the others: {}", best.name, best.lead.text()));
  note(observer,
       fmt::format("gain over no reinforcement: {}", result.standings.back().lead.text()));
}

Cell error_cell(const RunningMean& estimate) {
  const std::optional<double> se = estimate.error();
  return se ? Cell(*se) : Cell();
}

void add_estimate(Table& table, const std::string& name, const RunningMean& estimate) {
  table.metadata.emplace_back(name, estimate.mean);
  table.metadata.emplace_back(name + "_se", error_cell(estimate));
}

Table chosen_table(std::span<const BudgetResult> results, const Labels& labels, bool listed,
                   const std::string& column) {
  Table table{{"node"}};
  if (listed) table.columns = {"node", "budget", column, column + "_se"};
  for (const BudgetResult& result : results) {
    const RunningMean& size = result.standings.front().size;
    for (const NodeId anchor : result.anchors) {
      std::vector<Cell>& row = table.rows.emplace_back(1, labels[anchor]);
      if (listed) row.insert(row.end(), {std::int64_t{result.budget}, size.mean, error_cell(size)});
    }
  }
  const BudgetResult& largest = results.back();
  table.metadata = {{"stream", kStreamName}, {"budget_nodes", std::int64_t{largest.budget}}};
  for (const Standing& standing : largest.standings)
    add_estimate(table, column + "_" + standing.name, standing.size);
  add_estimate(table, "lead", best_other(largest).lead);
  add_estimate(table, "gain", largest.standings.back().lead);
  table.metadata.emplace_back("compared_realizations",
                              static_cast<std::int64_t>(largest.standings.front().size.count));
  return table;
}

}  // namespace

Optimized optimize_budgets(const Settings& settings, const OptimizeSettings& asked) {
  const Stopwatch clock;
  const Observer& observer = settings.observer;
  const GraphSource source = source_of(settings);
  const NodeId nodes = source.sizes().front();
  const std::vector<NodeId> budgets = rising_budgets(asked.budgets, nodes);
  Contest contest(settings, source, asked.objective);
  if (asked.time_limit) {
    note(observer, "--time-limit stops the search by the clock, so the result is not repeatable");
  }
  throw_if_stopped(observer);

  std::vector<BudgetResult> results;
  for (const NodeId budget : budgets) {
    const auto done = static_cast<double>(results.size());
    const double share = 1 / static_cast<double>(budgets.size());
    // Each budget gets an equal part of the time that is left.
    const auto seconds = [&, part = (asked.time_limit.value_or(0) - clock.seconds()) /
                                    (budgets.size() - done)](double fraction) {
      return asked.time_limit ? std::optional(std::max(part * fraction, 1e-9)) : std::nullopt;
    };
    BudgetResult result{budget};
    result.anchors = contest.search(budget, results.empty() ? Anchors{} : results.back().anchors,
                                    seconds(kSearchShare),
                                    stretch_of(observer, done * share, kSearchShare * share));
    result.standings = contest.compare(
        result.anchors, seconds(1 - kSearchShare),
        stretch_of(observer, (done + kSearchShare) * share, (1 - kSearchShare) * share));
    note_standings(result, nodes, asked.objective, observer);
    results.push_back(std::move(result));
    if (stop_requested(observer)) break;
  }

  Table table = chosen_table(results, source.labels(nodes), asked.budgets.size() > 1,
                             column_of(asked.objective));
  if (asked.time_limit) table.metadata.emplace_back("repeatable", "no");
  table.partial = stop_requested(observer);
  if (!table.partial) report_progress(observer, 1);
  return {std::move(table), std::move(results)};
}

std::vector<BudgetResult> compare_prefixes(Settings settings, Objective objective,
                                           const BudgetResult& whole) {
  settings.realizations = static_cast<std::uint64_t>(whole.standings.front().size.count);
  Contest contest(settings, source_of(settings), objective);
  const std::uint64_t points = std::min(kPrefixPoints, whole.budget);
  std::vector<BudgetResult> results;
  for (std::uint64_t point = 1; point < points; ++point) {
    const auto start = std::span(whole.anchors).first(whole.budget * point / points);
    results.push_back({static_cast<NodeId>(start.size()),
                       {start.begin(), start.end()},
                       contest.compare(start, std::nullopt, settings.observer)});
    throw_if_stopped(settings.observer);
  }
  results.push_back(whole);
  return results;
}

}  // namespace kperc
