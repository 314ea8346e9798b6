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

  // Throws an `Error` on any difference. `describe` names a point of the job by its index.
  void check(const Job& job, std::span<const Sizes> sizes,
             const std::function<std::string(std::size_t)>& describe);

 private:
  bool spot_check_;
  std::uint64_t left_;
  std::vector<std::uint64_t> picked_;
  std::unique_ptr<Backend> reference_;
};

}  // namespace kperc
