// Times the CPU backend beside plain_loop on the same work, and checks that their means agree.
// Then it times the pairs of job_pairs.hpp, and the loading of a large file.
//
//   speed_targets [--protein FILE] [--only REGEX] [--repeats N] [--threads T] [--no-baseline]
//                 [--program KPERC]
#include <fmt/format.h>
#include <fmt/os.h>
#include <fmt/ranges.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cxxopts.hpp>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <optional>
#include <random>
#include <regex>
#include <sstream>

#include "bench/job_pairs.hpp"
#include "bench/target_workloads.hpp"
#include "kernels/backend.hpp"
#include "kperc/kperc.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::bench {
namespace {

// It is written when it is first asked for.
class TemporaryFile {
 public:
  TemporaryFile(const std::string& name, std::function<void(fmt::ostream&)> write)
      : path_(std::filesystem::temp_directory_path() /
              fmt::format("kperc-bench-{}-{}", getpid(), name)),
        write_(std::move(write)) {}
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile() { unlink(path_.c_str()); }

  const std::string& path() {
    if (write_) {
      auto file = fmt::output_file(path_);
      std::exchange(write_, {})(file);
    }
    return path_;
  }

 private:
  std::string path_;
  std::function<void(fmt::ostream&)> write_;
};

std::string output_of(const std::string& command) {
  // NOLINTNEXTLINE(bugprone-command-processor)
  FILE* const pipe = popen(command.c_str(), "r");
  std::string text;
  for (int letter = 0; pipe != nullptr && (letter = std::fgetc(pipe)) != EOF;)
    text += static_cast<char>(letter);
  if (pipe == nullptr || pclose(pipe) != 0) throw Error(command + " failed:\n" + text);
  return text;
}

// The rows of a baseline's output, after its header.
std::vector<std::vector<double>> run_baseline(const std::string& program,
                                              const std::string& arguments) {
  std::istringstream lines(
      output_of(fmt::format("'{}/{}' {}", KPERC_BASELINES, program, arguments)));
  std::vector<std::vector<double>> rows;
  std::string line;
  for (lines >> line; lines >> line;) {
    std::istringstream fields(line);
    rows.emplace_back();
    for (std::string field; std::getline(fields, field, ',');)
      rows.back().push_back(std::stod(field));
  }
  return rows;
}

// Seconds a realization over all points, and the giant fraction averaged over them.
struct Timing {
  double seconds = 0;
  double giant = 0;
  double giant_sd = 0;
  // The points of a realization may share their draws, so they count as one.
  std::size_t samples = 0;
  Profile stages;
};

class KpercTimer {
 public:
  KpercTimer(const Graph& graph, const TargetWorkload& workload, unsigned threads)
      : nodes_(graph.nodes),
        backend_(make_cpu_backend({.threads = threads})),
        points_(workload.points()),
        job_{.network = one_graph(std::make_shared<const Graph>(graph)),
             .points = points_,
             .realizations = 512 * threads} {
    const Point empty{.spared = 0};
    Results unused;
    backend_->run({.network = job_.network, .points = {&empty, 1}, .realizations = 32}, unused);
    backend_->take_profile();
    if (graph.nodes * points_.size() < 100'000) job_.realizations *= 32;
  }

  Timing time() {
    Results results;
    results.reset(job_);
    const std::vector<Sizes>& sizes = results.sizes;
    const Stopwatch stopwatch;
    backend_->run(job_, results);
    Timing timing{stopwatch.seconds() / job_.realizations, 0, 0, job_.realizations,
                  backend_->take_profile()};
    for (const Sizes& found : sizes) timing.giant += found.giant;
    timing.giant /= static_cast<double>(sizes.size()) * nodes_;
    for (std::size_t at = 1; at < sizes.size(); at += 2) {
      timing.giant_sd += std::pow((1.0 * sizes[at].giant - sizes[at - 1].giant) / nodes_, 2);
    }
    timing.giant_sd = std::sqrt(timing.giant_sd / static_cast<double>(sizes.size()));
    job_.first_realization += job_.realizations;
    return timing;
  }

 private:
  NodeId nodes_;
  std::unique_ptr<Backend> backend_;
  std::vector<Point> points_;
  Job job_;
};

// A whole call of `simulate` with one realization of each graph, so that generation is timed too.
Timing time_fresh_graphs(const TargetWorkload& workload, unsigned threads, std::uint64_t seed) {
  Parameters parameters;
  parameters.model = "er";
  parameters.nodes = {workload.fresh_nodes};
  parameters.c = {kFreshMeanDegree};
  parameters.K = {workload.k};
  parameters.p = workload.p;
  parameters.q = workload.q;
  parameters.realizations = 1;
  parameters.instances = threads * std::max(6U, 4'000'000 / workload.fresh_nodes);
  parameters.seed = seed;
  parameters.backend = "cpu";
  parameters.threads = threads;
  const Stopwatch stopwatch;
  if (workload.descends) {
    parameters.p.clear();
    scaling(parameters);
    return {stopwatch.seconds() / parameters.instances};
  }
  const Table table = simulate(parameters);
  const double seconds = stopwatch.seconds();
  const auto mean = [&](const char* column) {
    const std::vector<double> values = table.numbers(column);
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  };
  return {seconds / parameters.instances, mean("ng"),
          mean("ng_se") * std::sqrt(parameters.instances), parameters.instances};
}

class PlainLoopTimer {
 public:
  PlainLoopTimer(const Graph& graph, const TargetWorkload& workload)
      : workload_(workload),
        points_(workload.p.size() * workload.q.size()),
        edges_("plain.edges", [&graph](fmt::ostream& file) {
          // A self-loop declares each node, so that the plain loop counts isolated ones too.
          for (NodeId node = 0; node < graph.nodes; ++node) file.print("{0} {0}\n", node);
          for (const Link& link : graph.links) file.print("{} {}\n", link.u, link.v);
        }) {
    const std::size_t nodes = std::max(graph.nodes, workload.fresh_nodes);
    realizations_ = std::max<std::size_t>(nodes < 100'000 ? 16 : 1, 4'000'000 / (nodes * points_));
    source_ =
        workload.make_graph ? edges_.path() : fmt::format("er:{}:{}", nodes, kFreshMeanDegree);
  }

  [[nodiscard]] Timing time() const {
    Timing timing{.samples = realizations_};
    for (const double q : workload_.q) {
      for (const std::vector<double>& row :
           run_baseline("plain_loop", fmt::format("'{}' {} {} {} {}", source_, workload_.k, q,
                                                  realizations_, fmt::join(workload_.p, " ")))) {
        timing.seconds += row.at(4);
        timing.giant += row.at(2) / static_cast<double>(points_);
      }
    }
    return timing;
  }

 private:
  const TargetWorkload& workload_;
  std::size_t points_;
  TemporaryFile edges_;
  std::size_t realizations_ = 0;
  std::string source_;
};

// The two are timed in turns, so that a change in the machine's load reaches both.
struct Turn {
  Timing plain;
  Timing fast;

