// The method `planes`, which serves every job of points. A batch holds a bit for each node and
// realization, and goes down each curve, every point pruning on from the core of the last.
#include <algorithm>
#include <bit>
#include <cmath>

#include "kernels/cpu/label/label.hpp"
#include "kernels/cpu/planes/prune.hpp"
#include "kernels/cpu/planes/sample.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc::cpu {
namespace {

// A thread that shares a batch needs this many nodes and links to outweigh each round's barrier.
constexpr std::uint64_t kSizePerMember = 40'000;
// Threads with a batch each never wait for one another, but are not worth more memory than this.
constexpr std::uint64_t kMostSeparateBytes = std::uint64_t{1} << 30;

// Ranks cost so much more than pruning that wider batches would only take memory.
constexpr unsigned kMostRankedWords = 4;

struct Schedule {
  // Either one thread for each of several workspaces, or every thread in one.
  unsigned workspaces = 1;
  WorkspaceShape shape;
};

std::uint64_t parts(std::uint64_t whole, std::uint64_t part) { return (whole + part - 1) / part; }

// The share of the threads' time that has work when each takes whole batches.
double balance(std::uint64_t batches, unsigned threads) {
  return static_cast<double>(batches) / static_cast<double>(parts(batches, threads) * threads);
}

// The threads that can share one batch.
unsigned members_for(const Job& job, unsigned threads) {
  return std::clamp<std::uint64_t>((job.network.nodes + job.network.links) / kSizePerMember, 1,
                                   threads);
}

// The least that a job needs.
WorkspaceShape smallest_shape(const Job& job, bool has_ranks) {
  const bool has_others = std::ranges::any_of(job.points, &Point::others);
  return {1, 1, 1, job.mutual ? kMostPlanes : kOthersPlane + (has_others ? 1 : 0), has_ranks};
}

// For `shares` of the work on each batch, and `bytes` for the workspaces alone.
Schedule plan_schedule(const Job& job, Extent extent, WorkspaceShape shape, unsigned threads,
                       std::uint64_t bytes, std::uint64_t shares) {
  const auto widest = static_cast<unsigned>(std::min<std::uint64_t>(
      shape.has_ranks ? kMostRankedWords : kMaxWords, std::bit_ceil(job.words())));
  const auto batches = [&] { return shares * parts(job.words(), shape.words); };
  const unsigned members = members_for(job, threads);

  // Where the graph is too small to share among all threads, narrower batches give each its own.
  shape.words = widest;
  while (members < threads && shape.words > 1 && batches() < threads) shape.words /= 2;
  const auto workspaces = static_cast<unsigned>(std::min<std::uint64_t>(threads, batches()));
  const std::uint64_t each = Workspace::bytes_for(extent, shape);
  const bool keeps_busy =
      members < threads ? workspaces >= members : balance(batches(), threads) > 0.85;
  if (keeps_busy && each <= kMostSeparateBytes) {
    const auto fitting = static_cast<unsigned>(std::min<std::uint64_t>(workspaces, bytes / each));
    if (fitting >= members) return {fitting, shape};
  }

  // All threads in one workspace, narrowed until it fits.
  shape.words = widest;
  shape.members = members;
  shape.lane_members = std::min(members, kWordLanes);
  while (Workspace::bytes_for(extent, shape) > bytes && shape.words * shape.lane_members > 1) {
    if (shape.lane_members > std::max(1U, shape.words / 4)) {
      shape.lane_members = (shape.lane_members + 1) / 2;
    } else {
      shape.words /= 2;
    }
  }
  return {1, shape};
}

std::uint64_t graph_bytes(const Job& job, std::uint64_t links) {
  return Layout::bytes_for(job.network.nodes, links, job.network.layers);
}

// These measures see the nodes that were pruned, so no point can start from the core of another.
bool starts_afresh(const Measures& wanted) {
  return wanted.duration || wanted.cascade || wanted.node_counts;
}

// Counts the failures as round 0.
void start_cascade(Batch& batch) {
  Cascade& cascade = batch.cascade.emplace();
  if (batch.job.measures.cascade) cascade.losses.resize(batch.space.shape.lane_members);
  for (unsigned lane = 0; lane < kMaxLanes; ++lane)
    cascade.live[lane] = batch.lanes.has(lane) ? batch.layout.nodes : 0;
  batch.end_round();
}

void record_cores(const Batch& batch, std::size_t point) {
  const Job& job = batch.job;
  const std::size_t nodes = batch.layout.nodes;
  const std::uint64_t first = batch.first_word - job.first_word();
  const std::size_t words = std::min<std::uint64_t>(batch.words, job.words() - first);
  CoreBits* const cores =
      &batch.task.results.cores[(batch.task.row(point) * job.words() + first) * nodes];
  // These ranges are of the graph's own numbers.
  batch.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t word = 0; word < words; ++word) {
      for (std::size_t node = range.begin; node < std::min(range.end, nodes); ++node) {
        const std::size_t at = std::size_t{batch.layout.position[node]} * batch.words + word;
        const Word ordinary = batch.alive[at] & ~batch.reinforced[at];
        cores[word * nodes + node] = {batch.alive[at], ordinary,
                                      batch.others != nullptr ? batch.others[at] & ordinary : 0};
      }
    }
  });
}

