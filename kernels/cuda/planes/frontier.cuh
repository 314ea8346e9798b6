// The sparse way to make progress: only words that changed tell their neighbours. A rule has
//
//   reach(place, lanes, entry)   across that entry of the graph, a neighbour of `place` changed in
//                         `lanes`; returns the lanes in which `place` changes as a result, to
//                         exactly one caller each
//   kFollowsChains        whether a lone change is followed at once, with no barrier
#pragma once

#include "kernels/cuda/planes/place.cuh"
#include "kernels/cuda/runtime/rounds.cuh"

namespace kperc::gpu {

struct Change {
  std::uint32_t word = 0;
  std::uint32_t lanes = 0;
};

// Queues words, whose changed lanes collect in `pending`. Only the change that finds it empty
// queues the word, and only taking the word empties it. So no change is lost, a round queues a
// word at most once, and a queue with room for every word cannot overflow.
struct WordEntries {
  Words pending;

  [[nodiscard]] KPERC_DEVICE static std::uint32_t first_entry_lanes(std::uint32_t lanes) {
    return lanes;
  }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t entry_of(Change change) { return change.word; }
  [[nodiscard]] KPERC_DEVICE static std::uint32_t word_of(std::uint32_t entry) { return entry; }
  [[nodiscard]] KPERC_DEVICE bool admit(Change change) const {
    return atomic_or(pending, change.word, change.lanes) == 0;
  }
  [[nodiscard]] KPERC_DEVICE Change take(std::uint32_t entry) const {
    return {entry, atomic_exchange(pending, entry, 0)};
  }
  KPERC_DEVICE static void end_round() {}
};

// One queue is read while the other fills: hubs from its back, other nodes from its front.
struct Queues {
  Words current;
  Words next;
};

template <class Entries>
class Frontier {
 public:
  KPERC_DEVICE Frontier(const Batch& batch, Entries entries, Queues queues, Rounds& rounds)
      : batch_(batch), entries_(entries), queues_(queues), rounds_(rounds) {}

  [[nodiscard]] KPERC_DEVICE std::uint32_t size() const { return size_.first + size_.second; }

  // Queues each thread's change at `node`, if it has lanes. The whole warp must call this. Entries
  // wait in shared memory, so that one atomic places many, with coalesced stores.
  KPERC_DEVICE void push(Change change, std::uint32_t node) {
    bool queued = change.lanes != 0 && entries_.admit(change);
    if (queued && node < batch_.shape.hubs) {
      queue_hub(Entries::entry_of(change));
      queued = false;
    }
    const std::uint32_t threads = ballot(queued);
    if (queued) {
      store(stage(), staged_ + count_bits_below(threads, thread_in_warp()),
            Entries::entry_of(change));
    }
    staged_ += count_bits(threads);
    if (staged_ > kStageWords - kWarpThreads) {
      KPERC_TRACE(full_stage_flushed);
      flush();
    }
  }

  // A grid barrier, after which what was pushed is the frontier.
  KPERC_DEVICE void finish_round() {
    flush();
    size_ = rounds_.finish();
    queues_ = {queues_.next, queues_.current};
    entries_.end_round();
  }

  // One round that makes the frontier from the lanes that a sweep left in `changed`, calling
  // `visit(change)` for each word of them.
  template <class Visit>
  KPERC_DEVICE void gather(Words changed, Visit visit) {
    std::uint32_t count = 0;
    for_each_entry(changed, [&](Change /*part*/, bool is_hub) { count += is_hub ? 0 : 1; });
    std::uint32_t at = reserve(rounds_.counters(), Rounds::kFirst, count);
    for_each_entry(changed, [&](Change part, bool is_hub) {
      visit(part);
      if (is_hub) {
        queue_hub(Entries::entry_of(part));
      } else {
        store(queues_.next, at++, Entries::entry_of(part));
      }
    });
    finish_round();
  }

  // One round that carries every change on the frontier across its node's links.
  template <class Rule>
  KPERC_DEVICE void advance(const Rule& rule) {
    advance_hubs(rule);
    const std::uint32_t team = team_threads();
    const std::uint32_t leader = thread_in_warp() & ~(team - 1);
    const std::uint32_t warp_teams = kWarpThreads / team;
    for (std::uint32_t first = warp_in_grid() * warp_teams; first < size_.first;
         first += grid_warps() * warp_teams) {
      const std::uint32_t at = first + thread_in_warp() / team;
      Change change;
      if (thread_in_warp() == leader && at < size_.first) {
        change = entries_.take(load(queues_.current, at));
      }
      spread(rule, {shuffle(change.word, leader), shuffle(change.lanes, leader)}, team);
    }
    finish_round();
  }

 private:
  static constexpr std::uint32_t kBroadcastWord = kSharedWords - 1;
  static constexpr std::uint32_t kStageWords =
      kBroadcastWord / kBlockWarps / kWarpThreads * kWarpThreads;
  // Lets rounds end now and then, which is when a request to stop is seen.
  static constexpr std::uint32_t kMaxChain = 1024;

  // A change on its way across the links that are left.
  struct Walk {
    Place place;
    Links links;
    std::uint32_t lanes = 0;
  };

  [[nodiscard]] KPERC_DEVICE static Words stage() {
    return shared_words().slice(warp_in_block() * kStageWords, kStageWords);
  }

