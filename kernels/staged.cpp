#include "kernels/staged.hpp"

#include <algorithm>

#include "kernels/model/traits.hpp"

namespace kperc::staged {
namespace {

Job flat(const kperc::Job& job) {
  return {job.stream,   job.points, job.first_realization, job.realizations,
          job.sampling, {},         job.measures.second,   job.stop};
}

bool is_plain(const kperc::Job& job) {
  return !job.scheme && !job.attack && !job.network.own_links;
}

}  // namespace

Approach Backend::approach(const kperc::Job& job) const {
  if (job.measures.descent) {
    const std::uint32_t batch = batch_descents(job.network);
    const auto samples = static_cast<std::uint32_t>(job.points.size() * job.realizations);
    return {"walk", is_plain(job) ? std::max(batch / std::max(samples, 1U), 1U) : 1, batch};
  }
  return {"planes", std::max(is_plain(job) ? batch_instances(job.network, flat(job)) : 1, 1U),
          loaded_ ? batch_realizations() : 1024};
}

std::string_view Backend::run(const kperc::Job& job, Results& results) {
  using namespace trait;
  if ((traits_of(job) & (kOtherK | kShare | kNodeK | kLayers | kMutual | kDuration | kCorona |
                         kSquares | kCascade | kCores)) != 0) {
    throw Error("no method of this backend serves the job");
  }
  results.reset(job);
  Job one = flat(job);
  one.counts = results.drops;
  const std::size_t cells = job.points.size() * job.realizations;
  if (job.network.count > 1 && is_plain(job)) {
    loaded_.reset();
    job.measures.descent ? descend(job.network, one, *job.measures.descent, results.descents)
                         : run_instances(job.network, one, results.sizes);
    return "walk";
  }
  for (std::uint32_t index = 0; index < job.network.count; ++index) {
    const Instance instance(job, index);
    one.stream = instance.stream;
    one.points = instance.points;
    if (instance.scheme) one.reinforcement_rank = *instance.scheme;
    if (instance.attack) one.failure_ranks = &instance.attack->ranks;
    if (job.measures.descent) {
      loaded_.reset();
      descend(one_graph(instance.graph), one, *job.measures.descent,
              std::span(results.descents).subspan(index * cells, cells));
      continue;
    }
    if (loaded_ != instance.graph) {
      loaded_.reset();
      load(*instance.graph);
      loaded_ = instance.graph;
    }
    std::vector<std::uint64_t> counts(2 * results.node_counts.size());
    one.counts = counts;
    run(one, std::span(results.sizes).subspan(index * cells, cells));
    for (std::size_t node = 0; node < results.node_counts.size(); ++node) {
      results.node_counts[node].in_core = counts[2 * node];
      results.node_counts[node].in_giant = counts[2 * node + 1];
    }
  }
  return job.measures.descent ? "walk" : "planes";
}

}  // namespace kperc::staged
