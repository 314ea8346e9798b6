#pragma once

#include <string_view>

#include "kperc/error.hpp"
#include "kperc/observer.hpp"

namespace kperc {

inline void note(const Observer& observer, std::string_view line) {
  if (observer.note) observer.note(line);
}

inline void report_progress(const Observer& observer, double fraction) {
  if (observer.progress) observer.progress(fraction);
}

inline bool stop_requested(const Observer& observer) {
  return observer.stop != nullptr && observer.stop->load(std::memory_order_relaxed);
}

inline void throw_if_stopped(const Observer& observer) {
  if (stop_requested(observer)) throw Interrupted();
}

}  // namespace kperc
