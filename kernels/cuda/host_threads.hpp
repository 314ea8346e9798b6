#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <vector>

namespace kperc::gpu {

// Calls `work(index)` for every index below `count`, and passes on an exception.
template <class Work>
void on_host_threads(unsigned threads, std::size_t count, const Work& work) {
  std::atomic<std::size_t> next = 0;
  const auto serve = [&] {
    for (std::size_t index = next++; index < count; index = next++) work(index);
  };
  std::vector<std::future<void>> others;
  while (others.size() + 1 < std::min<std::size_t>(threads, count))
    others.push_back(std::async(std::launch::async, serve));
  serve();
  for (std::future<void>& other : others) other.get();
}

}  // namespace kperc::gpu
