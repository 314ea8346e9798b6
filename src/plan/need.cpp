#include "src/plan/need.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "kernels/model/needs.hpp"
#include "src/graph/schemes.hpp"

namespace kperc {

std::uint32_t Need::k_in(std::uint32_t layer, std::uint32_t layers) const {
  if (!layer_k.empty()) return layer_k[layer * layer_k.size() / layers];
  return (layer % 2 == kInLayer ? in_k : out_k).value_or(k);
}

std::vector<std::pair<const char*, Cell>> need_keys(const Need& need) {
  std::vector<std::pair<const char*, Cell>> keys;
  if (!need.layer_k.empty())
    keys.emplace_back("layer_K", fmt::to_string(fmt::join(need.layer_k, ",")));
  if (need.in_k) keys.emplace_back("in_K", std::int64_t{*need.in_k});
  if (need.out_k) keys.emplace_back("out_K", std::int64_t{*need.out_k});
  if (need.other_k)
    keys.insert(keys.end(), {{"other_K", std::int64_t{*need.other_k}}, {"f", need.f}});
  if (need.share) keys.emplace_back("share", *need.share);
  return keys;
}

void add_need_columns(const Need& need, std::vector<std::string>& columns) {
  for (const auto& key : need_keys(need)) columns.emplace_back(key.first);
}

void add_need_cells(const Need& need, std::vector<Cell>& row) {
  for (auto& key : need_keys(need)) row.push_back(std::move(key.second));
}

const Need& need_of_row(std::span<const Need> needs, const Table& table) {
  const auto agrees = [&](const std::pair<const char*, Cell>& key) {
    return !table.has(key.first) || table.rows.front()[table.index_of(key.first)] == key.second;
  };
  const auto found = std::ranges::find_if(needs, [&](const Need& need) {
    return agrees({"K", std::int64_t{need.k}}) && std::ranges::all_of(need_keys(need), agrees);
  });
  return found == needs.end() ? needs.front() : *found;
}

std::vector<std::string> need_texts(const Need& need) {
  std::vector<std::string> texts;
  for (const auto& [column, cell] : need_keys(need)) {
    const auto* const whole = std::get_if<std::int64_t>(&cell);
    const auto* const real = std::get_if<double>(&cell);
    texts.push_back(whole != nullptr  ? fmt::to_string(*whole)
                    : real != nullptr ? fmt::to_string(*real)
                                      : std::get<std::string>(cell));
  }
  return texts;
}

std::string describe(const Need& need) {
  std::string text = fmt::format("K = {}", need.k);
  const std::vector<std::string> values = need_texts(need);
  for (auto value = values.begin(); const auto& key : need_keys(need))
    text += fmt::format(", {} = {}", key.first, *value++);
  return text;
}

NeedLevels::NeedLevels(std::span<const Need> needs, std::uint32_t layers, Sampling sampling,
                       NodeId nodes) {
  for (const Need& need : needs) {
    Point& point =
        points.emplace_back(Point{.k = need.k_in(0, layers),
                                  .other_k = need.f > 0 ? need.other_k.value_or(0) : 0,
                                  .others = reinforced_level({}, sampling, need.f, nodes),
                                  .share = share_level(need.share.value_or(0))});
    std::vector<std::uint32_t> ks(layers);
    for (std::uint32_t layer = 0; layer < layers; ++layer) ks[layer] = need.k_in(layer, layers);
    if (std::ranges::count(ks, point.k) == layers) continue;
    if (by_layer.size() < layers || !std::ranges::equal(ks, std::span(by_layer).last(layers)))
      by_layer.insert(by_layer.end(), ks.begin(), ks.end());
    point.layer_ks = by_layer.size() - layers;
  }
}

}  // namespace kperc
