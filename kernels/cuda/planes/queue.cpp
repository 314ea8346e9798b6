#include "kernels/cuda/planes/queue.hpp"

#include <algorithm>
#include <utility>

namespace kperc::gpu {
namespace {

// The tallies of its realization are `section` apart.
void record_tallies(const Job& job, const std::uint32_t* tallies, std::size_t section,
                    std::size_t cell, Results& results) {
  const auto tally = [&](Tally which) { return tallies[which * section]; };
  const Measures& wanted = job.measures;
  const std::uint32_t flooded = tally(kFlooded);
  const std::uint32_t lesser = std::min(flooded, tally(kLargest));
  // Components of one node are in no other tally.
  const std::uint32_t members = tally(job.mutual ? kMembers : kCore);
  const std::uint32_t giant = std::max({flooded, tally(kLargest), std::min(members, 1U)});
  results.sizes[cell] = {
      tally(kCore), giant,
      wanted.second ? std::max({lesser, tally(kSecondLargest), std::min(members - giant, 1U)}) : 0};
  if (wanted.duration) results.details[cell].duration = tally(kDuration);
  if (wanted.corona) results.details[cell].corona = tally(kCorona);
  if (wanted.squares) {
    results.details[cell].squares = (std::uint64_t{tally(kHighPairs)} << 32 | tally(kLowPairs)) +
                                    (members - flooded) + std::uint64_t{flooded} * flooded -
                                    std::uint64_t{giant} * giant;
  }
}

}  // namespace

BandRules rules_of(const Work& work, std::uint32_t graph, std::size_t index) {
  const Point& point = work.points_of(graph)[index];
  return {point.k,
          static_cast<std::uint32_t>(std::min<std::uint64_t>(point.links, work.graphs.links))};
}

FinerNeeds finer_needs_of(const Point& point) {
  return {point.others == 0 ? 0 : point.other_k, point.layer_ks, point.share};
}

DeviceNeeds::DeviceNeeds(Device& device, const Work& work)
    : work_(work),
      general_((traits_of(work.job) &
                (trait::kOtherK | trait::kShare | trait::kNodeK | trait::kLayers)) != 0),
      by_layer_(device, work.job.needs.by_layer) {
  for (const std::uint32_t k : work.job.needs.by_node) {
    if (k != kUnlisted) top_listed_ = std::max(top_listed_, k);
  }
}

std::uint32_t DeviceNeeds::top(std::uint32_t k, const FinerNeeds& finer) const {
  if (finer.layer_ks != kSameInEveryLayer)
    k = std::ranges::max(work_.job.needs.by_layer.subspan(finer.layer_ks, work_.graphs.layers));
  return fixed_need(std::max({k, finer.other_k, top_listed_}), kUnlisted, finer.share,
                    (1U << work_.graphs.degree_planes) - 1);
}

Layered DeviceNeeds::on(const Adjacency& graphs) const {
  Layered layered{graphs, graphs.layer_stride, work_.listed_needs, by_layer_.view().constant()};
  if (graphs.layers > 1) {
    layered.rows.offsets = graphs.layer_offsets;
    layered.rows.targets = graphs.layer_targets;
    layered.rows.link_ids = graphs.layer_link_ids;
  }
  return layered;
}

Buffer<> room_for_ranking(Device& device, const Work& work, bool ranks) {
  return {device, ranks ? kRankingWords * work.graphs.nodes : 0};
}

std::uint32_t RankRows::row_of(std::uint32_t graph, const Strand& strand) {
  const auto [entry, is_new] = rows_.try_emplace({graph, strand.index}, used_);
  if (!is_new) return entry->second;
  const std::uint64_t first = strand.first_realization();
  if (runs_.empty() || runs_.back().graph != graph ||
      runs_.back().first + runs_.back().count != first) {
    runs_.push_back({graph, first, 0});
  }
  runs_.back().count += strand.realizations();
  used_ += strand.realizations();
  return entry->second;
}

void RankRows::queue(Device& device, const Work& work, Purpose purpose, Words ranks) const {
  std::uint64_t done = 0;
  for (auto run = runs_.begin(); run != runs_.end();) {
    Realizations which{run->graph, 0, run->first, run->count};
    for (; run != runs_.end() &&
           *run == Run{which.first_graph + which.graphs, which.first, which.count};
         ++run)
      ++which.graphs;
    const std::uint64_t words = std::uint64_t{which.graphs} * which.count * work.graphs.nodes;
    rank_nodes(device, work, which, purpose, ranks.slice(std::exchange(done, done + words), words));
  }
}

BandDraws draws_of(const Strand& strand, const Point& point, std::uint32_t rank_row) {
  return {strand.index, point.spared, point.reinforced, strand.lanes,
          point.anchor, point.others, rank_row};
}

std::uint32_t tally_sections(const Job& job) {
  using namespace trait;
  return (traits_of(job) & (kMutual | trait::kDuration | kCascade | trait::kCorona | kSquares)) != 0
             ? kAllTallies
             : kUsualTallies;
}

void deliver(Pipeline& pipeline, const Work& work, Words tallies,
             std::vector<Delivery> deliveries) {
  const Job& job = work.job;
  pipeline.fetch(
      tallies, [&job, &results = work.results, deliveries = std::move(deliveries),
                section = tallies.size / tally_sections(job)](const std::uint32_t* copy) {
        for (const auto& [first_tally, strand, row] : deliveries) {
          const std::size_t cell =
              row * job.realizations + strand.first_realization() - job.first_realization;
          for (std::uint32_t lane = 0; lane < strand.realizations(); ++lane)
            record_tallies(job, copy + first_tally + lane, section, cell + lane, results);
        }
      });
}

}  // namespace kperc::gpu
