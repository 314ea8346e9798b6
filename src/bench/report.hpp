// From timings to bench's table, and to what people read of it.
#pragma once

#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "src/bench/timing.hpp"

namespace kperc {

struct BenchRow {
  std::string workload;
  std::string backend;
  std::string kernel;
  std::uint64_t nodes = 0;
  // Empty for a whole command.
  std::optional<std::uint64_t> edges;
  std::uint64_t points = 0;
  Timing timing;
  // Of a GPU's memory, in bytes a second.
  std::optional<double> peak_bandwidth;
  // In a workload that has none, the first row is the baseline.
  bool is_baseline = false;

  [[nodiscard]] double rate() const {
    return static_cast<double>(timing.realizations) / timing.median_seconds();
  }
};

Table bench_table(std::span<const BenchRow> rows);

// Realizations a second, by what ran.
using EarlierRates = std::map<std::vector<Cell>, double>;

// Throws an `Error` unless the file is what bench writes as JSON.
EarlierRates read_earlier_rates(const std::string& path);

// Adds the column `ratio`, and returns how many rows have no match.
std::size_t add_ratios(Table& table, const EarlierRates& earlier);

// The columns that say which is faster, and by how much.
Table brief_bench_table(const Table& table);

// The build, the hardware, a line for each workload, and what failed.
std::string bug_report(std::span<const BenchRow> rows, std::span<const std::string> failures);

}  // namespace kperc
