#include "kernels/cpu/batch.hpp"

#include <algorithm>
#include <vector>

#include "kernels/cpu/simd/planes.hpp"
#include "kperc/error.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kRangeWords = std::size_t{1} << 14;
constexpr std::size_t kCachedPlaneBytes = std::size_t{1} << 20;

}  // namespace

Batch::Batch(const Layout& graph_layout, Workspace& workspace, const Job& whole_job,
             std::uint64_t word, unsigned word_count)
    : layout(graph_layout),
      space(workspace),
      job(whole_job),
      first_word(word),
      words(word_count),
      graph{layout.rows(), words, layout.nodes * words * sizeof(Word) > kCachedPlaneBytes},
      kept_links(layout.links.size()),
      alive(space.planes[0]),
      reinforced(space.planes[1]),
      scratch{space.planes[2], space.planes[3]} {
  for (unsigned lane = 0; lane < words * kWordLanes; ++lane) {
    if (realization(lane) - job.first_realization < job.realizations) lanes.add(lane);
  }
}

void Batch::keep_links(std::uint64_t links) {
  if (links >= kept_links) return;
  std::uint32_t* const ends = space.row_ends.data();
  if (graph.rows.ends != ends) std::copy_n(graph.rows.ends, layout.padded_nodes, ends);
  for (const Link& link : layout.links.subspan(links, kept_links - links)) {
    --ends[layout.position[link.u]];
    --ends[layout.position[link.v]];
  }
  graph.rows.ends = ends;
  kept_links = links;
}

void Batch::for_ranges(const std::function<void(NodeRange, unsigned)>& work) const {
  const std::size_t step = kRangeWords / words;
  share_work(space.shape.members, (layout.padded_nodes + step - 1) / step,
             [&](std::size_t part, unsigned member) {
               throw_if_stopped();
               work({part * step, std::min((part + 1) * step, layout.padded_nodes)}, member);
             });
}

LaneCounts Batch::count(const Word* plane) const {
  std::vector<LaneCounts> counts(space.shape.members);
  for_ranges(
      [&](NodeRange range, unsigned member) { count_lanes(plane, words, range, counts[member]); });
  LaneCounts total{};
  for (const LaneCounts& part : counts) {
    for (unsigned lane = 0; lane < kMaxLanes; ++lane) total[lane] += part[lane];
  }
  return total;
}

double Batch::mean_degree() const {
  return 2.0 * static_cast<double>(kept_links) / static_cast<double>(layout.nodes + 1);
}

void Batch::throw_if_stopped() const {
  if (job.stop != nullptr && job.stop->load(std::memory_order_relaxed)) throw Interrupted();
}

}  // namespace kperc::cpu
