#include "src/plan/measure.hpp"

#include <algorithm>
#include <array>

#include "src/graph/avalanches.hpp"

namespace kperc {
namespace {

template <class Found>
const Found* row_of(const std::vector<Found>& found, const Answer& answer) {
  return &found[answer.row() * answer.job.realizations];
}

template <auto list, auto member>
void read_member(const Answer& answer, std::span<std::int64_t> values) {
  const auto* found = row_of(answer.results.*list, answer);
  for (std::int64_t& value : values) value = static_cast<std::int64_t>((found++)->*member);
}

template <auto member>
constexpr auto kReadSize = read_member<&Results::sizes, member>;
template <auto member>
constexpr auto kReadDetail = read_member<&Results::details, member>;
template <auto member>
constexpr auto kReadDescent = read_member<&Results::descents, member>;

void read_survival(const Answer& answer, std::span<std::int64_t> values) {
  const Sizes* sizes = row_of(answer.results.sizes, answer);
  for (std::int64_t& value : values) value = (sizes++)->giant >= answer.least_giant ? 1 : 0;
}

void read_benefit(const Answer& answer, std::span<std::int64_t> values) {
  const Sizes* with = row_of(answer.results.sizes, answer);
  const Sizes* without =
      row_of(answer.results.sizes, {answer.job, answer.results, answer.instance, answer.baseline});
  for (std::int64_t& value : values) value = std::int64_t{(with++)->giant} - (without++)->giant;
}

void read_peaked(const Answer& answer, std::span<std::int64_t> values) {
  const Descent* descent = row_of(answer.results.descents, answer);
  for (std::int64_t& value : values) value = (descent++)->peak > 0 ? 1 : 0;
}

// Under random failure each of the N + 1 states holds for the same share of p on average. An attack
// takes round((1 - p) N) nodes, so there the first and the last hold for half as long.
void read_area(const Answer& answer, std::span<std::int64_t> values) {
  const bool attacked = answer.job.attack != nullptr;
  const __int128_t nodes = answer.job.network.nodes;
  const __int128_t whole = nodes * (attacked ? nodes : nodes + 1);
  const Descent* descent = row_of(answer.results.descents, answer);
  for (std::int64_t& value : values) {
    const auto twice_sum =
        2 * __int128_t{descent->giant_sum} - (attacked ? descent->giant_ends : 0);
    value = static_cast<std::int64_t>((twice_sum * kWholeArea + whole) / (2 * whole));
    ++descent;
  }
}

void count_nodes(const Answer& answer, CountSink& sink) {
  const NodeId nodes = answer.job.network.nodes;
  const NodeCounts* found = &answer.results.node_counts[answer.row() * nodes];
  // A series at a time, which is the order that they are kept in.
  for (const NodeSeries series : {kInCoreSeries, kInGiantSeries, kPrunedSeries, kStandingSeries}) {
    for (NodeId node = 0; node < nodes; ++node) {
      const auto [in_core, in_giant, standing] = found[node];
      sink.add(series, node, std::array{in_core, in_giant, standing - in_core, standing}[series]);
    }
  }
}

void count_rounds(const Answer& answer, CountSink& sink) {
  const std::vector<RoundLosses>& rounds = answer.results.cascades[answer.row()];
  for (std::size_t round = 0; round < rounds.size(); ++round) {
    sink.add(kLostSeries, round, rounds[round].nodes, true);
    sink.add(kLostSquaresSeries, round, rounds[round].squares);
    sink.add(kRunningSeries, round, rounds[round].running);
  }
}

// Calls take(node, loss) for each ordinary core node of each surviving realization.
template <class Take>
void for_each_loss(const Answer& answer, Take take) {
  const Sizes* sizes = row_of(answer.results.sizes, answer);
  find_losses(answer.job, answer.results, answer.instance, answer.point, answer.threads,
              [&](std::uint32_t realization, std::span<const std::uint32_t> losses) {
                if (sizes[realization].giant < answer.least_giant) return;
                for (NodeId node = 0; node < losses.size(); ++node) {
                  if (losses[node] != 0) take(node, std::uint64_t{losses[node]});
                }
              });
}

void count_impact(const Answer& answer, CountSink& sink) {
  std::vector<std::array<__uint128_t, 2>> sums(answer.job.network.nodes);
  for_each_loss(answer, [&](NodeId node, std::uint64_t loss) {
    sums[node][kImpactSeries] += loss;
    sums[node][kImpactSquaresSeries] += __uint128_t{loss} * loss;
  });
  for (const ImpactSeries series : {kImpactSeries, kImpactSquaresSeries}) {
    for (NodeId node = 0; node < sums.size(); ++node) sink.add(series, node, sums[node][series]);
  }
}

void count_avalanches(const Answer& answer, CountSink& sink) {
  std::vector<std::uint64_t> counts(answer.job.network.nodes + 1);
  for_each_loss(answer, [&](NodeId /*node*/, std::uint64_t loss) { ++counts[loss]; });
  for (std::size_t size = 1; size < counts.size(); ++size) sink.add(0, size, counts[size]);
}

void count_drops(const Answer& answer, CountSink& sink) {
  // They are those of all the job's instances.
  if (answer.instance > 0) return;
  const std::size_t sizes = answer.job.network.nodes + 1;
  for (std::size_t size = 1; size < sizes; ++size)
    sink.add(0, size, answer.results.drops[answer.point * sizes + size]);
}

template <class Entry>
const Entry* find_tagged(std::initializer_list<const Entry*> entries, std::string_view tag) {
  const auto* const found = std::ranges::find(entries, tag, &Entry::tag);
  return found == entries.end() ? nullptr : *found;
}

constexpr Tally of_survivors(Tally tally) {
  tally.given = &kSurvivalTally;
  return tally;
}

constexpr Tally of_descent(Tally tally) {
  tally.descends = true;
  return tally;
}

}  // namespace

const Tally kCoreTally = of_survivors({"core", "n", kReadSize<&Sizes::core>});
const Tally kGiantTally = of_survivors({"giant", "ng", kReadSize<&Sizes::giant>});
const Tally kSecondTally =
    of_survivors({"second", "ng2", kReadSize<&Sizes::second>, Unit::kNodes, &Measures::second});
const Tally kDurationTally = of_survivors(
    {"duration", "duration", kReadDetail<&Details::duration>, Unit::kThings, &Measures::duration});
const Tally kCoronaTally = of_survivors(
    {"corona", "corona", kReadDetail<&Details::corona>, Unit::kNodes, &Measures::corona});
const Tally kChiTally = of_survivors({.tag = "squares",
                                      .column = "chi",
                                      .read = kReadDetail<&Details::squares>,
                                      .asks = &Measures::squares,
                                      .words = 2});
const Tally kSurvivalTally{.tag = "survival",
                           .column = "survival",
                           .read = read_survival,
                           .unit = Unit::kThings,
                           .words = 0};
const Tally kBenefitTally{.tag = "benefit", .read = read_benefit, .words = 0};

const Tally kAtTally = of_descent({"at", "at", kReadDescent<&Descent::at>, Unit::kPlace});
const Tally kJumpTally = of_descent({"jump", "jump", kReadDescent<&Descent::jump>});
const Tally kJumpDurationTally =
    of_descent({"jump duration", "duration", kReadDescent<&Descent::duration>, Unit::kThings});
const Tally kPeakAtTally = of_descent({.tag = "peak at",
                                       .column = "peak_at",
                                       .read = kReadDescent<&Descent::peak_at>,
                                       .unit = Unit::kPlace,
                                       .given = &kPeakedTally});
const Tally kPeakTally = of_descent({"peak", "peak", kReadDescent<&Descent::peak>});
const Tally kAtSquaresTally = of_descent(
    {.tag = "at squares", .read = kReadDescent<&Descent::at>, .words = 0, .squared = true});
const Tally kPeakAtSquaresTally = of_descent({.tag = "peak at squares",
                                              .read = kReadDescent<&Descent::peak_at>,
                                              .words = 0,
                                              .given = &kPeakedTally,
                                              .squared = true});
const Tally kPeakedTally =
    of_descent({.tag = "peaked", .read = read_peaked, .unit = Unit::kThings, .words = 0});
const Tally kAreaTally = of_descent({"area", "area", read_area, Unit::kArea});

const Counter kNodeCounter{"nodes", count_nodes, &Measures::node_counts};
const Counter kImpactCounter{"impact", count_impact, &Measures::cores};
const Counter kRoundCounter{"rounds", count_rounds, &Measures::cascade};
const Counter kAvalancheCounter{"avalanches", count_avalanches, &Measures::cores};
const Counter kDropCounter{"drops", count_drops, &Measures::drops};

Tallies optional_tallies() { return {&kDurationTally, &kCoronaTally, &kChiTally}; }

Tallies jump_tallies() {
  return {&kAtTally,   &kJumpTally,      &kJumpDurationTally,  &kPeakAtTally,
          &kPeakTally, &kAtSquaresTally, &kPeakAtSquaresTally, &kPeakedTally};
}

const Tally* tally_tagged(std::string_view tag) {
  return find_tagged(
      {&kCoreTally, &kGiantTally, &kSecondTally, &kDurationTally, &kCoronaTally, &kChiTally,
       &kSurvivalTally, &kBenefitTally, &kAtTally, &kJumpTally, &kJumpDurationTally, &kPeakAtTally,
       &kPeakTally, &kAtSquaresTally, &kPeakAtSquaresTally, &kPeakedTally, &kAreaTally},
      tag);
}

const Counter* counter_tagged(std::string_view tag) {
  return find_tagged(
      {&kNodeCounter, &kImpactCounter, &kRoundCounter, &kAvalancheCounter, &kDropCounter}, tag);
}

void CountSink::add(std::uint16_t series, std::size_t index, __uint128_t value, bool by_instance) {
  if (value == 0) return;
  counts.push_back({place.point, place.counter, series, by_instance ? place.instance : 0,
                    static_cast<std::uint32_t>(index), static_cast<__int128_t>(value)});
}

}  // namespace kperc
