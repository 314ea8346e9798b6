// The method `curves`: a shortcut that finds up to 255 points of a curve for the price of a few.
#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>

#include "kernels/cpu/curves/step_planes.hpp"

namespace kperc::cpu {
namespace {

using StepPlaneSets = std::deque<StepPlanes>;

std::uint64_t lane_groups(const Job& job) {
  return (job.words() * kWordLanes - 1) / kStepLanes + 1;
}

// Returns false if it gave up.
bool step_curves(Team& team, const Task& task, std::span<const SteppedCurve> curves) {
  const Job& job = task.job;
  const std::uint64_t graph_bytes =
      Layout::bytes_for(job.network.nodes, task.instance.graph->links.size(), job.network.layers);
  const std::uint64_t each = StepPlanes::bytes_for(job);
  if (team.has_long_cascades || graph_bytes + each > team.bytes) return false;
  auto& sets = team.kept<StepPlaneSets>();
  // An attack's ranks serve all the curves.
  const std::size_t together = job.attack ? curves.size() : 1;
  const std::size_t shares = curves.size() / together;
  const std::size_t items = lane_groups(job) * shares;
  const auto members = static_cast<unsigned>(
      std::min<std::uint64_t>({team.threads, items, (team.bytes - graph_bytes) / each}));
  team.reserve(graph_bytes + members * each);
  sets.resize(members);
  for (StepPlanes& planes : sets) planes.reset(task, team.layout());
  std::atomic<bool> gave_up = false;
  team.share(members, items, [&](std::size_t item, unsigned member, Profile& profile) {
    const std::uint64_t first = job.first_word() * kWordLanes + item / shares * kStepLanes;
    for (const SteppedCurve& curve : curves.subspan(item % shares, together)) {
      if (!gave_up && !sets[member].run(curve, first, profile)) gave_up = true;
    }
  });
  team.has_long_cascades = gave_up;
  return !gave_up;
}

}  // namespace

Effort curves_effort(const Machine& machine, const Job& job) {
  const std::vector<Curve> curves = cut_curves(job, kMostByteSteps);
  const auto groups = static_cast<double>(lane_groups(job));
  const auto count = static_cast<double>(std::max<std::size_t>(curves.size(), 1));
  // Labelling lane by lane, where no flood has found the giant, is much of a long curve.
  const double steps = std::min(static_cast<double>(job.points.size()) / count, 20.0);
  double each = 45 + 2 * steps + (wants_all_parts(job) ? 60 : 0);
  if (!machine.teams.empty() && machine.teams[0].has_long_cascades && job.network.count == 1)
    each *= 100;
  Effort effort{
      .nanoseconds = 4000 + 5 * elements_of(job) +
                     groups * count * (5e4 + each * elements_of(job)) +
                     (job.attack ? 10.0 * job.network.nodes * job.realizations : 0),
      .parts = groups * (job.attack ? 1 : count),
      .bytes = Layout::bytes_for(job.network.nodes, job.network.links, job.network.layers) +
               StepPlanes::bytes_for(job),
      .realizations = static_cast<std::uint32_t>(machine.threads * kStepLanes)};
  effort.parts = std::min(effort.parts, std::floor(static_cast<double>(machine.bytes()) /
                                                   static_cast<double>(effort.bytes)));
  if (effort.parts < 1) effort.nanoseconds = std::numeric_limits<double>::infinity();
  return effort;
}

Work curves_work(const Machine& machine, const Job& job) {
  // On a cascade so long that single realizations finish it sooner, another method starts again.
  const bool walks = time_of(machine, job, walk_effort(machine, job)) <
                     time_of(machine, job, planes_effort(machine, job));
  return [&machine, walks, curves = stepped(job, cut_curves(job, kMostByteSteps))](
             Team& team, const Task& task) {
    if (!step_curves(team, task, curves))
      (walks ? walk_work : planes_work)(machine, task.job)(team, task);
  };
}

}  // namespace kperc::cpu
