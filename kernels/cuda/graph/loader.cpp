#include "kernels/cuda/graph/loader.hpp"

#include <algorithm>
#include <future>

#include "kernels/cuda/graph/thinning.hpp"
#include "kernels/model/traits.hpp"
#include "src/base/threads.hpp"

namespace kperc::gpu {
namespace {

// Nodes and links: enough to fill any GPU.
constexpr std::uint64_t kAmpleElements = std::uint64_t{1} << 24;
// Up to this many, a batch has a graph for each thread that makes them.
constexpr std::uint64_t kMostElements = std::uint64_t{1} << 27;
constexpr std::uint64_t kMostGraphs = 4096;
// What drawing and sorting take for each, and as much again for the method.
constexpr std::uint64_t kElementBytes = 160;

bool is_drawn_on_device(const Instances& network) {
  // A shuffle of M links rejects about M^2 / 2^34 draws, and each costs its one block another pass.
  constexpr std::uint64_t kMostShuffled = 1 << 26;
  return network.layers == 1 &&
         (network.pairs ||
          (network.thinning && network.thinning->whole->links.size() <= kMostShuffled));
}

}  // namespace

std::uint32_t Loader::batch(const Job& job, std::uint64_t bytes) const {
  const Instances& network = job.network;
  const std::uint64_t each =
      std::uint64_t{network.nodes} * network.layers + 1 +
      (network.thinning ? network.thinning->whole->links.size() : network.links);
  const bool on_host = !is_drawn_on_device(network) || job.scheme || job.attack;
  const std::uint64_t elements =
      std::clamp(on_host ? threads_ * each : 0, kAmpleElements, kMostElements);
  return std::clamp<std::uint64_t>(std::min(elements, bytes / kElementBytes) / each, 1,
                                   kMostGraphs);
}

void Loader::for_each_batch(const Job& job, Results& results, std::uint32_t most,
                            const std::function<void(const Work&)>& run) {
  const Instances& network = job.network;
  const std::uint32_t batches = ceil_div(network.count, most);
  const auto make = [&](std::uint32_t number) {
    HostBatch& batch = batches_[number % 2];
    batch.first = std::uint64_t{network.count} * number / batches;
    batch.count = std::uint64_t{network.count} * (number + 1) / batches - batch.first;
    device_.activate();
    batch.make(job, !is_drawn_on_device(network), threads_);
  };
  const Buffer<> listed_needs(device_, job.needs.by_node);
  make(0);
  for (std::uint32_t number = 0; number < batches; ++number) {
    std::future<void> next;
    if (number + 1 < batches) next = in_background([&make, number] { make(number + 1); });
    HostBatch& batch = batches_[number % 2];
    load_graphs(job, batch);
    load_orders(batch);
    run({.job = job,
         .results = results,
         .first = batch.first,
         .count = batch.count,
         .graphs = graph_.value().adjacency(),
         .points = network.own_links ? batch.points : job.points,
         .schemes = scheme_ranks_.view().constant(),
         .listed_needs = listed_needs.view().constant(),
         .attacks = {batch.attacks_on_host,
                     threads_,
                     attacked_nodes_.view().constant(),
                     {ties_.view(), first_ties_.view().constant()}}});
    batch.graph = nullptr;
    if (next.valid()) next.get();
  }
}

void Loader::load_graphs(const Job& job, HostBatch& batch) {
  const Instances& network = job.network;
  const bool drawn = is_drawn_on_device(network);
  Origin origin{batch.graph};
  if (drawn) {
    if (network.pairs && pairs_.keep_columns(network.pairs->columns)) origin_.reset();
    origin = {network.pairs ? nullptr : network.thinning->whole, job.stream.seed,
              job.stream.instance + batch.first, network.nodes,
              network.pairs ? network.pairs->links : network.thinning->links};
  }
  // A graph from the host may serve many jobs, so it is sorted once whatever this one needs.
  const bool ordered = (batch.count == 1 && !drawn) || job.measures.descent == Axis::kLinks ||
                       (traits_of(job) & (trait::kFewerLinks | trait::kOwnLinks)) != 0;
  if (batch.count == 1 && origin_ == origin && (graph_.value().is_ordered() || !ordered)) return;
  origin_.reset();
  graph_.reset();
  std::optional<LinkList> links = drawn ? draw_links(job, batch) : std::nullopt;
  if (!links) {
    if (drawn) batch.make(job, true, threads_);
    links = {batch.ends.upload(device_), batch.most_links, batch.end_layers.upload(device_)};
  }
  graph_.emplace(device_, std::move(*links), GraphShape{batch.count, network.nodes, network.layers},
                 ordered);
  if (batch.count == 1) origin_ = origin;
}

std::optional<LinkList> Loader::draw_links(const Job& job, const HostBatch& batch) {
  const Instances& network = job.network;
  const Stream stream{job.stream.seed, job.stream.instance + batch.first};
  if (network.pairs) {
    std::optional<Buffer<>> ends = pairs_.draw(*network.pairs, network.nodes, stream, batch.count);
    if (!ends) return std::nullopt;
    return LinkList{std::move(*ends), static_cast<std::uint32_t>(network.pairs->links)};
  }
  const auto& [whole, kept] = network.thinning.value();
  if (whole_ != whole) {
    whole_links_ = Buffer<Link>(device_, std::span(whole->links));
    whole_ = whole;
  }
  return thin_links(device_, whole_links_.view(), kept, {batch.count, network.nodes}, stream);
}

void Loader::load_orders(const HostBatch& batch) {
  if (batch.scheme == nullptr || batch.scheme != scheme_) {
    scheme_ = nullptr;
    scheme_ranks_ = {};
    scheme_ranks_ = batch.scheme_ranks.upload(device_);
    scheme_ = batch.scheme;
  }
  if (batch.attack == nullptr || batch.attack != attack_) {
    attack_ = nullptr;
    attacked_nodes_ = {};
    attacked_nodes_ = batch.attacked_nodes.upload(device_);
    ties_ = Buffer<Run>(device_, std::span(batch.ties));
    first_ties_ = Buffer<>(device_, std::span(batch.first_ties));
    attack_ = batch.attack;
  }
}

}  // namespace kperc::gpu
