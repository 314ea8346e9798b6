// --verify: recomputes some of a backend's answers with the reference.
#pragma once

#include <cstdint>
#include <functional>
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

  // Picks realizations from all over [first, end), so that they fall in different words and lanes.
  // Returns how many.
  std::uint64_t begin_chunk(const Graph& graph, std::uint64_t first, std::uint64_t end);

  [[nodiscard]] bool wants_more() const { return left_ > 0; }

  // Throws an `Error` on any difference. `describe` names a point of the job by its index.
  void check(const Job& job, std::span<const Sizes> sizes,
             const std::function<std::string(std::size_t)>& describe);

  void check(const Job& job, Axis axis, std::span<const Descent> descents,
             const std::function<std::string(std::size_t)>& describe);

 private:
  // Calls `check_cell` with the point and realization of each cell to check.
  void for_picked(const Job& job,
                  const std::function<void(std::size_t, std::uint64_t)>& check_cell);

  const Graph* graph_ = nullptr;
  bool spot_check_;
  std::uint64_t left_;
  std::vector<std::uint64_t> picked_;
  std::unique_ptr<Backend> reference_;
};

}  // namespace kperc
