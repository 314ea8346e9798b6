#include "kernels/model/curves.hpp"

#include <algorithm>
#include <map>

namespace kperc {
namespace {

std::vector<Curve> curves_along(std::span<const Point> points, Axis axis) {
  std::map<Point, std::size_t> curve_of;
  std::vector<Curve> curves;
  for (std::uint32_t index = 0; index < points.size(); ++index) {
    Point rest = points[index];
    // Fewer links lower a need that is a share of them, so such cores are not nested.
    if (axis != Axis::kLinks || rest.share == 0) level_along(rest, axis) = 0;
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

std::vector<Curve> find_curves(std::span<const Point> points) {
  std::vector<Curve> best = curves_along(points, Axis::kSpared);
  for (const Axis axis : {Axis::kReinforced, Axis::kLinks}) {
    std::vector<Curve> curves = curves_along(points, axis);
    if (curves.size() < best.size()) best = std::move(curves);
  }
  return best;
}

}  // namespace kperc
