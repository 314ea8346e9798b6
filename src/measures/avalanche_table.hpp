#pragma once

#include <optional>
#include <string>

#include "kperc/table.hpp"
#include "src/io/atomic_file.hpp"
#include "src/plan/settings.hpp"
#include "src/tally/results.hpp"

namespace kperc {

// From a run of `kAvalancheCounter` or `kDropCounter`: a row for each point, size of the graph and
// size of a loss.
Table avalanche_table(const EnsembleResult& result);

// The file of --avalanches, opened before the run so that a bad path costs no work.
class AvalancheFile {
 public:
  // An empty path is no file.
  explicit AvalancheFile(const std::string& path);

  // A stopped run writes none.
  void write(const EnsembleResult& result, const Settings& settings);

 private:
  std::optional<AtomicFile> file_;
};

}  // namespace kperc
