#pragma once

#include <optional>

#include "kernels/model/stream.hpp"
#include "kperc/observer.hpp"
#include "src/optimize/dismantle/bare_core.hpp"

namespace kperc {

struct CutSearch {
  Stream stream;
  unsigned threads = 1;
  // A multiple of the default work. Without `seconds` the cut is the same on any number of threads.
  double effort = 1;
  std::optional<double> seconds;
};

// In the network's numbers, with the highest degrees first. When asked to stop, it returns the best
// so far.
Cut smallest_cut(const BareCore& core, const CutSearch& search, const Observer& observer);

}  // namespace kperc
