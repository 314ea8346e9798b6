#include "src/theory/parallel.hpp"

#include <algorithm>
#include <atomic>

#include "src/base/observer.hpp"
#include "src/base/threads.hpp"

namespace kperc {

unsigned theory_threads(unsigned requested) {
  const cpu_set_t cores = allowed_cores();
  return requested == 0 ? default_threads() : std::clamp<unsigned>(CPU_COUNT(&cores), 1, requested);
}

void run_tasks(std::size_t count, unsigned threads, const Observer& observer,
               const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> done = 0;
  try {
    share_work(std::min<std::size_t>(count, threads), count,
               [&](std::size_t index, unsigned member) {
                 throw_if_stopped(observer);
                 task(index);
                 const auto fraction = static_cast<double>(++done) / static_cast<double>(count);
                 if (member == 0) report_progress(observer, fraction);
               });
  } catch (const Interrupted&) {
    return;
  }
  report_progress(observer, 1);
}

Observer part_of(const Observer& whole, std::size_t index, std::size_t count) {
  Observer part = whole;
  part.progress = [&whole, index, count](double fraction) {
    report_progress(whole, (static_cast<double>(index) + fraction) / static_cast<double>(count));
  };
  return part;
}

}  // namespace kperc
