#include "kernels/cuda/planes/step.hpp"

#include <algorithm>
#include <utility>

namespace kperc::gpu {
namespace {

// The host empties the log each time that it is full, and must wait to know whether it is.
void prune_and_log(const Resources& resources, const Work& work, const Layout& layout,
                   const Step& step) {
  const Shape& shape = layout.batch.shape;
  for (CascadeLog log = layout.log;; log.first += log.rounds) {
    prune_in_rounds(resources.device, layout.batch, log, Arena(layout.scratch));
    if (log.rounds == 0) return;
    const std::uint32_t rounds = resources.pipeline.read(log.count) - log.first;
    const std::size_t round_size = std::size_t{shape.entries()} * kLosses;
    const auto add_rounds = [=, deliveries = step.deliveries,
                             &results = work.results](const Wide* losses) {
      for (const Delivery& delivery : deliveries) {
        std::vector<RoundLosses>& cascade = results.cascades[delivery.row];
        const Wide* of_band =
            losses + std::size_t{kLosses} *
                         shape.entry(delivery.first_tally / kWordLanes,
                                     delivery.first_tally % kWordLanes >> shape.band_shift);
        for (std::size_t round = log.first; round < log.first + rounds;
             ++round, of_band += round_size) {
          if (of_band[kLosingLanes] == 0) continue;
          cascade.resize(std::max(cascade.size(), round + 1));
          cascade[round].nodes += of_band[kLostNodes];
          cascade[round].squares +=
              (__uint128_t{of_band[kHighSquares]} << 32) + of_band[kLowSquares];
          cascade[round].running += of_band[kLosingLanes];
        }
      }
    };
    if (rounds != 0) resources.pipeline.fetch(log.losses.slice(0, rounds * round_size), add_rounds);
    if (rounds < log.rounds) return;
  }
}

// Narrows the core down to one mutual component, which it leaves as `labels.reached`: that of each
// lane's pivot, if there are any. Returns the batch of that component alone.
Batch follow_mutual(const Resources& resources, const Layout& layout, const LabelArrays& labels,
                    Words pivots = {}) {
  Device& device = resources.device;
  const MutualArrays& arrays = layout.mutual;
  Batch followed = layout.batch;
  device.duplicate(followed.alive = arrays.alive, layout.batch.alive);
  device.duplicate(followed.mortal = arrays.mortal, layout.batch.mortal);
  device.zero(arrays.rest);
  do {
    device.zero(arrays.changed);
    // This makes good pivots likely, but a given one may be a component by itself.
    if (pivots.size == 0) drop_lonely(device, followed);
    resources.kernel.prune(device, followed, Arena(layout.scratch));
    for (std::uint32_t layer = 0; layer < followed.shape.layers; ++layer) {
      Batch within = followed;
      within.graph = followed.graph.in_layer(layer);
      flood(device, within, labels, /*may_give_up=*/false, pivots);
      shed_unreached(device, followed, labels, arrays);
    }
  } while (resources.pipeline.read(arrays.changed) != 0);
  return followed;
}

// Fills the tallies of the components, and for node counts leaves the giants as `labels.reached`.
void label(const Resources& resources, const Job& job, const Layout& layout,
           const LabelArrays& labels) {
  const auto& [device, kernel, workspace, pipeline] = resources;
  const Measures& wanted = job.measures;
  Batch batch = layout.batch;
  if (job.mutual) {
    batch.alive = layout.mutual.alive;
    add_the_rest(device, follow_mutual(resources, layout, labels), labels, layout.mutual);
  } else {
    flood(device, batch, labels, /*may_give_up=*/true);
  }
  pipeline.end_stage(&Profile::label_seconds);
  count(device, batch, labels);
  pipeline.end_stage(&Profile::count_seconds);
  label_remainder(device, batch, labels,
                  wanted.node_counts                ? Labelling::kWinners
                  : wanted.second || wanted.squares ? Labelling::kAll
                                                    : Labelling::kLargest);
  if (job.mutual) count_mutual_members(device, layout.batch, labels, layout.mutual);
  if (wanted.node_counts) {
    find_giants(device, batch, labels, job.mutual, layout.pivots);
    if (job.mutual) {
      follow_mutual(resources, layout, labels, layout.pivots);
    } else {
      flood(device, batch, labels, /*may_give_up=*/false, layout.pivots);
    }
  }
  pipeline.end_stage(&Profile::label_seconds);
}

// Of a batch with one band, and one point on each graph.
void fetch_cores(const Resources& resources, const Work& work, const Layout& layout,
                 const Step& step) {
  const Shape& shape = layout.batch.shape;
  const Array cores = Arena(layout.scratch).take<CoreBits>(shape.words());
  list_cores(resources.device, layout.batch, cores);
  const std::size_t words = step.deliveries.size() / shape.graphs;
  for (std::uint32_t graph = 0; graph < shape.graphs; ++graph) {
    const Delivery& first = step.deliveries[graph * words];
    const std::size_t word =
        first.row * work.job.words() + first.strand.index - work.job.first_word();
    resources.pipeline.fetch_to(
        &work.results.cores[word * shape.nodes],
        cores.slice(first.first_tally / kWordLanes * shape.nodes, words * shape.nodes));
  }
}

}  // namespace

void queue_step(const Resources& resources, const Work& work, const Layout& layout, Step step,
                const Sampler& sampler) {
  const auto& [device, kernel, workspace, pipeline] = resources;
  const Measures& wanted = work.job.measures;
  const Batch& batch = layout.batch;
  pipeline.begin_step(batch.shape.words());
  device.zero(batch.tallies);
  device.upload(batch.draws, step.draws.data());
  device.upload(batch.rules, step.rules.data());
  device.upload(batch.finer, step.finer.data());
  pipeline.end_stage(nullptr);

  Arena scratch(layout.scratch);
  sample(device, batch, sampler, scratch);
  if (wanted.node_counts) count_by_node(device, batch, batch.alive, kStanding, layout.node_counts);
  pipeline.end_stage(&Profile::sample_seconds);
  if (wanted.duration || wanted.cascade) {
    prune_and_log(resources, work, layout, step);
  } else {
    kernel.prune(device, batch, scratch);
  }
  pipeline.end_stage(&Profile::prune_seconds);
  if (wanted.corona) count_corona(device, batch, scratch);
  if (wanted.cores) fetch_cores(resources, work, layout, step);
  pipeline.end_stage(&Profile::count_seconds);
  const LabelArrays labels = LabelArrays::carve(scratch, batch.shape, work.job.mutual);
  label(resources, work.job, layout, labels);
  if (wanted.node_counts) {
    count_by_node(device, batch, batch.alive, kInCore, layout.node_counts);
    count_by_node(device, batch, labels.reached, kInGiant, layout.node_counts);
    pipeline.end_stage(&Profile::count_seconds);
  }
  deliver(pipeline, work, batch.tallies, std::move(step.deliveries));
}

}  // namespace kperc::gpu
