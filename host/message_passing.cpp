#include "host/message_passing.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/leave_one_out.hpp"
#include "kperc/error.hpp"

namespace kperc {
namespace {

// A smaller change is not passed on.
constexpr double kMessageTolerance = 1e-12;
// Converged messages that are all below this are on their way to zero.
constexpr double kVanishing = 1e-9;

// The chances that the sender is in the core and in the giant, given that the receiver is in the
// core and without its help.
struct Message {
  double x = 1;
  double xg = 0;
};

class Cavity {
 public:
  Cavity(const CavityGraph& graph, const CavityProblem& problem)
      : graph_(graph),
        problem_(problem),
        messages_(graph.neighbours.size()),
        queue_(graph.nodes()),
        queued_(graph.nodes()) {
    for (std::uint32_t node = 0; node < graph.nodes() && all_giant_; ++node) {
      all_giant_ = problem.reinforced[node] == 0 && need(node) >= 2 &&
                   (problem.f == 0 || problem.other_k >= 2);
    }
  }

  CavityResult solve() {
    bool converged = relax([&](std::uint32_t node) { send_core(node); });
    for (Message& message : messages_) message.xg = message.x;
    if (!all_giant_) converged &= relax([&](std::uint32_t node) { send_giant(node); });
    clear_if_vanishing();
    CavityResult result = average();
    result.converged = converged;
    return result;
  }

 private:
  [[nodiscard]] std::uint32_t degree(std::uint32_t node) const {
    return graph_.offsets[node + 1] - graph_.offsets[node];
  }

  // What the node receives, in the order of its list; valid until the next call.
  std::span<const Message> gather(std::uint32_t node) {
    const std::span opposite(graph_.opposite.data() + graph_.offsets[node], degree(node));
    if (inbox_.size() < opposite.size()) inbox_.resize(opposite.size());
    std::transform(opposite.begin(), opposite.end(), inbox_.begin(),
                   [&](std::uint32_t link) { return messages_[link]; });
    return {inbox_.data(), opposite.size()};
  }

  // Nodes come up in no order, so their lists are fetched early, and then what those point to.
  // Unless it is inlined, GCC drops the call as having no effect.
  [[gnu::always_inline]] void prefetch_ahead() const {
    constexpr std::size_t kAhead = 3;
    if (waiting_ <= 2 * kAhead) return;
    const std::uint32_t far = graph_.offsets[queue_[slot(2 * kAhead)]];
    __builtin_prefetch(graph_.opposite.data() + far);
    __builtin_prefetch(graph_.neighbours.data() + far);
    const std::uint32_t near = queue_[slot(kAhead)];
    for (std::uint32_t link = graph_.offsets[near]; link < graph_.offsets[near + 1]; ++link) {
      __builtin_prefetch(&messages_[graph_.opposite[link]]);
      __builtin_prefetch(&messages_[link]);
    }
  }

  [[nodiscard]] std::size_t slot(std::size_t place) const {
    return head_ + place < queue_.size() ? head_ + place : head_ + place - queue_.size();
  }

  [[nodiscard]] double ordinary(std::uint32_t node) const {
    return (1 - problem_.reinforced[node]) *
           (problem_.spared.empty() ? problem_.p : problem_.spared[node]);
  }

  [[nodiscard]] std::uint32_t need(std::uint32_t node) const {
    return problem_.needs.empty() ? problem_.k : problem_.needs[node];
  }

  // Calls `visit` with each number of links that the node may need and can have, beyond those
  // that are `given`, and with the chance that it is ordinary, spared and needs that many.
  template <typename Visit>
  void for_each_need(std::uint32_t node, std::uint32_t given, const Visit& visit) const {
    const double a = ordinary(node);
    for (const auto& [k, chance] : {std::pair(need(node), a * (1 - problem_.f)),
                                    std::pair(problem_.other_k, a * problem_.f)}) {
      if (chance > 0 && k <= degree(node)) visit(std::max(k, given) - given, chance);
    }
  }

  // Links are live if they lead to the core; with `finite`, those to the giant are ruled out.
  std::span<const LinkWeights> weigh(std::span<const Message> received, bool finite) {
    if (weights_.size() < received.size()) weights_.resize(received.size());
    std::transform(received.begin(), received.end(), weights_.begin(), [&](Message message) {
      return LinkWeights{1 - message.x, finite ? message.x - message.xg : message.x};
    });
    return {weights_.data(), received.size()};
  }

