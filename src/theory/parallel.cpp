#include "src/theory/parallel.hpp"

#include <omp.h>

#include <algorithm>
#include <atomic>
#include <exception>

#include "src/base/observer.hpp"

namespace kperc {

unsigned theory_threads(unsigned requested) {
  const auto cores = static_cast<unsigned>(omp_get_max_threads());
  return requested == 0 ? cores : std::min(requested, static_cast<unsigned>(omp_get_num_procs()));
}

void run_tasks(std::size_t count, unsigned threads, const Observer& observer,
               const std::function<void(std::size_t)>& task) {
  std::atomic<std::size_t> next = 0;
  std::atomic<std::size_t> done = 0;
  std::exception_ptr failure;
  const auto team = static_cast<int>(std::clamp<std::size_t>(count, 1, threads));
#pragma omp parallel num_threads(team)
  try {
    for (std::size_t index = next++; index < count && !stop_requested(observer); index = next++) {
      task(index);
      const auto fraction = static_cast<double>(++done) / static_cast<double>(count);
      if (omp_get_thread_num() == 0) report_progress(observer, fraction);
    }
  } catch (const Interrupted&) {
    next = count;
  } catch (...) {
    next = count;
#pragma omp critical(kperc_theory_failure)
    failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
  if (done == count) report_progress(observer, 1);
}

Observer part_of(const Observer& whole, std::size_t index, std::size_t count) {
  Observer part = whole;
  part.progress = [&whole, index, count](double fraction) {
    report_progress(whole, (static_cast<double>(index) + fraction) / static_cast<double>(count));
  };
  return part;
}

}  // namespace kperc
