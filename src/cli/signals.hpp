#pragma once

#include <atomic>

namespace kperc::cli {

// From now on SIGINT and SIGTERM set the flag that this returns. A SIGINT that comes over a second
// after the first signal ends the process at once.
const std::atomic<bool>& stop_on_signals();

// While it lives, a reader that has gone, such as `head`, does not end the program.
class BrokenPipeDelay {
 public:
  BrokenPipeDelay();
  ~BrokenPipeDelay();
  BrokenPipeDelay(const BrokenPipeDelay&) = delete;
  BrokenPipeDelay& operator=(const BrokenPipeDelay&) = delete;

  // Whether a write of this thread has met one.
  [[nodiscard]] static bool happened();
};

}  // namespace kperc::cli