  void send_core(std::uint32_t node) {
    const std::span<const LinkWeights> links = weigh(gather(node), false);
    sums_.assign(links.size(), problem_.reinforced[node]);
    for_each_need(node, 1, [&](std::uint32_t others, double a) {
      const auto too_few = counter_.among_others(others, links);
      for (std::size_t i = 0; i < links.size(); ++i) sums_[i] += a * std::max(0.0, 1 - too_few[i]);
    });
    for (std::uint32_t i = 0; i < links.size(); ++i) {
      lower(graph_.offsets[node] + i, &Message::x, sums_[i]);
    }
  }

  // The sender is in the giant if it is in the core, unless none of its other links leads there.
  void send_giant(std::uint32_t node) {
    const std::span<const Message> received = gather(node);
    const std::uint32_t first = graph_.offsets[node];
    double alive = problem_.reinforced[node];
    sums_.assign(received.size(), 0);
    for_each_need(node, 1, [&](std::uint32_t others, double a) {
      alive += a;
      const auto too_few = counter_.among_others(others, weigh(received, true));
      for (std::size_t i = 0; i < too_few.size(); ++i) sums_[i] += a * too_few[i];
    });
    if (unlinked_.size() < received.size()) unlinked_.resize(received.size());
    const auto miss = [&](double product, std::size_t i) {
      return std::max(product * (1 - received[i].xg), kWeightFloor);
    };
    double product = 1;
    for (std::size_t i = received.size(); i-- > 0;) {
      unlinked_[i] = product;
      product = miss(product, i);
    }
    product = 1;
    for (std::uint32_t i = 0; i < received.size(); ++i) {
      const double x = messages_[first + i].x;
      const double xg = x - alive * product * unlinked_[i] + sums_[i];
      lower(first + i, &Message::xg, std::max(0.0, xg));
      product = miss(product, i);
    }
  }

  // Sends a value along one of the sender's links, and queues the receiver if it is news.
  void lower(std::uint32_t link, double Message::*field, double value) {
    double& held = messages_[link].*field;
    if (held - value <= kMessageTolerance) return;
    held = value;
    const std::uint32_t receiver = graph_.neighbours[link];
    if (queued_[receiver] != 0) return;
    queued_[receiver] = 1;
    queue_[slot(waiting_++)] = receiver;
  }

  // Visits nodes with news until there is none, so a slow corner of the graph costs only itself.
  template <typename Send>
  bool relax(const Send& send) {
    std::iota(queue_.begin(), queue_.end(), 0);
    std::fill(queued_.begin(), queued_.end(), 1);
    head_ = 0;
    waiting_ = queue_.size();
    const std::uint64_t budget = (queue_.size() + messages_.size()) * problem_.max_sweeps;
    for (std::uint64_t work = 0; waiting_ > 0;) {
      if (work >= budget) return false;
      if (problem_.stop != nullptr && problem_.stop->load(std::memory_order_relaxed)) {
        throw Interrupted();
      }
      prefetch_ahead();
      const std::uint32_t node = queue_[head_];
      if (++head_ == queue_.size()) head_ = 0;
      --waiting_;
      queued_[node] = 0;
      send(node);
      work += 1 + degree(node);
    }
    return true;
  }

  // Messages that only approach zero would leave a giant component of 1e-12.
  void clear_if_vanishing() {
    if (std::any_of(messages_.begin(), messages_.end(),
                    [](Message message) { return message.xg >= kVanishing; })) {
      return;
    }
    for (Message& message : messages_) message = {all_giant_ ? 0 : message.x, 0};
  }

  // Any cycle can sustain messages, so separate parts of a network may each claim to be the giant.
  // Only the part with the most weight is. It uses up `chances`.
  double heaviest_part(std::vector<double>& chances) {
    double heaviest = 0;
    for (std::uint32_t start = 0; start < graph_.nodes(); ++start) {
      double weight = 0;
      std::size_t found = 0;
      const auto reach = [&](std::uint32_t node) {
        if (chances[node] == 0) return;
        weight += std::exchange(chances[node], 0);
        queue_[found++] = node;
      };
      reach(start);
      for (std::size_t next = 0; next < found; ++next) {
        const std::uint32_t node = queue_[next];
        for (std::uint32_t link = graph_.offsets[node]; link < graph_.offsets[node + 1]; ++link) {
          reach(graph_.neighbours[link]);
        }
      }
      heaviest = std::max(heaviest, weight);
    }
    return heaviest;
  }

