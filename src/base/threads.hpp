// Every thread starts here. OMP_PROC_BIND and OMP_PLACES pin the first thread to one core, which
// new threads inherit, and make all teams crowd onto the same places. So threads that start here
// may run on any of the places.
#pragma once

#include <sched.h>

#include <cstddef>
#include <functional>
#include <future>
#include <system_error>
#include <utility>

namespace kperc {

// The cores that this process may use, however its threads are pinned.
cpu_set_t allowed_cores();

// The allowed cores within the control group's quota, or OMP_NUM_THREADS.
unsigned default_threads();

// Throws an `Error` that names the cause unless this many threads can run. OpenMP would end the
// process instead.
void require_threads(unsigned count);

// Calls work(item, member) for every item below `items`, handing them out in ascending order to
// members numbered below `members`. The caller is member 0. The first exception ends the work and
// is thrown here.
void share_work(unsigned members, std::size_t items,
                const std::function<void(std::size_t, unsigned)>& work);

void adopt_this_thread();
[[noreturn]] void refuse_threads(unsigned count, const std::error_code& cause);

// For work that is done only when its result is asked for, by the thread that asks.
template <typename Work>
auto on_demand(Work work) {
  return std::async(std::launch::deferred, std::move(work));
}

// For work that goes on beside the caller's. The future waits for it when destroyed.
template <typename Work>
auto in_background(Work work) {
  try {
    return std::async(std::launch::async, [work = std::move(work)]() mutable {
      adopt_this_thread();
      return work();
    });
  } catch (const std::system_error& error) {
    refuse_threads(0, error.code());
  }
}

}  // namespace kperc