  [[nodiscard]] double ratio() const { return plain.seconds / fast.seconds; }
};

void report(const TargetWorkload& workload, std::vector<Turn> turns) {
  std::ranges::sort(turns, {},
                    [](const Turn& turn) { return std::pair(turn.ratio(), turn.fast.seconds); });
  const auto& [plain, fast] = turns[turns.size() / 2];
  const Profile& stages = fast.stages;
  const double staged =
      stages.sample_seconds + stages.prune_seconds + stages.label_seconds + stages.count_seconds;
  const double percent = staged > 0 ? 100 / staged : 0;
  fmt::print("{},{:.4g},{:.4g},{:.3g},{:.3g},{:.3g},{},{:.0f},{:.0f},{:.0f},{:.0f},{},{}\n",
             workload.name, 1e6 * plain.seconds, 1e6 * fast.seconds, plain.seconds / fast.seconds,
             turns.front().ratio(), turns.back().ratio(), workload.target,
             percent * stages.sample_seconds, percent * stages.prune_seconds,
             percent * stages.label_seconds, percent * stages.count_seconds, stages.rounds,
             stages.links_visited);
  std::fflush(stdout);
  if (plain.samples == 0 || fast.samples == 0) return;
  const double error = fast.giant_sd * std::sqrt(1.0 / static_cast<double>(plain.samples) +
                                                 1.0 / static_cast<double>(fast.samples));
  if (std::abs(fast.giant - plain.giant) > 6 * error + 1e-8) {
    throw Error(fmt::format("{}: the giant is {} in kperc but {} in the plain loop", workload.name,
                            fast.giant, plain.giant));
  }
}

// Times the two in turns, and prints the turn with the median ratio.
void report_pair(const std::string& name, double at_most, unsigned repeats,
                 const std::function<double()>& job, const std::function<double()>& beside) {
  std::vector<std::array<double, 3>> turns;
  while (turns.size() < repeats) {
    const double other = beside();
    const double own = job();
    turns.push_back({own / other, own, other});
  }
  std::ranges::sort(turns);
  const auto [ratio, own, other] = turns[turns.size() / 2];
  fmt::print("{},{:.4g},{:.4g},{:.3g},{:.3g},{:.3g},{}\n", name, own, other, ratio,
             turns.front()[0], turns.back()[0], at_most > 0 ? fmt::to_string(at_most) : "");
  std::fflush(stdout);
}

double processor_seconds_of_children() {
  rusage usage{};
  getrusage(RUSAGE_CHILDREN, &usage);
  return static_cast<double>(usage.ru_utime.tv_sec + usage.ru_stime.tv_sec) +
         1e-6 * static_cast<double>(usage.ru_utime.tv_usec + usage.ru_stime.tv_usec);
}

void time_pairs(const std::string& program, const std::regex& only, unsigned repeats) {
  constexpr NodeId kNodes = 100'000;
  TemporaryFile ranked("ranked.txt", [](fmt::ostream& file) {
    for (NodeId node = 0; node < kNodes; ++node) file.print("{}\n", node * 7919 % kNodes);
  });
  TemporaryFile needs("needs.csv", [](fmt::ostream& file) {
    std::mt19937 random(1);
    file.print("node,K\n");
    for (NodeId node = 0; node < kNodes; ++node) file.print("{},{}\n", node, 2 + random() % 3);
  });
  const auto time_kperc = [&](const std::string& arguments) {
    const std::string command =
        fmt::format(fmt::runtime("'{}' " + arguments + " --backend cpu --threads 1 2>&1"), program,
                    fmt::arg("ranked", ranked.path()), fmt::arg("needs", needs.path()));
    const double before = processor_seconds_of_children();
    output_of(command);
    return processor_seconds_of_children() - before;
  };
  for (const JobPair& pair : job_pairs()) {
    if (!std::regex_match(pair.name, only)) continue;
    report_pair(
        pair.name, pair.at_most, repeats, [&] { return time_kperc(pair.job); },
        [&] {
          return pair.program.empty()
                     ? time_kperc(pair.beside)
                     : pair.samples * run_baseline(pair.program, pair.beside).at(0).back();
        });
  }
}

// On the threads that OMP_NUM_THREADS allows, beside the usual loop, which neither numbers the
// nodes nor merges repeats.
void time_loading(unsigned repeats) {
  TemporaryFile list("list.edges", [](fmt::ostream& file) {
    for (const Link& link : erdos_renyi(1'000'000, 5'000'000, {}).links)
      file.print("{} {}\n", link.u, link.v);
  });
  const std::string& path = list.path();
  const auto read_plainly = [&] {
    const Stopwatch stopwatch;
    std::ifstream file(path);
    std::vector<std::pair<std::int64_t, std::int64_t>> links;
    for (std::int64_t u = 0, v = 0; file >> u >> v;) links.emplace_back(u, v);
    return stopwatch.seconds();
  };
  const auto load = [&] {
    const Stopwatch stopwatch;
    read_network(path);
    return stopwatch.seconds();
  };
  report_pair("load", 0.5, repeats, load, read_plainly);
}

void run(int argc, char** argv) {
  cxxopts::Options options("speed_targets");
  options.add_options()("protein", "", cxxopts::value<std::string>()->default_value(""))(
      "only", "", cxxopts::value<std::string>()->default_value(".*"))(
      "repeats", "", cxxopts::value<unsigned>()->default_value("5"))(
      "threads", "", cxxopts::value<unsigned>()->default_value("1"))("no-baseline", "")(
      "program", "", cxxopts::value<std::string>()->default_value(KPERC_PROGRAM));
  const cxxopts::ParseResult given = options.parse(argc, argv);
  const unsigned repeats = std::max(1U, given["repeats"].as<unsigned>());
  const unsigned threads = std::max(1U, given["threads"].as<unsigned>());
  const std::regex only(given["only"].as<std::string>());
  fmt::print(stderr, "{}\n", make_cpu_backend({.threads = threads})->describe());
  fmt::print(
      "workload,plain_us,kperc_us,ratio,lowest,highest,target,sample%,prune%,label%,count%,rounds,"
      "links\n");
  for (const TargetWorkload& workload : target_workloads(given["protein"].as<std::string>())) {
    if (!std::regex_match(workload.name, only)) continue;
    const Graph graph = workload.make_graph ? workload.make_graph() : Graph{};
    std::optional<PlainLoopTimer> plain;
    if (given.count("no-baseline") == 0) plain.emplace(graph, workload);
    std::optional<KpercTimer> one_graph;
    if (workload.make_graph) one_graph.emplace(graph, workload, threads);
    std::vector<Turn> turns;
    while (turns.size() < repeats) {
      turns.push_back(
          {plain ? plain->time() : Timing{},
           one_graph ? one_graph->time() : time_fresh_graphs(workload, threads, 1 + turns.size())});
    }
    report(workload, std::move(turns));
  }
  fmt::print("\npair,seconds,beside_seconds,ratio,lowest,highest,at_most\n");
  time_pairs(given["program"].as<std::string>(), only, repeats);
  if (std::regex_match("load", only)) time_loading(repeats);
}

}  // namespace
}  // namespace kperc::bench

int main(int argc, char** argv) {
  try {
    kperc::bench::run(argc, argv);
  } catch (const std::exception& error) {
    std::fprintf(stderr, "speed_targets: %s\n", error.what());
    return 1;
  }
}
