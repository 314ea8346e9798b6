#include "kernels/cuda/graph/host_batch.hpp"

#include <algorithm>
#include <cstring>
#include <optional>

#include "src/base/threads.hpp"

namespace kperc::gpu {
namespace {

template <class T>
Gathering::Piece words_in(const std::vector<T>& items) {
  return {reinterpret_cast<const std::uint32_t*>(items.data()),
          items.size() * sizeof(T) / sizeof(std::uint32_t)};
}

void add_ties(std::span<const std::uint32_t> starts, std::vector<Run>& runs) {
  std::uint32_t draws = 0;
  for (std::size_t at = 1; at < starts.size(); ++at) {
    if (starts[at] - starts[at - 1] < 2) continue;
    runs.push_back({draws, starts[at - 1], starts[at]});
    draws += starts[at] - starts[at - 1] - 1;
  }
}

}  // namespace

void Gathering::gather(std::span<const Piece> pieces, unsigned threads, std::uint32_t stride) {
  std::vector<std::size_t> starts{0};
  for (const Piece piece : pieces) starts.push_back(starts.back() + piece.size());
  words_ = pieces.size() == 1 ? pieces.front() : Piece();
  if (starts.back() == words_.size()) return;
  if (starts.back() > capacity_) {
    // Locking pages is slow, and the next batch may be a little larger.
    const std::size_t wanted = starts.back() + starts.back() / 8;
    memory_ = make_pinned<std::uint32_t>(wanted);
    capacity_ = wanted;
  }
  words_ = {memory_.get(), starts.back()};
  share_work(threads, pieces.size(), [&](std::size_t index, unsigned /*member*/) {
    if (pieces[index].empty()) return;
    std::uint32_t* const to = memory_.get() + starts[index];
    std::memcpy(to, pieces[index].data(), pieces[index].size_bytes());
    const auto shift = static_cast<std::uint32_t>(index * stride);
    for (std::size_t at = 0; shift != 0 && at < pieces[index].size(); ++at) to[at] += shift;
  });
}

Buffer<> Gathering::upload(Device& device) const {
  Buffer<> buffer(device, words_.size());
  if (words_.data() == memory_.get()) {
    device.upload_pinned(buffer.view(), words_.data());
  } else {
    device.upload(buffer.view(), words_.data());
  }
  return buffer;
}

void HostBatch::make(const Job& job, bool with_links, unsigned threads) {
  std::vector<std::optional<Instance>> instances(
      with_links || job.scheme || job.attack || job.network.own_links ? count : 0);
  share_work(threads, instances.size(), [&](std::size_t index, unsigned /*member*/) {
    job.throw_if_stopped();
    instances[index].emplace(job, first + index);
  });
  std::vector<Instance> made;
  made.reserve(instances.size());
  for (std::optional<Instance>& instance : instances) made.push_back(std::move(instance.value()));

  const auto gather = [&](Gathering& into, bool wanted, const auto& items_of,
                          std::uint32_t stride = 0) {
    std::vector<Gathering::Piece> pieces(wanted ? count : 0);
    for (std::size_t index = 0; index < pieces.size(); ++index)
      pieces[index] = words_in(*items_of(made[index]));
    into.gather(pieces, threads, stride);
  };
  const bool ranked_on_host = job.attack && std::ranges::any_of(made, [](const Instance& each) {
                                return each.attack->nodes.empty();
                              });
  gather(
      ends, with_links, [](const Instance& each) { return &each.graph->links; }, job.network.nodes);
  gather(end_layers, with_links, [](const Instance& each) { return &each.graph->link_layers; });
  gather(scheme_ranks, job.scheme != nullptr, [](const Instance& each) { return each.scheme; });
  gather(attacked_nodes, job.attack && !ranked_on_host,
         [](const Instance& each) { return &each.attack->nodes; });

  most_links = 0;
  points.clear();
  attacks_on_host.clear();
  ties.clear();
  first_ties.assign(job.attack ? 1 : 0, 0);
  for (const Instance& each : made) {
    most_links = std::max<std::uint32_t>(most_links, each.graph->links.size());
    if (job.network.own_links) points.insert(points.end(), each.points.begin(), each.points.end());
    if (ranked_on_host) attacks_on_host.push_back(each.attack);
    if (!job.attack) continue;
    add_ties(each.attack->tie_starts, ties);
    first_ties.push_back(ties.size());
  }
  graph = made.size() == 1 ? made.front().graph : nullptr;
  scheme = made.size() == 1 ? made.front().scheme : nullptr;
  attack = made.size() == 1 ? made.front().attack : nullptr;
  // Freeing large graphs takes time too.
  share_work(threads, made.size(),
             [&](std::size_t index, unsigned /*member*/) { made[index].graph = nullptr; });
}

}  // namespace kperc::gpu