  CavityResult average() {
    Solution sum;
    double corona = 0;
    std::vector<double> in_giant(graph_.nodes());
    for (std::uint32_t node = 0; node < graph_.nodes(); ++node) {
      const std::span<const Message> received = gather(node);
      const double r = problem_.reinforced[node];
      double n = r;
      double alive = r;
      double too_few_finite = 0;
      for_each_need(node, 0, [&](std::uint32_t k, double a) {
        const double too_few = counter_.among_all(k, weigh(received, false));
        n += a * std::max(0.0, 1 - too_few);
        corona += a * std::max(0.0, counter_.among_all(k + 1, weigh(received, false)) - too_few);
        alive += a;
        too_few_finite += a * counter_.among_all(k, weigh(received, true));
      });
      double unlinked = 1;
      for (const Message& message : received) {
        unlinked = std::max(unlinked * (1 - message.xg), kWeightFloor);
        sum.x += message.x;
        sum.xg += message.xg;
      }
      sum.n += n;
      if (unlinked < 1) in_giant[node] = std::clamp(n - alive * unlinked + too_few_finite, 0.0, n);
      // With no links, x is the limit of a vanishing density, as in mean-field theory.
      if (messages_.empty()) {
        const double f = problem_.f;
        sum.x +=
            r + ordinary(node) * ((need(node) < 2 ? 1 - f : 0) + (problem_.other_k < 2 ? f : 0));
      }
    }
    const double nodes = std::max(graph_.nodes(), 1U);
    const double links = messages_.empty() ? nodes : static_cast<double>(messages_.size());
    return {
        .solution = {sum.x / links, sum.xg / links, sum.n / nodes, heaviest_part(in_giant) / nodes},
        .corona = corona / nodes};
  }

  const CavityGraph& graph_;
  const CavityProblem& problem_;
  // Where nothing is reinforced and every node needs two links, xg = x on every link.
  bool all_giant_ = true;
  // What each node sends, in the order of its list.
  std::vector<Message> messages_;
  // A ring of `waiting_` nodes from `head_`.
  std::vector<std::uint32_t> queue_;
  std::vector<std::uint8_t> queued_;
  std::size_t head_ = 0;
  std::size_t waiting_ = 0;
  std::vector<Message> inbox_;
  std::vector<LinkWeights> weights_;
  std::vector<double> unlinked_;
  // For each of a node's links, a sum over its needs.
  std::vector<double> sums_;
  FewerThan counter_;
};

}  // namespace

CavityGraph make_cavity_graph(std::span<const std::uint32_t> offsets,
                              std::span<const std::uint32_t> neighbours) {
  CavityGraph graph{{offsets.begin(), offsets.end()},
                    std::vector<std::uint32_t>(neighbours.size()),
                    std::vector<std::uint32_t>(neighbours.size())};
  // Transposing sorts the lists, and in sorted lists the opposites come up in order.
  std::vector<std::uint32_t> next = graph.offsets;
  for (std::uint32_t node = 0; node < graph.nodes(); ++node) {
    for (std::uint32_t link = offsets[node]; link < offsets[node + 1]; ++link) {
      graph.neighbours[next[neighbours[link]]++] = node;
    }
  }
  next = graph.offsets;
  for (std::size_t link = 0; link < neighbours.size(); ++link) {
    graph.opposite[link] = next[graph.neighbours[link]]++;
  }
  return graph;
}

CavityResult pass_messages(const CavityGraph& graph, const CavityProblem& problem) {
  return Cavity(graph, problem).solve();
}

std::uint64_t message_bytes(std::uint64_t nodes, std::uint64_t links) {
  return 2 * links * sizeof(Message) + nodes * (2 * sizeof(double) + 2 * sizeof(std::uint32_t) + 1);
}

}  // namespace kperc
