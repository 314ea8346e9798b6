#pragma once

#include <atomic>
#include <functional>
#include <string_view>

namespace kperc {

// How a run talks to its caller. Every member is optional.
struct Observer {
  // One line for people to read: the backend chosen, what a reader changed, a summary.
  std::function<void(std::string_view)> note;
  // The fraction of the work that is done.
  std::function<void(double)> progress;
  // Set it from any thread, or from a signal handler, to stop the run.
  const std::atomic<bool>* stop = nullptr;
  // A few words to show beside the progress, such as the best result so far.
  std::function<void(std::string_view)> status;
};

}  // namespace kperc