void run_point(Batch& batch, const std::function<Prune>& prune, std::size_t index,
               const Point* above) {
  const Task& task = batch.task;
  const Point& point = task.instance.points[index];
  const Measures& wanted = task.job.measures;
  // In one layer every component of the core is mutual.
  const bool mutual = task.job.mutual && task.instance.graph->layers > 1;
  NodeCounts* const counts = wanted.node_counts
                                 ? &task.results.node_counts[task.row(index) * batch.layout.nodes]
                                 : nullptr;
  Stopwatch stopwatch;
  batch.turn_to(point, above != nullptr);
  sample_nodes(batch, point, above, !starts_afresh(wanted));
  batch.profile.sample_seconds += stopwatch.lap();

  if (counts != nullptr)
    count_nodes(batch, batch.alive, batch.lanes, counts, &NodeCounts::standing);
  if (wanted.duration || wanted.cascade) start_cascade(batch);
  if (batch.rule.most() > 0) prune(batch);
  const Cascade cascade = std::exchange(batch.cascade, {}).value_or(Cascade{});
  for (const std::vector<RoundLosses>& losses : cascade.losses) task.add_cascade(index, losses);
  batch.profile.prune_seconds += stopwatch.lap();

  if (wanted.corona || wanted.cores || mutual) restore_reinforced(batch, point);
  if (wanted.cores) record_cores(batch, index);
  if (counts != nullptr) count_nodes(batch, batch.alive, batch.lanes, counts, &NodeCounts::in_core);
  const LaneCounts core = batch.count(batch.alive);
  const LaneCounts corona = wanted.corona ? count_corona(batch) : LaneCounts{};
  batch.profile.count_seconds += stopwatch.lap();

  const LaneParts found = mutual ? label_mutual(batch, above != nullptr, counts)
                                 : label_components(batch, core, counts);
  batch.profile.label_seconds += stopwatch.lap();
  for (unsigned lane = 0; lane < batch.words * kWordLanes; ++lane) {
    if (!batch.lanes.has(lane)) continue;
    task.record(index, batch.realization(lane), core[lane], found[lane]);
    if (task.results.details.empty()) continue;
    Details& details = task.results.details[task.cell(index, batch.realization(lane))];
    details.duration = wanted.duration ? cascade.duration[lane] : 0;
    details.corona = corona[lane];
  }
}

