#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "kperc/table.hpp"
#include "src/plan/settings.hpp"
#include "src/table/invocation.hpp"

namespace kperc {

struct BenchOptions {
  // Timed runs for each row.
  std::uint32_t repeats = 5;
  // Realizations in a run; without it, enough to keep the backend busy.
  std::optional<std::uint64_t> realizations;
  // The standard curve has 101 points, not 21.
  bool full = false;
  // The graph and K are the standard ones, on which the standard points have their names.
  bool standard = false;
  // One more workload, on 10^6 nodes.
  bool large = false;
  // What bench wrote as JSON in an earlier run; empty for none.
  std::string earlier;
  // If given and there is a GPU, whole commands are timed too, on at most `most_nodes`.
  std::function<Table(const Invocation&, const Computing&)> run_command;
  std::uint64_t most_nodes = kMaxNodes;
};

// A row for each workload, backend and kernel, each verified. A backend or a list of kernels in
// `settings` narrows the rows, but a GPU always has the CPU backend beside it. With whole commands,
// the metadata has a `summary` for a bug report.
Table bench(const Settings& settings, const BenchOptions& options = {});

}  // namespace kperc
