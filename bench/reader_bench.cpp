// Time and peak memory to load an edge list of mean degree 10; both should grow linearly. The
// baseline is the usual `file >> u >> v`, which neither numbers the nodes nor merges repeats.
#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <malloc.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <random>
#include <string>
#include <utility>
#include <vector>

#include "src/io/label_tables.hpp"
#include "src/io/network.hpp"

namespace kperc {
namespace {

enum class Ids { kDense, kSparse, kText };

// Random links in random order, the hardest case for the cache.
class LinkFile {
 public:
  LinkFile(std::int64_t links, Ids ids) {
    std::ofstream file(path_);
    file.exceptions(std::ios::failbit | std::ios::badbit);
    std::mt19937_64 random(1);
    std::string text;
    for (std::int64_t end = 0; end < 2 * links; ++end) {
      const std::uint64_t node = random() % static_cast<std::uint64_t>(links / 5);
      const fmt::format_int digits(ids == Ids::kSparse ? scramble_bits(node) >> 1 : node);
      text.append(ids == Ids::kText ? "ENSP" : "").append(digits.data(), digits.size());
      text += end % 2 == 0 ? '\t' : '\n';
      if (text.size() > 1 << 20) file << std::exchange(text, {});
    }
    file << text;
  }
  LinkFile(const LinkFile&) = delete;
  LinkFile& operator=(const LinkFile&) = delete;
  ~LinkFile() { unlink(path_.c_str()); }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_ =
      std::filesystem::temp_directory_path() / fmt::format("kperc-bench-{}.edges", getpid());
};

void reset_peak_memory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
}

double peak_megabytes() {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word && word != "VmHWM:";) {
  }
  double kibibytes = 0;
  status >> kibibytes;
  return kibibytes * 1024 / 1e6;
}

template <unsigned threads = 1>
std::size_t load(const std::string& path) {
  return read_network(path, {.threads = threads}).graph.links.size();
}

std::size_t extract_pairs(const std::string& path) {
  std::ifstream file(path);
  std::vector<std::pair<std::int64_t, std::int64_t>> links;
  for (std::int64_t u = 0, v = 0; file >> u >> v;) links.emplace_back(u, v);
  return links.size();
}

void read_links(benchmark::State& state, Ids ids, std::size_t (*read)(const std::string&)) {
  const LinkFile file(state.range(0), ids);
  reset_peak_memory();
  std::int64_t links = 0;
  while (state.KeepRunning()) links += static_cast<std::int64_t>(read(file.path()));
  state.SetItemsProcessed(links);
  state.counters["peak_MB"] = peak_megabytes();
}

void link_counts(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(5'000'000)->Arg(15'000'000)->Arg(50'000'000);
  benchmark->Iterations(1)->UseRealTime()->Unit(benchmark::kSecond);
}

BENCHMARK_CAPTURE(read_links, dense, Ids::kDense, load<>)->Apply(link_counts);
BENCHMARK_CAPTURE(read_links, dense_two_threads, Ids::kDense, load<2>)->Apply(link_counts);
BENCHMARK_CAPTURE(read_links, dense_baseline, Ids::kDense, extract_pairs)->Apply(link_counts);
BENCHMARK_CAPTURE(read_links, sparse, Ids::kSparse, load<>)->Apply(link_counts);
BENCHMARK_CAPTURE(read_links, text, Ids::kText, load<>)->Apply(link_counts);

}  // namespace
}  // namespace kperc
