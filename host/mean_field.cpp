#include "host/mean_field.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/numerics.hpp"

namespace kperc {
namespace {

std::shared_ptr<const JointDegrees> one_layer(const DegreeLaw& law) {
  return std::make_shared<JointDegrees>(independent_layers({law}));
}

// The giant's equations are concave and leave zero in place, so they have one other root at most.
Chances giant_root(const GiantEquations& giant) {
  const std::size_t size = giant.start.size();
  if (size > 1) {
    if (!grows_from_zero(giant.step, size)) return Chances(size);
    return largest_fixed_point(giant.step, giant.start, Rounding::kLargestEntry);
  }
  const double x = giant.start[0];
  if (x == 0) return {0};
  const RealFunction excess = [&](double xg) { return giant.step({xg})[0] / xg - 1; };
  Sample high{x, excess(x)};
  if (high.value >= 0) return {x};
  if (!grows_from_zero(giant.step, 1)) return {0};
  while (high.at > 1e-40 * x) {
    const Sample low{high.at / 4, excess(high.at / 4)};
    if (low.value > 0) return {find_root(excess, low, high)};
    high = low;
  }
  return {0};
}

}  // namespace

FieldCore::FieldCore(const FieldProblem& problem, const Setting& setting)
    : problem_(problem), setting_(setting), equations_(problem.k.size(), groups()) {}

std::vector<NodeGroup> FieldCore::groups() {
  const auto [p, q, density, f] = setting_;
  std::vector<NodeGroup> list;
  // Spared nodes, whose law holds the density already, or else all.
  std::shared_ptr<const JointDegrees> degrees = problem_.degrees;
  const auto add = [&](double weight, double along_link, const std::vector<std::uint32_t>& k) {
    if (weight == 0) return;
    NodeGroup& group = list.emplace_back(NodeGroup{weight, along_link, degrees, {}, k.empty()});
    const double kept = degrees == problem_.degrees ? density : 1;
    for (const auto& [layer, law] : degrees->laws) {
      group.demands.push_back(group.reinforced
                                  ? demands_of(law, kept, 0)
                                  : demands_of(law, kept, k[layer], problem_.by_degree));
    }
  };

  const DegreeLaw& law = degrees->laws.front().law;
  const bool chooses = p > 0 && p < 1 && density * law.degree->mean() > 0;
  if (chooses && problem_.failure == Failure::kLocalized) {
    spared_ = localized_.emplace(law, setting_).spared();
    // The giant's paths through attacked nodes are left to `whole_giant`, so here they end.
    degrees = one_layer(histogram_law({}));
    add(q * (1 - p), q * (1 - spared_->along_link), {});
    degrees = one_layer(spared_->law);
    add(q * p, q * spared_->along_link, {});
  } else {
    add(q, q, {});
    if (chooses && problem_.failure == Failure::kByDegree) {
      degrees = one_layer(spared_.emplace(spared_by_degree(law, setting_)).law);
    }
  }
  const double ordinary = setting_.ordinary();
  const double along_link = spared_ ? (1 - q) * spared_->along_link : ordinary;
  const double other = problem_.other_k ? f : 0;
  add(ordinary * (1 - other), along_link * (1 - other), problem_.k);
  if (problem_.other_k) {
    add(ordinary * other, along_link * other, std::vector(problem_.k.size(), *problem_.other_k));
  }
  return list;
}

// Where every node needs two links, no component is a finite tree.
bool FieldCore::is_all_giant() const {
  const std::vector<std::uint32_t>& k = problem_.k;
  return setting_.q == 0 && std::accumulate(k.begin(), k.end(), std::uint64_t{0}) >= 2 &&
         problem_.other_k.value_or(2) * k.size() >= 2;
}

GiantEquations FieldCore::giant() const {
  if (is_mutual()) return equations_.mutual_giant(x_);
  if (localized_ && setting_.q > 0) return localized_->whole_giant(equations_.giant(x_));
  return equations_.giant(x_);
}

double FieldCore::mean_over_layers(const Chances& chances) const {
  const std::vector<double>& means = problem_.degrees->means;
  const double links = std::accumulate(means.begin(), means.end(), 0.0);
  if (means.size() == 1 || links == 0) return chances[0];
  return std::inner_product(means.begin(), means.end(), chances.begin(), 0.0) / links;
}

Solution FieldCore::solution() const {
  const double x = mean_over_layers(x_);
  const double n = equations_.pruned_size(x_);
  if (!is_mutual() && is_all_giant()) return {x, x, n, n};
  const GiantEquations equations = giant();
  const Chances root =
      is_mutual() ? largest_fixed_point(equations.step, equations.start, Rounding::kOwnSize)
                  : giant_root(equations);
  return {x, mean_over_layers(root), n, equations.size(root)};
}

bool FieldCore::percolates() const {
  if (is_mutual()) return solution().ng > 0;
  const GiantEquations equations = giant();
  return grows_from_zero(equations.step, equations.start.size());
}

std::vector<double> FieldCore::rounds(std::size_t count) const {
  std::vector<double> sizes{equations_.unpruned_size()};
  for (Chances x = equations_.unpruned(); sizes.size() < count;) {
    sizes.push_back(equations_.pruned_size(x));
    Chances next = equations_.pruned(x);
    if (next == x) break;
    x = std::move(next);
  }
  sizes.resize(count, sizes.back());
  return sizes;
}

MeanField::MeanField(FieldProblem problem) : problem_(std::move(problem)) {
  if (problem_.degrees->laws.size() == 1 && !problem_.other_k && !problem_.by_degree) {
    single_need_.emplace(problem_.degrees->laws.front().law, problem_.k.front());
  }
}

MeanField::MeanField(const DegreeLaw& law, std::uint32_t k)
    : MeanField(FieldProblem{one_layer(law), {k}}) {}

FieldCore MeanField::core(const Setting& setting) const {
  FieldCore core(problem_, setting);
  if (!single_need_) {
    core.x_ = largest_fixed_point([&](const Chances& x) { return core.equations_.pruned(x); },
                                  core.equations_.unpruned(), Rounding::kOwnSize);
  } else if (const std::optional<Spared>& spared = core.spared_) {
    core.x_ = {
        SingleNeed(spared->law, single_need_->k()).largest_root({spared->along_link, setting.q})};
  } else {
    core.x_ = {single_need_->largest_root(setting)};
  }
  return core;
}

Solution MeanField::complete(const Setting& setting, double x) const {
  FieldCore core(problem_, setting);
  core.x_ = {x};
  return core.solution();
}

}  // namespace kperc
