#pragma once

#include <cstddef>
#include <functional>

#include "kperc/observer.hpp"

namespace kperc {

// How many threads a --threads of `requested` means.
unsigned theory_threads(unsigned requested);

// Calls `task` for each index below `count`, and reports progress from the calling thread alone. A
// stop request skips the tasks that are left; any other failure is thrown here.
void run_tasks(std::size_t count, unsigned threads, const Observer& observer,
               const std::function<void(std::size_t)>& task);

// An observer for part `index` of `count` equal parts of the work.
Observer part_of(const Observer& whole, std::size_t index, std::size_t count);

}  // namespace kperc
