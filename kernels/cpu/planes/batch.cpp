#include "kernels/cpu/planes/batch.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <vector>

#include "kernels/cpu/simd/planes.hpp"
#include "src/base/threads.hpp"

namespace kperc::cpu {
namespace {

constexpr std::size_t kRangeWords = std::size_t{1} << 14;
constexpr std::size_t kCachedPlaneBytes = std::size_t{1} << 20;

}  // namespace

Batch::Batch(const Layout& graph_layout, Workspace& workspace, const Task& whole_task,
             std::uint64_t word, unsigned word_count, Profile& totals)
    : layout(graph_layout),
      space(workspace),
      task(whole_task),
      job(task.job),
      first_word(word),
      words(word_count),
      graph{layout.rows, words, layout.nodes * words * sizeof(Word) > kCachedPlaneBytes},
      kept_links(layout.links.size()),
      alive(space.planes[0]),
      reinforced(space.planes[1]),
      scratch{space.planes[2], space.planes[3]},
      profile(totals) {
  for (unsigned lane = 0; lane < words * kWordLanes; ++lane) {
    if (realization(lane) - job.first_realization < job.realizations) lanes.add(lane);
  }
}

void Batch::turn_to(const Point& point, bool follows) {
  if (std::exchange(kept_links, point.links) != point.links)
    graph.rows = space.rows.keep(layout, point.links);
  if (follows) return;
  rule = rule_at(job.needs, point, layout, graph.rows, space.needs);
  others = rule.has_others ? space.planes[kOthersPlane] : nullptr;
}

void Batch::for_ranges(const std::function<void(NodeRange, unsigned)>& work) const {
  const std::size_t step = kRangeWords / words;
  share_work(space.shape.members, (layout.padded_nodes + step - 1) / step,
             [&](std::size_t part, unsigned member) {
               job.throw_if_stopped();
               work({part * step, std::min((part + 1) * step, layout.padded_nodes)}, member);
             });
}

void Batch::for_single_lanes(std::initializer_list<LentPlane> planes, const LaneSet& some,
                             const std::function<std::uint64_t(const SingleLane&)>& work) {
  const auto transpose = [&](bool spoilt_too) {
    for_ranges([&](NodeRange range, unsigned) {
      for (const LentPlane& lent : planes) {
        if (lent.plane != nullptr && (spoilt_too || lent.fate != LentPlane::kSpoilt))
          transpose_plane(lent.plane, words, range);
      }
    });
  };
  transpose(true);
  std::atomic<std::uint64_t> links = 0;
  share_work(space.shape.lane_members, words * kWordLanes, [&](std::size_t index, unsigned member) {
    const auto lane = static_cast<unsigned>(index);
    if (!some.has(lane)) return;
    job.throw_if_stopped();
    LaneSpace& own = space.lane_spaces[member];
    std::array<Word*, kMostPlanes> bitmaps{};
    const auto copy_all = [&](Copy direction) {
      for (std::size_t at = 0; at < planes.size(); ++at) {
        const LentPlane& lent = planes.begin()[at];
        if (lent.plane == nullptr ||
            (direction == Copy::kToPlane && lent.fate != LentPlane::kWritten))
          continue;
        bitmaps[at] = &own.bitmaps[at * own.bitmap_stride];
        copy_lane(lent.plane, words, layout.padded_nodes, lane, direction, bitmaps[at]);
      }
    };
    copy_all(Copy::kToBitmap);
    links += work({lane, member, std::span(bitmaps).first(planes.size()), own});
    copy_all(Copy::kToPlane);
  });
  transpose(false);
  profile.links_visited += links;
}

void Batch::copy(Word* plane, const Word* from) const {
  for_ranges([&](NodeRange range, unsigned) {
    std::copy(from + range.begin * words, from + range.end * words, plane + range.begin * words);
  });
}

void Batch::clear(Word* plane) const {
  for_ranges([&](NodeRange range, unsigned) {
    std::fill(plane + range.begin * words, plane + range.end * words, 0);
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

void Batch::end_round() {
  if (!cascade) return;
  const LaneCounts left = count(alive);
  for (unsigned lane = 0; lane < kMaxLanes; ++lane)
    cascade->lose(0, lane, cascade->rounds, cascade->live[lane] - left[lane]);
  ++cascade->rounds;
}

}  // namespace kperc::cpu
