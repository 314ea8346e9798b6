// What an ordinary node needs, as it was asked for: one value on a grid's first axis.
#pragma once

#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "kernels/model/point.hpp"
#include "kperc/table.hpp"

namespace kperc {

// All the needs of one grid have the same members set.
struct Need {
  // -K, or without it the least K of any layer.
  std::uint32_t k = 0;
  // A fraction `f` of the nodes needs this in every layer.
  std::optional<std::uint32_t> other_k;
  double f = 0;
  std::optional<double> share;
  // --layer-K.
  std::vector<std::uint32_t> layer_k;
  // In a directed network without --layer-K, both.
  std::optional<std::uint32_t> in_k;
  std::optional<std::uint32_t> out_k;

  // In one of a graph's layers, as `Graph::layers` counts them.
  [[nodiscard]] std::uint32_t k_in(std::uint32_t layer, std::uint32_t layers) const;

  friend auto operator<=>(const Need&, const Need&) = default;
};

// The columns beside K that tell needs apart, with this one's cells. None for one K.
std::vector<std::pair<const char*, Cell>> need_keys(const Need& need);

// Append them to a table's columns, and to a row.
void add_need_columns(const Need& need, std::vector<std::string>& columns);
void add_need_cells(const Need& need, std::vector<Cell>& row);

// Those cells as text.
std::vector<std::string> need_texts(const Need& need);

// The first of `needs` that a table's first row agrees with.
const Need& need_of_row(std::span<const Need> needs, const Table& table);

// Such as "K = 2, other_K = 3, f = 0.5".
std::string describe(const Need& need);

// Needs in the integers of a job.
struct NeedLevels {
  NeedLevels(std::span<const Need> needs, std::uint32_t layers, Sampling sampling, NodeId nodes);

  // For each need, with every node spared and none reinforced.
  std::vector<Point> points;
  // For `Needs::by_layer`.
  std::vector<std::uint32_t> by_layer;
};

}  // namespace kperc