void run_curves(Team& team, const Task& task, const std::function<Prune>& prune,
                std::span<const Curve> curves) {
  const Job& job = task.job;
  if (job.mutual && task.instance.graph->directed)
    throw Error("the mutual giant needs undirected layers");
  auto& spaces = team.kept<std::vector<Workspace>>();
  const bool has_ranks = task.instance.attack && task.instance.attack->nodes.empty();
  const WorkspaceShape smallest = smallest_shape(job, has_ranks);
  const std::uint64_t held = graph_bytes(job, task.instance.graph->links.size());
  team.reserve(held + Workspace::bytes_for({job.network.nodes, 0}, smallest));
  const Layout& layout = team.layout();
  // With room to spare for the hubs of the next graph.
  const Extent extent{layout.nodes, std::bit_ceil(layout.max_degree | 255)};
  // An attack's ranks serve all the curves.
  const std::size_t together = has_ranks ? curves.size() : 1;
  const std::size_t shares = curves.size() / together;
  const Schedule schedule =
      plan_schedule(job, extent, smallest, team.threads, team.bytes - held, shares);
  const unsigned width = schedule.shape.words;
  team.reserve(held + schedule.workspaces * Workspace::bytes_for(extent, schedule.shape));
  if (spaces.size() != schedule.workspaces || spaces[0].shape != schedule.shape ||
      spaces[0].extent.nodes != extent.nodes || spaces[0].extent.max_degree < extent.max_degree) {
    spaces.clear();
    while (spaces.size() < schedule.workspaces) spaces.emplace_back(extent, schedule.shape);
  }
  for (Workspace& space : spaces) {
    if (has_ranks) space.ranks.reset(task, std::size_t{width} * kWordLanes);
  }

  team.share(schedule.workspaces, parts(job.words(), width) * shares,
             [&](std::size_t item, unsigned member, Profile& profile) {
               const std::uint64_t done = item / shares * width;
               const auto words = std::min<std::uint64_t>(width, std::bit_ceil(job.words() - done));
               for (const Curve& curve : curves.subspan(item % shares, together)) {
                 Batch batch(layout, spaces[member], task, job.first_word() + done, words, profile);
                 const Point* above = nullptr;
                 for (const std::uint32_t point : curve.points) {
                   run_point(batch, prune, point, above);
                   above = &task.instance.points[point];
                 }
               }
             });
}

}  // namespace

Effort planes_effort(const Machine& machine, const Job& job) {
  const Extent extent{job.network.nodes, 0};
  const std::uint64_t held = graph_bytes(job, job.network.links);
  const auto curves = static_cast<double>(find_curves(job.points).size());
  const auto points = static_cast<double>(job.points.size());
  const auto words = static_cast<double>(job.words());
  // A curve has points near its transition, which cost more.
  const double each = (1.5 * words + 5 * std::ceil(words / kMaxWords)) *
                      (2 - curves / std::max(points, 1.0)) * (wants_all_parts(job) ? 1.5 : 1);
  const double ranking = job.attack ? 2.0 * job.network.nodes * job.realizations : 0;
  Job full = job;
  full.first_realization = 0;
  full.realizations = kMaxLanes * machine.threads;
  const std::uint64_t free = machine.bytes() - std::min(held, machine.bytes());
  const WorkspaceShape smallest = smallest_shape(job, false);
  const Schedule widest = plan_schedule(full, extent, smallest, machine.threads, free, 1);
  const Schedule alone = plan_schedule(job, extent, smallest, 1, free, 1);
  return {.nanoseconds = 4000 + 5 * elements_of(job) +
                         points * (12000 + 300 * words + each * elements_of(job) + ranking),
          .parts = std::max<double>(members_for(job, machine.threads), curves * words),
          .bytes = held + Workspace::bytes_for(extent, alone.shape),
          .realizations = widest.workspaces * widest.shape.words * kWordLanes};
}

Work planes_work(const Machine& machine, const Job& job) {
  return [prune = machine.kernel.prune, curves = find_curves(job.points)](
             Team& team, const Task& task) { run_curves(team, task, prune, curves); };
}

}  // namespace kperc::cpu
