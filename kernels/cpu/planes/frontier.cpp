#include "kernels/cpu/planes/frontier.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <bit>
#include <cstring>
#include <utility>
#include <vector>

#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kTurnNodes = 2048;
constexpr std::size_t kFlagsAtOnce = sizeof(std::uint64_t);

// A few wake-ups for each node leave hardly any asleep. Where links are short, visiting everything
// pays much sooner, since a change then runs ahead of its own wake-ups.
std::uint64_t crowding_wakes(const Layout& layout) {
  return layout.has_locality ? layout.padded_nodes / 16 : 4 * layout.padded_nodes;
}

std::uint64_t load_flags(const std::uint8_t* flags) {
  std::uint64_t eight = 0;
  std::memcpy(&eight, flags, sizeof eight);
  return eight;
}

}  // namespace

double waste_ahead(const Batch& batch, const Round& before, const Round& last, double single_cost) {
  constexpr double kSlowestFading = 0.95;
  auto bits = static_cast<double>(last.changed_bits);
  if (last.cost < single_cost * bits || last.changed_bits >= 2 * before.changed_bits) return 0;
  const double fading = std::min(kSlowestFading, bits / static_cast<double>(before.changed_bits));
  // Rounds get no cheaper until there are too few changes to wake every node.
  const double filling =
      std::min(bits, static_cast<double>(batch.layout.nodes) / (1 + batch.mean_degree()));
  double waste = 0;
  while ((bits *= fading) >= 1) {
    waste += last.cost * std::min(1.0, bits / filling) - single_cost * bits;
  }
  return waste;
}

struct alignas(64) Frontier::Tally {
  std::uint64_t nodes = 0;
  std::uint64_t links = 0;
  std::uint64_t wakes = 0;
  std::uint64_t changed_bits = 0;
};

Frontier::Frontier(Batch& batch, const Rows& rows, Order order, Visit visit)
    : batch_(batch),
      rows_(rows),
      visit_(std::move(visit)),
      at_once_(order == Order::kAtOnce),
      hubs_first_(order == Order::kHubsFirst) {
  std::fill_n(batch.space.awake.data(), batch.layout.padded_nodes, 0);
  std::fill_n(batch.space.settled.data(), batch.layout.padded_nodes, 0);
}

void Frontier::wake_all() { std::fill_n(batch_.space.awake.data(), batch_.layout.nodes, 1); }

void Frontier::wake_neighbours(NodeId node) {
  std::uint8_t* const awake = batch_.space.awake.data();
  for (const NodeId neighbour : rows_[node]) {
    std::atomic_ref(awake[neighbour]).store(1, std::memory_order_relaxed);
  }
}

// Clears only the flags that it saw set, so a wake-up that arrives meanwhile stays for later.
std::size_t Frontier::take_awake(NodeRange range, NodeId* nodes) {
  std::uint8_t* const awake = batch_.space.awake.data();
  const std::uint8_t* const settled = batch_.space.settled.data();
  std::size_t count = 0;
  for (std::size_t first = range.begin; first < range.end; first += kFlagsAtOnce) {
    const std::uint64_t wanted = load_flags(awake + first) & ~load_flags(settled + first);
    if (wanted == 0) continue;
    for (std::size_t offset = 0; offset < kFlagsAtOnce; ++offset) {
      nodes[count] = static_cast<NodeId>(first + offset);
      count += wanted >> (8 * offset) & 1U;
    }
  }
  for (const NodeId node : std::span(nodes, count)) {
    std::atomic_ref(awake[node]).store(0, std::memory_order_relaxed);
  }
  return count;
}

void Frontier::visit_turn(NodeRange range, Tally& tally) {
  std::array<NodeId, kTurnNodes> nodes;
  const std::size_t count = take_awake(range, nodes.data());
  if (count == 0) return;
  if (!hubs_first_) std::reverse(nodes.begin(), nodes.begin() + count);
  // No wake-up is lost: a flag is cleared before the neighbours are read, and set after a change
  // is stored.
  std::atomic_thread_fence(std::memory_order_seq_cst);
  const Rows rows = rows_;
  std::uint8_t* const changed = batch_.space.changed.data();
  for (std::size_t done = 0; done < count; done += kMostVisits) {
    Visits visits{std::span(nodes).subspan(done, std::min(kMostVisits, count - done)),
                  batch_.space.settled.data()};
    visit_(visits);
    std::atomic_thread_fence(std::memory_order_release);
    std::uint64_t wakes = 0;
    for (const NodeId node : visits.nodes.first(visits.changed_nodes)) {
      if (crowded_ || at_once_) {
        changed[node] = 1;
      } else {
        wake_neighbours(node);
      }
      wakes += rows.degree(node);
    }
    tally.wakes += wakes;
    tally.links += visits.links;
    tally.changed_bits += visits.changed_bits;
  }
  tally.nodes += count;
}

void Frontier::wake_neighbours_of_changed() {
  const std::uint8_t* const changed = batch_.space.changed.data();
  batch_.for_ranges([&](NodeRange range, unsigned) {
    for (std::size_t first = range.begin; first < range.end; first += kFlagsAtOnce) {
      for (std::uint64_t flags = load_flags(changed + first); flags != 0; flags &= flags - 1) {
        wake_neighbours(static_cast<NodeId>(first + std::countr_zero(flags) / 8));
      }
    }
  });
}

Round Frontier::run_round() {
  const std::size_t padded_nodes = batch_.layout.padded_nodes;
  const unsigned members = batch_.space.shape.members;
  if (crowded_) wake_all();
  if (crowded_ || at_once_) std::fill_n(batch_.space.changed.data(), padded_nodes, 0);
  const std::size_t turns = (padded_nodes + kTurnNodes - 1) / kTurnNodes;
  std::vector<Tally> tallies(members);
  share_work(members, turns, [&](std::size_t turn, unsigned member) {
    batch_.job.throw_if_stopped();
    const std::size_t first = (hubs_first_ ? turn : turns - 1 - turn) * kTurnNodes;
    visit_turn({first, std::min(first + kTurnNodes, padded_nodes)}, tallies[member]);
  });
  Tally total;
  for (const Tally& tally : tallies) {
    total.nodes += tally.nodes;
    total.links += tally.links;
    total.wakes += tally.wakes;
    total.changed_bits += tally.changed_bits;
  }

  const bool was_crowded = std::exchange(crowded_, total.wakes > crowding_wakes(batch_.layout));
  if ((was_crowded || at_once_) && !crowded_) wake_neighbours_of_changed();
  // A chain of random nodes has fewer rising runs than turns, but a road needs both directions.
  if (batch_.layout.has_locality) hubs_first_ = !hubs_first_;

  const double cost =
      static_cast<double>(padded_nodes) / 4 + 1000.0 * members +
      static_cast<double>(total.nodes) * cost::kSlicedNode +
      static_cast<double>(total.links) * cost::of_sliced_link(batch_) +
      (was_crowded && crowded_ ? 0 : static_cast<double>(total.wakes) * cost::kWake);
  ++batch_.profile.rounds;
  batch_.profile.links_visited += total.links;
  return {total.changed_bits, cost};
}

}  // namespace kperc::cpu
