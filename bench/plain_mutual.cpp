// The baseline for `--mutual`: the usual loop on two Erdős–Rényi layers, one realization at a time.
// It prunes with a queue and keeps the largest component of each layer in turn, until nothing
// changes. Below the jump that need not leave the largest mutual component, which kperc finds.
//
//   plain_mutual N C K P Q REALIZATIONS
//
// Prints the mean giant as a fraction, and processor seconds per realization without making the
// graph.
#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <numeric>
#include <random>
#include <string>
#include <vector>

struct Layer {
  Layer(uint32_t nodes, double c, std::mt19937_64& random) : offsets(nodes + 1), degree(nodes) {
    std::vector<std::array<uint32_t, 2>> links(static_cast<size_t>(nodes * c / 2));
    for (auto& link : links) {
      for (uint32_t& end : link) ++offsets[end = random() % nodes];
    }
    std::partial_sum(offsets.begin(), offsets.end(), offsets.begin());
    targets.resize(offsets.back());
    for (auto [u, v] : links) targets[--offsets[u]] = v, targets[--offsets[v]] = u;
  }

  std::vector<uint32_t> offsets, targets;
  std::vector<int> degree;
};

class MutualLoop {
 public:
  MutualLoop(uint32_t nodes, double c, int k)
      : layers_{Layer(nodes, c, random_), Layer(nodes, c, random_)},
        k_(k),
        state_(nodes),
        queue_(nodes) {}

  uint32_t run(double p, double q) {
    const uint64_t keep = p * 0x1p32, reinforce = q * 0x1p32;
    for (uint8_t& s : state_) {
      const uint64_t bits = random_();
      s = (bits >> 32) < reinforce ? kReinforced : uint32_t(bits) < keep;
    }
    for (uint32_t before = ~0U, turn = 0;; ++turn) {
      if (k_ > 0) prune();
      const uint32_t giant = keep_largest(layers_[turn % 2]);
      if (giant == before) return giant;
      before = giant;
    }
  }

 private:
  enum : uint8_t { kGone, kOrdinary, kReinforced };

  void prune() {
    uint32_t tail = 0;
    for (uint32_t v = 0; v < state_.size(); ++v) {
      if (state_[v] != kOrdinary) continue;
      for (Layer& g : layers_) {
        int degree = 0;
        for (uint32_t e = g.offsets[v]; e < g.offsets[v + 1]; ++e)
          degree += state_[g.targets[e]] != kGone;
        g.degree[v] = degree;
      }
      if (std::min(layers_[0].degree[v], layers_[1].degree[v]) < k_) queue_[tail++] = v;
    }
    for (uint32_t i = 0; i < tail; ++i) state_[queue_[i]] = kGone;
    for (uint32_t head = 0; head < tail; ++head) {
      for (Layer& g : layers_) {
        for (uint32_t e = g.offsets[queue_[head]]; e < g.offsets[queue_[head] + 1]; ++e) {
          const uint32_t w = g.targets[e];
          if (state_[w] == kOrdinary && --g.degree[w] < k_) state_[w] = kGone, queue_[tail++] = w;
        }
      }
    }
  }

  uint32_t keep_largest(const Layer& g) {
    unseen_ = state_;
    uint32_t tail = 0, best = 0, best_end = 0;
    for (uint32_t root = 0; root < state_.size(); ++root) {
      if (unseen_[root] == kGone) continue;
      const uint32_t first = tail;
      unseen_[root] = kGone, queue_[tail++] = root;
      for (uint32_t head = first; head < tail; ++head) {
        for (uint32_t e = g.offsets[queue_[head]]; e < g.offsets[queue_[head] + 1]; ++e) {
          const uint32_t w = g.targets[e];
          if (unseen_[w] != kGone) unseen_[w] = kGone, queue_[tail++] = w;
        }
      }
      if (tail - first > best_end - best) best = first, best_end = tail;
    }
    for (uint32_t i = 0; i < best; ++i) state_[queue_[i]] = kGone;
    for (uint32_t i = best_end; i < tail; ++i) state_[queue_[i]] = kGone;
    return best_end - best;
  }

  std::mt19937_64 random_{1};
  std::array<Layer, 2> layers_;
  int k_;
  std::vector<uint8_t> state_, unseen_;
  std::vector<uint32_t> queue_;
};

int main(int argc, char** argv) {
  if (argc != 7) return std::fputs("usage: plain_mutual N C K P Q REALIZATIONS\n", stderr), 2;
  const double nodes = std::stod(argv[1]);
  const int realizations = std::stoi(argv[6]);
  MutualLoop loop(static_cast<uint32_t>(nodes), std::stod(argv[2]), std::stoi(argv[3]));
  double giant = 0;
  const std::clock_t start = std::clock();
  for (int r = 0; r < realizations; ++r) giant += loop.run(std::stod(argv[4]), std::stod(argv[5]));
  const double seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  std::printf("ng,seconds\n%.6f,%.6f\n", giant / nodes / realizations, seconds / realizations);
}
