#include "kernels/cuda/walk/descent.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/cuda/graph/orders.hpp"
#include "kernels/cuda/walk/descent_batch.hpp"
#include "kernels/method.hpp"

namespace kperc::gpu {
namespace {

// With the room that sorting takes.
constexpr std::uint64_t kGraphBytesPerLink = 80;
// Keeps the link ends of a batch within 31 bits.
constexpr std::uint64_t kMostBatchBytes = std::uint64_t{40} << 30;
// Of a batch, and for bisecting enough to fill any GPU.
constexpr std::uint64_t kMostItems = std::uint64_t{1} << 30;
constexpr std::uint64_t kAmpleItems = std::uint64_t{1} << 26;

std::uint64_t graph_bytes(const Instances& network) {
  return kGraphBytesPerLink * network.links + 16 * std::uint64_t{network.nodes} * network.layers;
}

std::uint64_t sample_bytes(const Instances& network) {
  return (48 + 4 * std::uint64_t{network.layers}) * network.nodes + sizeof(WalkProgress);
}

// How many samples of a job go at once, in `bytes` beside its graphs.
std::uint64_t fitting_samples(const Job& job, std::uint64_t bytes, DescentMethod method) {
  const Instances& network = job.network;
  const std::uint64_t items = std::uint64_t{network.nodes} * network.layers + 1;
  if (method == DescentMethod::kWalk)
    return std::min(bytes / sample_bytes(network), kMostItems / items);
  const std::uint64_t states =
      (job.measures.descent == Axis::kLinks ? network.links : network.nodes) + kWarpThreads;
  const std::uint64_t each = sample_bytes(network) + 20 * items + 8 * states;
  return std::min(bytes / each, ceil_div(kAmpleItems, std::max(items, states)));
}

std::uint64_t batch_bytes(std::uint64_t available) {
  return std::min(available / 4 * 3, kMostBatchBytes);
}

std::uint64_t resident_warps(const Device& device) {
  return device.resident_threads() / kWarpThreads;
}

// `batch` comes with the job's part.
void run_samples(Device& device, const Work& work, DescentMethod method, DescentBatch batch,
                 std::size_t first_point) {
  const Job& job = work.job;
  const Realizations which{0, work.count, batch.first_realization, batch.realizations};
  const std::uint64_t ranks = std::uint64_t{work.count} * which.count * work.graphs.nodes;
  const auto ranked = [&](bool wanted, Purpose purpose) {
    Buffer<> buffer(device, wanted ? ranks : 0);
    if (wanted) rank_nodes(device, work, which, purpose, buffer.view());
    return buffer;
  };
  const bool exact = job.sampling == Sampling::kExact;
  const Buffer<> reinforcement = ranked(exact && !job.scheme, Purpose::kReinforcement);
  const Buffer<> failure = ranked(exact || job.attack || !batch.cuts_links, Purpose::kFailure);
  const Buffer<> other_need =
      ranked(exact && (traits_of(job) & trait::kOtherK) != 0, Purpose::kOtherNeed);
  const Buffer<> order(device, batch.cuts_links ? 0 : ranks);
  const Buffer<> states(device, ranks * batch.point_count);
  const Buffer<> needs(device, states.view().size * work.graphs.layers);
  const Buffer<Descent> found(device, batch.samples);
  batch.reinforcement_ranks = reinforcement.view();
  batch.failure_ranks = failure.view();
  batch.other_need_ranks = other_need.view();
  batch.order = order.view();
  batch.states = states.view();
  batch.needs = needs.view();
  batch.found = found.view();

  start_descents(device, batch);
  (method == DescentMethod::kWalk ? walk_descents : bisect_descents)(device, batch);
  name_removals(device, batch);
  device.wait_unless_stopped();
  std::vector<Descent> descents(batch.samples);
  device.download(descents.data(), batch.found);
  device.wait();
  for (std::uint32_t sample = 0; sample < batch.samples; ++sample) {
    const std::uint32_t list = sample / batch.point_count;
    work.results.descents[work.cell_of(list / which.count, first_point + sample % batch.point_count,
                                       which.first + list % which.count)] = descents[sample];
  }
}

// `room` is in samples of each graph.
void run_in_room(Device& device, const Work& work, DescentMethod method, std::uint64_t room) {
  const Job& job = work.job;
  const Buffer<Point> points(device, work.points);
  const Buffer<> needs_by_layer(device, job.needs.by_layer);
  const Buffer<Wide> drops(device, work.results.drops.size());
  device.zero(drops.view());
  DescentBatch batch{
      .graphs = work.graphs,
      .stream = work.stream_of(0),
      .cuts_links = job.measures.descent == Axis::kLinks,
      .attacked = job.attack != nullptr,
      .point_stride = static_cast<std::uint32_t>(job.network.own_links ? job.points.size() : 0),
      .needs_by_node = work.listed_needs,
      .needs_by_layer = needs_by_layer.view().constant(),
      .schemes = work.schemes};
  const std::size_t most_points = std::min<std::uint64_t>(job.points.size(), room);
  const std::uint64_t width = room / most_points;
  const std::size_t sizes = drops.view().size / job.points.size();
  for (std::size_t point = 0; point < job.points.size(); point += most_points) {
    batch.point_count = std::min(most_points, job.points.size() - point);
    batch.points = points.view().slice(point, work.points.size() - point);
    batch.drops = drops.view().slice(point * sizes, batch.point_count * sizes);
    for (std::uint64_t offset = 0; offset < job.realizations; offset += width) {
      job.throw_if_stopped();
      batch.first_realization = job.first_realization + offset;
      batch.realizations = std::min(width, job.realizations - offset);
      batch.samples = work.count * batch.realizations * batch.point_count;
      run_samples(device, work, method, batch, point);
    }
  }
  if (sizes == 0) return;
  std::vector<Wide> counted(drops.view().size);
  device.download(counted.data(), drops.view());
  device.wait();
  std::ranges::transform(work.results.drops, counted, work.results.drops.begin(), std::plus<>());
}

}  // namespace

std::uint32_t busy_descents(const Device& device, const Instances& network, std::uint64_t bytes) {
  const std::uint64_t left =
      batch_bytes(bytes) - std::min(batch_bytes(bytes), graph_bytes(network));
  return std::clamp<std::uint64_t>(left / sample_bytes(network), 1, resident_warps(device));
}

std::uint32_t descending_instances(const Device& device, const Job& job, std::uint64_t bytes) {
  const std::uint64_t samples = std::max<std::uint64_t>(job.points.size() * job.realizations, 1);
  const std::uint64_t fitting =
      batch_bytes(bytes) / (graph_bytes(job.network) + samples * sample_bytes(job.network) + 1);
  const std::uint64_t indexed =
      kMostItems / (std::uint64_t{job.network.nodes} * job.network.layers + 1);
  return std::max<std::uint64_t>(
      std::min({fitting, indexed, ceil_div(resident_warps(device), samples)}), 1);
}

double descents_cost(const Device& device, const Job& job, std::uint64_t bytes,
                     DescentMethod method) {
  const Instances& network = job.network;
  const double nodes = network.nodes;
  const auto links = static_cast<double>(network.links);
  const bool cuts = job.measures.descent == Axis::kLinks;
  const double samples = static_cast<double>(job.points.size() * job.realizations) *
                         std::min(descending_instances(device, job, bytes), network.count);
  const auto at_once = static_cast<double>(
      std::max<std::uint64_t>(fitting_samples(job, batch_bytes(bytes), method), 1));
  const auto warps = static_cast<double>(resident_warps(device));
  // Rough factors, from the interpreter's counts on Erdős–Rényi graphs. A barrier's is a guess.
  if (method == DescentMethod::kWalk)
    return std::ceil(samples / std::min(at_once, warps)) * (350 * nodes + (cuts ? 250 * links : 0));
  if (nodes * network.layers >= kMostItems) return kBeyondLimits;
  constexpr double kBarrier = 300;
  const double bits = std::log2((cuts ? links : nodes) + 2) + 2;
  return samples * bits * (25 * nodes + (cuts ? 8 : 4) * links) / warps +
         std::ceil(samples / at_once) * bits * (6 + 1.5 * std::cbrt(nodes)) * kBarrier;
}

void descend(Device& device, const Work& work, DescentMethod method) {
  const Job& job = work.job;
  const std::uint64_t fitting = fitting_samples(job, batch_bytes(device.available_bytes()), method);
  for (std::uint64_t room =
           std::clamp<std::uint64_t>(fitting / work.count, 1, job.points.size() * job.realizations);
       ; room /= 2) {
    try {
      return run_in_room(device, work, method, room);
    } catch (const OutOfDeviceMemory&) {
      if (room == 1) throw;
    }
  }
}

}  // namespace kperc::gpu
