#include "tests/ptx/ordering.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "tests/ptx/warp.hpp"

namespace kperc::ptx {

Word next_time() {
  static Word time = 0;
  return ++time;
}

Past::Past(U32 first_thread, U32 threads)
    : spans_(std::make_shared<std::vector<Span>>(
          1, Span{first_thread, first_thread + threads, next_time()})) {}

bool Past::holds(const Event& event) const {
  if (!spans_) return false;
  auto span = std::ranges::lower_bound(*spans_, event.thread & -kBlockStride, {}, &Span::first);
  for (; span != spans_->end() && span->first <= event.thread; ++span) {
    if (event.thread < span->end && event.time < span->until) return true;
  }
  return false;
}

void Past::add(const Past& other) {
  if (!other.spans_ || other.spans_ == spans_) return;
  if (!spans_) {
    spans_ = other.spans_;
    return;
  }
  std::vector<Span> all(spans_->size() + other.spans_->size());
  std::ranges::merge(*spans_, *other.spans_, all.begin(), [](const Span& a, const Span& b) {
    return std::tie(a.first, b.end, b.until) < std::tie(b.first, a.end, a.until);
  });
  // The last kept, and before it the block and the warp around it.
  std::array<Span, 3> around{};
  std::size_t depth = 0;
  auto kept = all.begin();
  for (const Span& span : all) {
    while (depth > 0 && around[depth - 1].end <= span.first) --depth;
    if (depth == 0 || around[depth - 1].until < span.until) *kept++ = around[depth++] = span;
  }
  all.erase(kept, all.end());
  spans_ = std::make_shared<std::vector<Span>>(std::move(all));
}

bool precedes(const Event& event, const Warp& warp, unsigned lane) {
  return event.time < warp.grid.began || event.thread == warp.thread_in_grid(lane) ||
         warp.viewpoints[lane].past.holds(event);
}

// Within a block every release reaches every later acquire, whatever that has read.
void acquire(Warp& warp, unsigned lane, const Instruction& instruction) {
  if (!instruction.acquires) return;
  Viewpoint& view = warp.viewpoints[lane];
  view.past.add(warp.block.released);
  if (instruction.block_scope) return;
  view.past.add(std::exchange(view.offered, {}));
  if (instruction.sequential) view.past.add(warp.grid.fenced);
}

void release(Warp& warp, unsigned lane, const Instruction& instruction) {
  if (!instruction.releases) return;
  Viewpoint& view = warp.viewpoints[lane];
  view.past.add({warp.thread_in_grid(lane), 1});
  warp.block.released.add(view.past);
  if (instruction.block_scope) return;
  view.released = view.past;
  if (instruction.sequential) warp.grid.fenced = view.past;
}

namespace {

// Gives all the threads that `each` visits the pasts of all, and `joined`.
template <class Each>
void share(Past joined, Each each) {
  // Most have had the same past since their last barrier.
  Past last;
  each([&](const Past& past) {
    if (past != last) joined.add(last = past);
  });
  each([&](Past& past) { past = joined; });
}

}  // namespace

void order_warp(Warp& warp) {
  Past done;
  if (warp.present == ~Mask{0}) {
    done = {warp.thread_in_grid(0), kLanes};
  } else {
    for_each_lane(warp.present, [&](unsigned lane) { done.add({warp.thread_in_grid(lane), 1}); });
  }
  share(done, [&](auto visit) {
    for_each_lane(warp.present, [&](unsigned lane) { visit(warp.viewpoints[lane].past); });
  });
}

void order_block(Block& block) {
  share({block.warps[0]->thread_in_grid(0), kBlockStride}, [&](auto visit) {
    for (const auto& warp : block.warps) {
      for (Viewpoint& view : warp->viewpoints) visit(view.past);
    }
  });
}

}  // namespace kperc::ptx
