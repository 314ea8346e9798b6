// --verify: recomputes some of a backend's answers with the reference, on a thread of its own while
// the backend works.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <future>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "kernels/backend.hpp"

namespace kperc {

// What a GPU's run checks by default.
struct SpotChecks {
  bool wanted = false;
  // On a graph with more nodes and links the reference would take too long. The CPU backend's
  // threads then take its place, unless a smaller graph of the same model has stood in.
  std::uint64_t most_elements = 1 << 24;
  bool stood_in = false;
  bool on_cpu = false;

  [[nodiscard]] bool is_large(const Instances& network) const {
    return network.nodes + network.links > most_elements;
  }
};

// One serves all the instances of one size.
class Verifier {
 public:
  // With `requested` it checks that many realizations at every point. A spot check takes a few
  // realizations at one point each.
  Verifier(std::optional<std::uint64_t> requested, const SpotChecks& spot_checks,
           const Instances& network, unsigned threads);

  // Limits a spot check to a small share of a job of so many `samples`.
  void size_for(double samples);

  // Picks realizations from all over [first, end), so that they fall in different words and lanes.
  // Returns how many.
  std::uint64_t begin_chunk(std::uint64_t first, std::uint64_t end);

  [[nodiscard]] bool wants_more() const { return left_ > 0; }

  // Starts on the picked part of a job, on its instance of that index. `describe` names a point of
  // the job by its index.
  void start(const Job& job, std::uint32_t instance,
             const std::function<std::string(std::size_t)>& describe);

  // Takes the backend's answers to all that was started since the last call.
  void take_answers(const Results& results);

  // Returns whether every answer taken has been checked, and throws an `Error` on any difference.
  // Only a spot check can be left running, and only without `wait`.
  bool settle(bool wait);

 private:
  // One realization at one point, with its answer in words.
  struct Cell {
    std::size_t index;
    std::string place;
    std::optional<std::string> found;
  };
  struct Check {
    std::vector<Cell> cells;
    Measures measures;
    std::future<std::vector<std::string>> expected;
  };

  bool spot_check_;
  std::uint64_t left_;
  std::uint64_t elements_;
  // Those of the CPU backend, or zero for the reference.
  unsigned threads_;
  std::vector<std::uint64_t> picked_;
  std::deque<Check> checks_;
};

}  // namespace kperc
