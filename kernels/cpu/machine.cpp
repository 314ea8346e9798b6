#include "kernels/cpu/machine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "src/base/host_memory.hpp"
#include "src/base/stopwatch.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

// Asking for the free memory reads files, which only a graph of this many links hides.
constexpr std::size_t kLargeGraph = std::size_t{1} << 21;

void add_profile(Profile& total, const Profile& part, double time_scale = 1) {
  total.sample_seconds += time_scale * part.sample_seconds;
  total.prune_seconds += time_scale * part.prune_seconds;
  total.label_seconds += time_scale * part.label_seconds;
  total.count_seconds += time_scale * part.count_seconds;
  total.rounds += part.rounds;
  total.links_visited += part.links_visited;
}

// The threads ran at once, so their stage times only divide up the `seconds` that really passed.
void add_overlapping(Profile& total, std::span<const Profile> threads, double seconds) {
  Profile sum;
  for (const Profile& thread : threads) add_profile(sum, thread);
  const double busy =
      sum.sample_seconds + sum.prune_seconds + sum.label_seconds + sum.count_seconds;
  add_profile(total, sum, busy > seconds ? seconds / busy : 1);
}

// Making a graph is work for one thread.
double making_time(const Job& job) { return 1000 + 3 * elements_of(job); }

// With a graph and its generator.
unsigned teams_that_fit(const Machine& machine, const Job& job, const Effort& effort) {
  const std::uint64_t each = effort.bytes + 3 * sizeof(Link) * job.network.links + 1;
  return std::clamp<std::uint64_t>(machine.bytes() / each, 1,
                                   std::clamp(job.network.count, 1U, machine.threads));
}

double time_apart(const Job& job, const Effort& effort, double teams) {
  return std::ceil(job.network.count / teams) * (making_time(job) + effort.nanoseconds);
}

double time_together(const Machine& machine, const Job& job, const Effort& effort) {
  constexpr double kWakingThreads = 5000;
  const double threads = std::clamp<double>(effort.parts, 1, machine.threads);
  return job.network.count *
         (making_time(job) + effort.nanoseconds / threads + (threads > 1 ? kWakingThreads : 0));
}

unsigned teams_for(const Machine& machine, const Job& job, const Effort& effort) {
  const unsigned teams = teams_that_fit(machine, job, effort);
  return time_apart(job, effort, teams) < time_together(machine, job, effort) ? teams : 1;
}

}  // namespace

void Task::add_cascade(std::size_t point, std::span<const RoundLosses> losses) const {
  static std::mutex adding;
  const std::lock_guard lock(adding);
  std::vector<RoundLosses>& total = results.cascades[row(point)];
  total.resize(std::max(total.size(), losses.size()));
  for (std::size_t round = 0; round < losses.size(); ++round) {
    total[round].nodes += losses[round].nodes;
    total[round].squares += losses[round].squares;
    total[round].running += losses[round].running;
  }
}

void Team::turn_to(const std::shared_ptr<const Graph>& graph) {
  if (holds(graph)) return;
  layout_.reset();
  has_long_cascades = false;
  graph_ = graph;
}

void Team::drop_unshared_graph() {
  if (graph_.use_count() == 1) turn_to(nullptr);
}

const Layout& Team::layout() {
  if (!layout_) layout_ = std::make_unique<Layout>(*graph_, threads);
  return *layout_;
}

void Team::reserve(std::uint64_t needed) {
  if (needed > bytes) {
    throw Error(fmt::format("the CPU backend needs at least {} for this graph, but {} {}",
                            format_bytes(static_cast<double>(needed)),
                            is_limited ? "--max-memory leaves it" : "the free memory is",
                            format_bytes(static_cast<double>(bytes))));
  }
  profile.peak_bytes = std::max(profile.peak_bytes, needed);
}

void Team::share(unsigned members, std::size_t items,
                 const std::function<void(std::size_t, unsigned, Profile&)>& work) {
  if (members == 1) {
    for (std::size_t item = 0; item < items; ++item) work(item, 0, profile);
    return;
  }
  const Stopwatch stopwatch;
  std::vector<Profile> profiles(members);
  share_work(members, items,
             [&](std::size_t item, unsigned member) { work(item, member, profiles[member]); });
  add_overlapping(profile, profiles, stopwatch.seconds());
}

double time_of(const Machine& machine, const Job& job, const Effort& effort) {
  return std::min(time_apart(job, effort, teams_that_fit(machine, job, effort)),
                  time_together(machine, job, effort));
}

std::uint32_t instances_at_once(const Machine& machine, const Job& job, const Effort& effort) {
  constexpr double kAmpleTime = 2e7;
  constexpr double kLongTime = 5e8;
  const double each = making_time(job) + effort.nanoseconds;
  // Such an instance is better given in chunks, which report progress.
  if (each > kLongTime && effort.parts >= machine.threads && each > 8 * making_time(job)) return 1;
  const unsigned teams = teams_that_fit(machine, job, effort);
  // With several each, the threads end at about the same time.
  const double fewest = teams > 1 ? std::clamp(kLongTime / each, 1.0, 4.0) : 1;
  return teams * static_cast<std::uint32_t>(std::max(kAmpleTime / each, fewest));
}

void share_instances(Machine& machine, const Job& job, const Effort& effort, const Work& work,
                     Results& results) {
  const unsigned teams = teams_for(machine, job, effort);
  if (machine.teams.size() != teams) machine.teams = std::vector<Team>(teams);
  const Stopwatch stopwatch;
  share_work(teams, job.network.count, [&](std::size_t index, unsigned member) {
    job.throw_if_stopped();
    Team& team = machine.teams[member];
    team.drop_unshared_graph();
    const Task task{job, index, {job, static_cast<std::uint32_t>(index)}, results};
    const std::shared_ptr<const Graph>& graph = task.instance.graph;
    if (job.network.count == 1 && !team.holds(graph) && graph->links.size() > kLargeGraph) {
      team = {};
      machine.free_memory = available_host_memory();
    }
    team.turn_to(graph);
    team.threads = teams == 1 ? machine.threads : 1;
    team.bytes = machine.bytes() / teams;
    team.is_limited = machine.bytes() == machine.max_memory;
    work(team, task);
  });
  std::vector<Profile> profiles;
  std::uint64_t held = 0;
  for (Team& team : machine.teams)
    held += profiles.emplace_back(std::exchange(team.profile, {})).peak_bytes;
  add_overlapping(machine.profile, profiles, stopwatch.seconds());
  machine.profile.peak_bytes = std::max(machine.profile.peak_bytes, held);
}

}  // namespace kperc::cpu
