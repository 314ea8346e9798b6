#include "kernels/model/curves.hpp"

#include <algorithm>
#include <map>
#include <tuple>

namespace kperc {
namespace {

std::vector<Curve> curves_along(std::span<const Point> points, Axis axis) {
  using Rest = std::tuple<std::uint32_t, std::uint64_t, std::uint64_t, std::uint64_t, NodeId>;
  std::map<Rest, std::size_t> curve_of;
  std::vector<Curve> curves;
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    const Point& point = points[index];
    const Rest rest{point.k, axis == Axis::kSpared ? 0 : point.spared,
                    axis == Axis::kReinforced ? 0 : point.reinforced,
                    axis == Axis::kLinks ? 0 : point.links, point.anchor};
    const auto [entry, is_new] = curve_of.try_emplace(rest, curves.size());
    if (is_new) curves.push_back({axis, {}});
    curves[entry->second].points.push_back(index);
  }
  for (Curve& curve : curves) {
    std::stable_sort(curve.points.begin(), curve.points.end(), [&](auto a, auto b) {
      return level_along(points[a], axis) > level_along(points[b], axis);
    });
  }
  return curves;
}

}  // namespace

std::uint64_t level_along(const Point& point, Axis axis) {
  if (axis == Axis::kSpared) return point.spared;
  return axis == Axis::kReinforced ? point.reinforced : point.links;
}

std::vector<Curve> find_curves(std::span<const Point> points) {
  std::vector<Curve> best = curves_along(points, Axis::kSpared);
  for (const Axis axis : {Axis::kReinforced, Axis::kLinks}) {
    std::vector<Curve> curves = curves_along(points, axis);
    if (curves.size() < best.size()) best = std::move(curves);
  }
  return best;
}

}  // namespace kperc
