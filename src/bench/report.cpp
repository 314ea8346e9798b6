#include "src/bench/report.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstring>
#include <fstream>
#include <nlohmann/json.hpp>
#include <set>

#include "kperc/version.hpp"

namespace kperc {
namespace {

// Rows of two runs are compared if they agree in these.
constexpr const char* kWhatRan[] = {"workload", "backend", "kernel", "nodes", "edges", "points"};

const BenchRow& baseline_of(const BenchRow& row, std::span<const BenchRow> rows) {
  const auto chosen = std::ranges::find_if(rows, [&](const BenchRow& other) {
    return other.workload == row.workload && other.is_baseline;
  });
  return chosen != rows.end() ? *chosen
                              : *std::ranges::find(rows, row.workload, &BenchRow::workload);
}

std::vector<std::pair<const char*, Cell>> cells_of(const BenchRow& row, const BenchRow& baseline) {
  const auto whole = [](std::uint64_t count) { return Cell(static_cast<std::int64_t>(count)); };
  const auto only_if = [](bool known, const Cell& cell) { return known ? cell : Cell(); };
  const Timing& timing = row.timing;
  const double seconds = timing.median_seconds();
  const bool profiled = timing.profile.has_value();
  const Profile profile = timing.profile.value_or(Profile{});
  // On a GPU each visit reads one word of a neighbour's.
  const double bandwidth = sizeof(std::uint32_t) * static_cast<double>(profile.links_visited) /
                           (profile.prune_seconds + profile.label_seconds);
  const double peak = row.peak_bandwidth.value_or(0);
  return {{"workload", row.workload},
          {"backend", row.backend},
          {"kernel", row.kernel},
          {"nodes", whole(row.nodes)},
          {"edges", only_if(row.edges.has_value(), whole(row.edges.value_or(0)))},
          {"points", whole(row.points)},
          {"realizations", whole(timing.realizations)},
          {"seconds", seconds},
          {"spread", only_if(timing.seconds.size() > 1,
                             (timing.seconds.back() - timing.seconds.front()) / seconds)},
          {"realizations_per_second", row.rate()},
          {"load_seconds", only_if(row.edges.has_value(), timing.load_seconds)},
          {"sample_seconds", only_if(profiled, profile.sample_seconds)},
          {"prune_seconds", only_if(profiled, profile.prune_seconds)},
          {"label_seconds", only_if(profiled, profile.label_seconds)},
          {"count_seconds", only_if(profiled, profile.count_seconds)},
          {"rounds", only_if(profiled, whole(profile.rounds))},
          {"links_visited", only_if(profiled, whole(profile.links_visited))},
          {"peak_bytes", only_if(profiled, whole(profile.peak_bytes))},
          {"verified", only_if(row.edges.has_value(), whole(timing.verified))},
          {"hardware", timing.hardware},
          {"bandwidth", only_if(row.peak_bandwidth.has_value(), bandwidth)},
          {"share_of_peak", peak > 0 ? Cell(bandwidth / peak) : Cell()},
          {"speedup", row.rate() / baseline.rate()},
          {"baseline", baseline.backend == "plain" ? baseline.kernel
                                                   : baseline.backend + " " + baseline.kernel},
          {"method", only_if(!timing.method.empty(), timing.method)}};
}

double three_digits(double value) { return std::stod(fmt::format("{:.3g}", value)); }

}  // namespace

Table bench_table(std::span<const BenchRow> rows) {
  Table table{.metadata = {{"stream", kStreamName}}};
  for (const BenchRow& row : rows) {
    std::vector<Cell>& cells = table.rows.emplace_back();
    for (const auto& [column, cell] : cells_of(row, baseline_of(row, rows))) {
      if (table.rows.size() == 1) table.columns.emplace_back(column);
      cells.push_back(cell);
    }
  }
  return table;
}

EarlierRates read_earlier_rates(const std::string& path) {
  std::ifstream file(path == "-" ? "/dev/stdin" : path);
  if (!file) throw Error(fmt::format("cannot read {}: {}", path, std::strerror(errno)));
  try {
    const nlohmann::json run = nlohmann::json::parse(file);
    EarlierRates rates;
    for (const nlohmann::json& row : run.at("rows")) {
      std::vector<Cell> key;
      for (const char* column : kWhatRan) {
        const nlohmann::json& value = row.at(column);
        key.push_back(value.is_null()     ? Cell()
                      : value.is_string() ? Cell(value.get<std::string>())
                                          : Cell(value.get<std::int64_t>()));
      }
      rates[key] = row.at("realizations_per_second").get<double>();
    }
    return rates;
  } catch (const std::exception&) {
    throw Error(fmt::format("--baseline {} is not what 'kperc bench -o FILE.json' writes", path));
  }
}

std::size_t add_ratios(Table& table, const EarlierRates& earlier) {
  std::size_t unmatched = 0;
  const std::size_t rate = table.index_of("realizations_per_second");
  table.columns.emplace_back("ratio");
  for (std::vector<Cell>& row : table.rows) {
    std::vector<Cell> key;
    for (const char* column : kWhatRan) key.push_back(row[table.index_of(column)]);
    const auto match = earlier.find(key);
    unmatched += match == earlier.end() ? 1 : 0;
    row.push_back(match == earlier.end() ? Cell()
                                         : Cell(std::get<double>(row[rate]) / match->second));
  }
  return unmatched;
}

Table brief_bench_table(const Table& table) {
  Table brief{.rows = std::vector<std::vector<Cell>>(table.rows.size()), .partial = table.partial};
  for (const char* column : {"workload", "backend", "kernel", "baseline", "realizations_per_second",
                             "speedup", "spread", "ratio"}) {
    if (!table.has(column)) continue;
    brief.columns.emplace_back(column);
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
      Cell cell = table.rows[row][table.index_of(column)];
      if (auto* real = std::get_if<double>(&cell))
        *real =
            brief.columns.back() == "spread" ? std::round(100 * *real) / 100 : three_digits(*real);
      // A table would give a million an exponent.
      if (const auto* real = std::get_if<double>(&cell); real != nullptr && *real >= 1e6)
        cell = static_cast<std::int64_t>(*real);
      brief.rows[row].push_back(cell);
    }
  }
  return brief;
}

std::string bug_report(std::span<const BenchRow> rows, std::span<const std::string> failures) {
  std::string text = fmt::format("For a bug report:\n```\nkperc {}, built for {}", version(),
                                 cuda_architectures());
  std::set<std::string> described;
  for (const BenchRow& row : rows) {
    if (row.edges && described.insert(row.backend).second)
      text += fmt::format("\n{}: {}", row.backend, row.timing.hardware);
  }
  text += "\nRealizations a second on the CPU, and the GPU's speed as a multiple of that:";
  for (auto first = rows.begin(); first != rows.end();) {
    const auto end = std::find_if(
        first, rows.end(), [&](const BenchRow& row) { return row.workload != first->workload; });
    const auto cpu = std::ranges::find(first, end, "cpu", &BenchRow::backend);
    text += fmt::format("\n{:<15}N = {:<9}", first->workload, first->nodes);
    text += cpu == end ? " no CPU row" : fmt::format("{:>9.3g}", cpu->rate());
    for (; first != end; ++first) {
      if (first->backend == "cuda" && cpu != end)
        text += fmt::format("  {} {:.3g}", first->kernel, first->rate() / cpu->rate());
    }
  }
  for (const std::string& failure : failures) text += "\nFAILED: " + failure;
  return text + (failures.empty() ? "\nAll results agree.\n```" : "\n```");
}

}  // namespace kperc
