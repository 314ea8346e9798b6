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

// One serves all the instances of one size.
class Verifier {
 public:
  // With `requested` it checks that many realizations at every point. Without, `spot_check` makes
  // it check a few realizations at one point each.
  Verifier(std::optional<std::uint64_t> requested, bool spot_check);

  // Limits a spot check to a small share of a job of so many `samples` of a graph of so many nodes
  // and links.
  void size_for(double samples, std::uint64_t elements);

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
  // One realization at one point, in words.
  using Answer = std::string;
  struct Cell {
    std::size_t index;
    std::string place;
    std::optional<Answer> found;
  };
  struct Check {
    std::vector<Cell> cells;
    Measures measures;
    std::future<std::vector<Answer>> expected;
  };

  bool spot_check_;
  std::uint64_t left_;
  std::vector<std::uint64_t> picked_;
  std::deque<Check> checks_;
};

}  // namespace kperc
