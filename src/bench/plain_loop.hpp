// The speed baseline: the loop a careful physicist writes, one realization at a time on one thread.
// CSR, a cheap generator, queue pruning, breadth-first search for the largest component.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace kperc::plain {

struct Graph {
  std::vector<uint32_t> offsets, targets;
  uint32_t size() const { return offsets.size() - 1; }
};

inline uint64_t splitmix64(uint64_t& state) {
  uint64_t z = state += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

using Arcs = std::vector<std::pair<uint32_t, uint32_t>>;

// Neighbouring ids of equal degree make the inner loops' lengths predictable. Returns the new ids.
inline std::vector<uint32_t> number_by_degree(Arcs& arcs, size_t nodes) {
  std::vector<uint32_t> degree(nodes), order(nodes), id(nodes);
  for (auto [u, v] : arcs) ++degree[u];
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](auto a, auto b) { return degree[a] > degree[b]; });
  for (uint32_t i = 0; i < nodes; ++i) id[order[i]] = i;
  for (auto& [u, v] : arcs) u = id[u], v = id[v];
  std::sort(arcs.begin(), arcs.end());
  return id;
}

// `arcs` are sorted.
inline Graph rows_of(const Arcs& arcs, size_t nodes) {
  Graph graph{std::vector<uint32_t>(nodes + 1), {}};
  for (auto [u, v] : arcs) ++graph.offsets[u + 1], graph.targets.push_back(v);
  std::partial_sum(graph.offsets.begin(), graph.offsets.end(), graph.offsets.begin());
  return graph;
}

class Simulator {
 public:
  explicit Simulator(const Graph& graph)
      : g_(graph), state_(graph.size()), degree_(graph.size()), queue_(graph.size()) {}

  // Sizes of the core and of its largest component.
  std::pair<uint32_t, uint32_t> run(int k, double p, double q) {
    draw(p, q);
    prune(k);
    return measure();
  }

  enum : uint8_t { kGone, kOrdinary, kReinforced };

  // The same, with each node's state given.
  std::pair<uint32_t, uint32_t> run(int k, const std::vector<uint8_t>& states) {
    state_ = states;
    prune(k);
    return measure();
  }

 private:
  void draw(double p, double q) {
    const uint64_t keep = p * 0x1p32, reinforce = q * 0x1p32;
    for (uint8_t& s : state_) {
      const uint64_t bits = splitmix64(seed_);
      const uint8_t reinforced = (bits >> 32) < reinforce, kept = uint32_t(bits) < keep;
      s = (reinforced << 1) | (kept & ~reinforced);
    }
  }

  void prune(int k) {
    uint32_t tail = 0;
    for (uint32_t v = 0; v < g_.size(); ++v) {
      if (state_[v] != kOrdinary) continue;
      int degree = 0;
      for (uint32_t e = g_.offsets[v]; e < g_.offsets[v + 1]; ++e)
        degree += state_[g_.targets[e]] != kGone;
      degree_[v] = degree;
      if (degree < k) queue_[tail++] = v;
    }
    for (uint32_t i = 0; i < tail; ++i) state_[queue_[i]] = kGone;
    for (uint32_t head = 0; head < tail; ++head) {
      const uint32_t v = queue_[head];
      for (uint32_t e = g_.offsets[v]; e < g_.offsets[v + 1]; ++e) {
        const uint32_t w = g_.targets[e];
        if (state_[w] == kOrdinary && --degree_[w] < k) state_[w] = kGone, queue_[tail++] = w;
      }
    }
  }

  std::pair<uint32_t, uint32_t> measure() {
    uint32_t core = 0, giant = 0;
    for (uint32_t root = 0; root < g_.size(); ++root) {
      if (state_[root] == kGone) continue;
      uint32_t tail = 0;
      state_[root] = kGone, queue_[tail++] = root;
      for (uint32_t head = 0; head < tail; ++head) {
        const uint32_t v = queue_[head];
        for (uint32_t e = g_.offsets[v]; e < g_.offsets[v + 1]; ++e) {
          const uint32_t w = g_.targets[e];
          if (state_[w] != kGone) state_[w] = kGone, queue_[tail++] = w;
        }
      }
      core += tail, giant = std::max(giant, tail);
    }
    return {core, giant};
  }

  const Graph& g_;
  std::vector<uint8_t> state_;
  std::vector<int> degree_;
  std::vector<uint32_t> queue_;
  uint64_t seed_ = 1;
};

}  // namespace kperc::plain
