#include "src/base/threads.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <pthread.h>

#include <algorithm>
#include <atomic>
#include <cctype>
#include <cstdlib>
#include <exception>
#include <mutex>
#include <string_view>
#include <vector>

#include "kperc/error.hpp"
#include "src/base/control_group.hpp"

namespace kperc {
namespace {

constexpr unsigned kMostThreads = 4096;

// A caller's own thread keeps the pinning that it has.
thread_local bool adopted = false;

void unpin_this_thread() {
  if (omp_get_num_places() == 0) return;
  static const cpu_set_t cores = allowed_cores();
  sched_setaffinity(0, sizeof cores, &cores);
}

// A forked child, as in Python's multiprocessing, would wait for ever on its parent's idle threads.
void release_threads_before_forks() {
  [[maybe_unused]] static const int registered =
      pthread_atfork([] { omp_pause_resource_all(omp_pause_soft); }, nullptr, nullptr);
}

// OMP_STACKSIZE, or zero. Its unit is K unless it names another.
std::size_t openmp_stack_bytes() {
  const char* text = std::getenv("OMP_STACKSIZE");
  if (text == nullptr) return 0;
  char* unit = nullptr;
  const std::size_t number = std::strtoull(text, &unit, 10);
  while (*unit == ' ') ++unit;
  const std::size_t power = std::string_view("BKMG").find(static_cast<char>(std::toupper(*unit)));
  return number << 10 * (power == std::string_view::npos ? 1 : power);
}

// Starts `count` threads as OpenMP would, all alive at once. Returns the error number, or zero.
int try_threads(unsigned count) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  if (const std::size_t bytes = openmp_stack_bytes()) pthread_attr_setstacksize(&attributes, bytes);
  std::vector<pthread_t> threads;
  threads.reserve(count);
  std::mutex gate;
  const auto wait = [](void* closed) -> void* {
    const std::lock_guard passed(*static_cast<std::mutex*>(closed));
    return nullptr;
  };
  int error = 0;
  gate.lock();
  for (pthread_t thread{}; error == 0 && threads.size() < count;) {
    error = pthread_create(&thread, &attributes, wait, &gate);
    if (error == 0) threads.push_back(thread);
  }
  gate.unlock();
  for (const pthread_t thread : threads) pthread_join(thread, nullptr);
  pthread_attr_destroy(&attributes);
  return error;
}

}  // namespace

cpu_set_t allowed_cores() {
  cpu_set_t cores{};
  if (omp_get_num_places() == 0) sched_getaffinity(0, sizeof cores, &cores);
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> ids(omp_get_place_num_procs(place));
    omp_get_place_proc_ids(place, ids.data());
    for (const int id : ids) CPU_SET(id, &cores);
  }
  return cores;
}

unsigned default_threads() {
  const auto threads = static_cast<unsigned>(std::max(1, omp_get_max_threads()));
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return threads;
  static const unsigned quota = cores_of_control_group().value_or(kMostThreads);
  const cpu_set_t cores = allowed_cores();
  const auto allowed = static_cast<unsigned>(CPU_COUNT(&cores));
  return std::min({threads, quota, allowed > 0 ? allowed : threads});
}

void require_threads(unsigned count) {
  if (count > kMostThreads) {
    throw UsageError(fmt::format("--threads must be at most {}, not {}", kMostThreads, count));
  }
  static std::atomic<unsigned> proven = 1;
  if (count <= proven) return;
  // One more than a team needs, for the thread that waits on it.
  if (const int error = try_threads(count)) refuse_threads(count, {error, std::generic_category()});
  proven = count;
}

void refuse_threads(unsigned count, const std::error_code& cause) {
  throw Error(fmt::format(
      "cannot start {} ({}); give a smaller --threads, or raise the limit on processes or on "
      "address space (ulimit -u, ulimit -v)",
      count == 0 ? "another thread" : fmt::format("{} threads", count), cause.message()));
}

void adopt_this_thread() {
  adopted = true;
  unpin_this_thread();
}

void share_work(unsigned members, std::size_t items,
                const std::function<void(std::size_t, unsigned)>& work) {
  if (members <= 1 || items <= 1) {
    for (std::size_t item = 0; item < items; ++item) work(item, 0);
    return;
  }
  release_threads_before_forks();
  std::atomic<std::size_t> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
#pragma omp parallel num_threads(members)
  try {
    const auto member = static_cast<unsigned>(omp_get_thread_num());
    // OpenMP pins a thread when it first joins a team.
    thread_local bool joined = false;
    if (!std::exchange(joined, true) && (member > 0 || adopted)) unpin_this_thread();
    for (std::size_t item = next++; item < items && !failed; item = next++) work(item, member);
  } catch (...) {
    if (!failed.exchange(true)) failure = std::current_exception();
  }
  if (failure) std::rethrow_exception(failure);
}

}  // namespace kperc