  KPERC_DEVICE void flush() {
    if (staged_ == 0) return;
    sync_warp();
    const std::uint32_t first = shuffle(
        thread_in_warp() == 0 ? atomic_add(rounds_.counters(), Rounds::kFirst, staged_) : 0, 0);
    for (std::uint32_t at = thread_in_warp(); at < staged_; at += kWarpThreads) {
      store(queues_.next, first + at, load(stage(), at));
    }
    sync_warp();
    staged_ = 0;
  }

  KPERC_DEVICE void queue_hub(std::uint32_t entry) {
    const std::uint32_t from_back = atomic_add(rounds_.counters(), Rounds::kSecond, 1);
    store(queues_.next, queues_.next.size - 1 - from_back, entry);
  }

  template <class Visit>
  KPERC_DEVICE void for_each_entry(Words changed, Visit visit) const {
    for_each_index(batch_.shape.words(), [&](std::uint32_t word) {
      for (std::uint32_t lanes = load(changed, word); lanes != 0;) {
        const Change part{word, Entries::first_entry_lanes(lanes)};
        visit(part, place_of(batch_.shape, word).node < batch_.shape.hubs);
        lanes ^= part.lanes;
      }
    });
  }

  // The threads that share one entry's links: about the mean degree, and more while some are idle.
  [[nodiscard]] KPERC_DEVICE std::uint32_t team_threads() const {
    const std::uint32_t half_degree = batch_.graph.links / batch_.shape.nodes;
    const std::uint32_t most = smaller(kWarpThreads, 1U << batch_.shape.degree_planes);
    std::uint32_t team = 1;
    while (team < most && (team <= half_degree || size_.first <= grid_threads() / (2 * team))) {
      team *= 2;
    }
    return team;
  }

  [[nodiscard]] KPERC_DEVICE Walk start_walk(Change change) const {
    if (change.lanes == 0) return {};
    const Place place = place_of(batch_.shape, change.word);
    return {place, links_of(batch_, place), change.lanes};
  }

  // Crosses the walk's link number `link`, if it has one, and sets `node` to the far end.
  template <class Rule>
  KPERC_DEVICE Change cross(const Rule& rule, const Walk& walk, std::uint32_t link,
                            std::uint32_t& node) {
    if (link >= walk.links.count) return {};
    rounds_.note_links(1);
    const std::uint32_t entry = walk.links.first + link;
    node = load(batch_.graph.targets, entry);
    const Place far = beside(batch_.shape, walk.place, node);
    return {far.word, rule.reach(far, walk.lanes & lanes_with_link(batch_, far, entry), entry)};
  }

  template <class Rule>
  KPERC_DEVICE void advance_hubs(const Rule& rule) {
    for (std::uint32_t at = block_in_grid(); at < size_.second; at += grid_blocks()) {
      KPERC_TRACE(hub_change_spread_by_a_block);
      const std::uint32_t entry = load(queues_.current, queues_.current.size - 1 - at);
      if (thread_in_block() == 0) store(shared_words(), kBroadcastWord, entries_.take(entry).lanes);
      sync_block();
      const Walk walk = start_walk({Entries::word_of(entry), load(shared_words(), kBroadcastWord)});
      sync_block();
      for (std::uint32_t first = warp_in_block() * kWarpThreads; first < walk.links.count;
           first += kBlockThreads) {
        std::uint32_t node = 0;
        const Change caused = cross(rule, walk, first + thread_in_warp(), node);
        push(caused, node);
      }
    }
  }

  // Each team of the warp has a change of its own, or none.
  template <class Rule>
  KPERC_DEVICE void spread(const Rule& rule, Change change, std::uint32_t team) {
    Walk walk = start_walk(change);
    Change kept;
    for (std::uint32_t chain = 0; ballot(walk.links.count != 0) != 0;) {
      std::uint32_t node = 0;
      Change caused = cross(rule, walk, thread_in_warp() & (team - 1), node);
      if constexpr (Rule::kFollowsChains) {
        keep_one(kept.lanes == 0 && node >= batch_.shape.hubs && chain < kMaxChain, team, caused,
                 kept);
      }
      push(caused, node);
      const std::uint32_t crossed = smaller(team, walk.links.count);
      walk.links = {walk.links.first + crossed, walk.links.count - crossed};
      if (walk.links.count == 0 && kept.lanes != 0) {
        KPERC_TRACE(chain_followed);
        walk = start_walk(kept);
        kept = {};
        ++chain;
      }
    }
  }

  // Moves one of a team's `caused` changes into `kept`, to be followed in this round. That saves a
  // barrier a link along a path, but would hold up queued changes, so it stops once there are any.
  KPERC_DEVICE void keep_one(bool allowed, std::uint32_t team, Change& caused, Change& kept) const {
    if (staged_ != 0) return;
    const std::uint32_t offers = ballot(allowed && caused.lanes != 0 &&
                                        load_relaxed(rounds_.counters(), Rounds::kFirst) == 0);
    if (offers == 0) return;
    const std::uint32_t ours = offers & low_bits(team) << (thread_in_warp() & ~(team - 1));
    const std::uint32_t source = ours == 0 ? thread_in_warp() : lowest_bit(ours);
    const Change offered{shuffle(caused.word, source), shuffle(caused.lanes, source)};
    if (ours == 0) return;
    kept = offered;
    if (thread_in_warp() == source) caused = {};
  }

  const Batch& batch_;
  Entries entries_;
  Queues queues_;
  Rounds& rounds_;
  // Entries of other nodes, and of hubs.
  Totals size_;
  // The same in every thread of a warp.
  std::uint32_t staged_ = 0;
};

}  // namespace kperc::gpu
