#include "src/measures/cascade.hpp"

#include <algorithm>
#include <utility>

#include "src/table/cells.hpp"
#include "src/tally/simulation_table.hpp"
#include "src/theory/rounds.hpp"

namespace kperc {
namespace {

// The cells round, n, n_se and running of each round, from what each round took.
std::vector<std::vector<Cell>> rounds_of(const Totals& totals, std::uint32_t size,
                                         std::uint32_t point) {
  const auto series = [&](RoundSeries which) {
    const std::span<const Count> counts = counts_of(totals, size, point, kRoundCounter, which);
    std::vector<Count> by_round(counts.begin(), counts.end());
    std::ranges::sort(by_round, std::greater(), &Count::index);
    return by_round;
  };
  std::vector<Count> lost = series(kLostSeries);
  std::vector<Count> lost_squares = series(kLostSquaresSeries);
  std::vector<Count> running = series(kRunningSeries);

  const NodeId nodes = totals.plan.sizes[size].nodes;
  const std::uint64_t realizations = realizations_of(totals, size, point);
  Moments live{Int128{realizations} * nodes, Int128{realizations} * nodes * nodes};
  std::vector<Group> instances;
  for (const std::uint64_t count : instance_realizations(totals, size, point))
    instances.push_back({Int128{count} * nodes, count});

  std::vector<std::vector<Cell>> rows;
  for (std::uint32_t round = 0; realizations > 0 && (round == 0 || !lost.empty()); ++round) {
    const auto take = [&](std::vector<Count>& counts, bool by_instance) {
      Int128 sum = 0;
      for (; !counts.empty() && counts.back().index == round; counts.pop_back()) {
        sum += counts.back().value;
        if (by_instance) instances[counts.back().instance].sum -= counts.back().value;
      }
      return sum;
    };
    live += {-take(lost, true), -take(lost_squares, false)};
    Estimate n = estimate(live, realizations, nodes);
    if (instances.size() > 1) n.se = error_between(instances, nodes);
    rows.push_back({std::int64_t{round}, cell_of(n.mean), cell_of(n.se),
                    static_cast<double>(take(running, false)) / static_cast<double>(realizations)});
  }
  return rows;
}

}  // namespace

void predict_rounds(const Settings& settings, Totals& totals) {
  std::vector<std::size_t> rounds;
  for (std::uint32_t size = 0; size < totals.sizes.size(); ++size) {
    for (const std::uint32_t point : points_by_row(totals.plan)) {
      const auto running = counts_of(totals, size, point, kRoundCounter, kRunningSeries);
      rounds.push_back(running.empty() ? 1 : running.back().index + 1);
    }
  }
  totals.predicted_rounds = predicted_rounds(settings, rounds);
  if (std::ranges::all_of(totals.predicted_rounds, &std::vector<double>::empty))
    totals.predicted_rounds.clear();
}

Table cascade_table(const EnsembleResult& result) {
  // The keys are those of `simulate`, on both sides of its estimates.
  Table table = simulation_table(result);
  const auto first = static_cast<std::ptrdiff_t>(table.index_of("n"));
  const auto end = static_cast<std::ptrdiff_t>(table.index_of("ng_se") + 1);
  const auto with = [&]<class Item>(std::vector<Item> keys, const std::vector<Item>& middle) {
    keys.insert(keys.erase(keys.begin() + first, keys.begin() + end), middle.begin(), middle.end());
    return keys;
  };
  const std::vector<std::vector<double>>& theory = result.totals->predicted_rounds;
  std::vector<std::string> columns{"round", "n", "n_se", "running"};
  if (!theory.empty()) columns.emplace_back("n_theory");
  table.columns = with(table.columns, columns);
  const std::vector<std::uint32_t> order = points_by_row(result.totals->plan);
  const std::vector<std::vector<Cell>> points = std::exchange(table.rows, {});
  for (std::size_t row = 0; row < points.size(); ++row) {
    auto rounds = rounds_of(*result.totals, row / order.size(), order[row % order.size()]);
    for (std::size_t round = 0; round < rounds.size(); ++round) {
      if (row < theory.size() && round < theory[row].size())
        rounds[round].emplace_back(theory[row][round]);
      rounds[round].resize(columns.size());
      table.rows.push_back(with(points[row], std::exchange(rounds[round], {})));
    }
  }
  return table;
}

}  // namespace kperc
