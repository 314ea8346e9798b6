// The mean field of Ma, Hu and Zhao (arXiv:2205.15506), and of the same model with other needs,
// layers and attacks; docs/model.md states it.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "host/attacks.hpp"
#include "host/equations.hpp"
#include "host/single_need.hpp"
#include "host/solution.hpp"

namespace kperc {

// Which nodes fail. The attacks take one undirected layer.
enum class Failure { kRandom, kByDegree, kLocalized };

struct FieldProblem {
  std::shared_ptr<const JointDegrees> degrees;
  // What an ordinary node needs in each layer.
  std::vector<std::uint32_t> k;
  // What it needs instead with chance f, in every layer.
  std::optional<std::uint32_t> other_k;
  // If there is one, a node needs at least this.
  NeedByDegree by_degree;
  bool mutual = false;
  Failure failure = Failure::kRandom;
};

// The equations at one setting, with a root of the core's. It refers to its `MeanField`.
class FieldCore {
 public:
  // With the largest giant of this core. x and xg are means over the links of all layers.
  [[nodiscard]] Solution solution() const;
  // Whether there is a giant, however small.
  [[nodiscard]] bool percolates() const;
  [[nodiscard]] double corona() const { return equations_.corona(x_); }
  // n after failure, and after each of the first synchronous rounds of pruning.
  [[nodiscard]] std::vector<double> rounds(std::size_t count) const;

  // For one layer, f(x) = F(x) - x and g(xg) = G(xg, x) - xg.
  [[nodiscard]] double f(double x) const { return equations_.pruned({x})[0] - x; }
  [[nodiscard]] double g(double xg) const { return giant().step({xg})[0] - xg; }

 private:
  friend class MeanField;

  FieldCore(const FieldProblem& problem, const Setting& setting);
  [[nodiscard]] std::vector<NodeGroup> groups();
  [[nodiscard]] bool is_mutual() const { return problem_.mutual && problem_.k.size() > 1; }
  [[nodiscard]] bool is_all_giant() const;
  [[nodiscard]] GiantEquations giant() const;
  [[nodiscard]] double mean_over_layers(const Chances& chances) const;

  const FieldProblem& problem_;
  Setting setting_;
  std::optional<LocalizedAttack> localized_;
  std::optional<Spared> spared_;
  Equations equations_;
  Chances x_;
};

// Any thread may call the members.
class MeanField {
 public:
  explicit MeanField(FieldProblem problem);
  // One layer and one K.
  MeanField(const DegreeLaw& law, std::uint32_t k);

  // The physical core, which is the largest.
  [[nodiscard]] FieldCore core(const Setting& setting) const;
  [[nodiscard]] Solution solve(const Setting& setting) const { return core(setting).solution(); }
  // For one layer, the solution that belongs to the root x.
  [[nodiscard]] Solution complete(const Setting& setting, double x) const;

  [[nodiscard]] const FieldProblem& problem() const { return problem_; }
  // Null unless there is one layer, one K and random failure.
  [[nodiscard]] const SingleNeed* single_need() const {
    return single_need_ && problem_.failure == Failure::kRandom ? &*single_need_ : nullptr;
  }
  [[nodiscard]] double max_density() const {
    return problem_.degrees->laws.front().law.max_density;
  }

 private:
  FieldProblem problem_;
  std::optional<SingleNeed> single_need_;
};

}  // namespace kperc
