#include "src/plan/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "src/graph/attacks.hpp"
#include "src/plan/settings.hpp"

namespace kperc {
namespace {

// Of p, q and c.
std::array<std::uint32_t, 3> sweep_lengths(const Plan& plan) {
  return {static_cast<std::uint32_t>(plan.p.size()),
          static_cast<std::uint32_t>(plan.sizes.front().q.size()),
          static_cast<std::uint32_t>(plan.sizes.front().c.size())};
}

template <typename Value>
std::optional<std::string> axis_difference(std::string_view option, const std::vector<Value>& saved,
                                           const std::vector<Value>& wanted) {
  if (saved == wanted) return std::nullopt;
  constexpr std::size_t kMostListed = 6;
  if (std::max(saved.size(), wanted.size()) <= kMostListed) {
    return fmt::format("{0} {1}, where this has {0} {2}", option, fmt::join(saved, ","),
                       fmt::join(wanted, ","));
  }
  if (saved.size() != wanted.size()) {
    return fmt::format("{} values of {}, where this has {}", saved.size(), option, wanted.size());
  }
  const auto [had, wants] = std::ranges::mismatch(saved, wanted);
  return fmt::format("{} among the values of {}, where this has {}", *had, option, *wants);
}

template <typename Item, typename Field>
std::vector<Field> field_of_each(const std::vector<Item>& items, Field Item::*field) {
  std::vector<Field> fields(items.size());
  std::ranges::transform(items, fields.begin(), field);
  return fields;
}

std::optional<std::string> setting_difference(const Plan& saved, const Plan& wanted) {
  const auto settings = [](const Plan& plan) {
    return std::array<std::string, 11>{
        fmt::format("the tallies of {}",
                    std::array{"'simulate' or 'compare'", "'risk'", "'scaling'",
                               "'robustness'"}[static_cast<int>(plan.measure)]),
        plan.axis == Axis::kLinks ? "--along c" : "--along p",
        plan.avalanches ? "--avalanches" : "no --avalanches",
        plan.names_attacks ? "--attack" : "no --attack",
        "the random stream " + plan.stream,
        fmt::format("--seed {}", plan.seed),
        fmt::format("--instances {}", plan.instances),
        plan.sampling == Sampling::kExact ? "--sampling exact" : "--sampling bernoulli",
        plan.second ? "--second" : "no --second",
        plan.paired ? "the tallies of 'gain'" : "the tallies of 'simulate' or 'compare'",
        plan.target_se ? fmt::format("--target-se {}", *plan.target_se) : "no --target-se"};
  };
  const auto had = settings(saved);
  const auto wants = settings(wanted);
  const auto [left, right] = std::ranges::mismatch(had, wants);
  if (left == had.end()) return std::nullopt;
  return fmt::format("{}, where this has {}", *left, *right);
}

}  // namespace

std::uint32_t Plan::points() const {
  const auto lengths = sweep_lengths(*this);
  return attacks.size() * schemes.size() * K.size() * lengths[0] * lengths[1] * lengths[2];
}

std::uint32_t Plan::curve_length() const { return std::ranges::max(sweep_lengths(*this)); }

Coordinates Plan::coordinates(std::uint32_t point) const {
  const auto take = [&point](std::uint32_t length) {
    return std::exchange(point, point / length) % length;
  };
  const auto lengths = sweep_lengths(*this);
  const auto longest = std::ranges::max_element(lengths) - lengths.begin();
  std::array<std::uint32_t, 3> sweep{};
  sweep[longest] = take(lengths[longest]);
  for (const int other : {2, 1, 0}) {
    if (other != longest) sweep[other] = take(lengths[other]);
  }
  const std::uint32_t k = take(K.size());
  const std::uint32_t scheme = take(schemes.size());
  return {scheme, k, sweep[0], sweep[1], sweep[2], point};
}

std::size_t Plan::counts(std::uint32_t size) const {
  const std::size_t count = sizes[size].nodes;
  return measure == Measure::kNodes ? 2 * count : avalanches ? points() * (count + 1) : 0;
}

Measures measures_of(const Plan& plan) {
  return {.second = plan.second,
          .node_counts = plan.measure == Measure::kNodes,
          .descent = plan.descends() ? std::optional(plan.axis) : std::nullopt,
          .drops = plan.avalanches};
}

double unit_of(const Plan& plan, std::uint32_t size, unsigned value) {
  const double nodes = plan.sizes[size].nodes;
  if (plan.measure == Measure::kArea) return 1.0 / kWholeArea;
  if (value == kDurationTally) return 1;
  if (value == kJumpTally || value == kPeakTally) return 1 / nodes;
  return plan.axis == Axis::kLinks ? 2 / nodes : 1.0 / kCertain;
}

std::vector<std::uint32_t> points_by_row(const Plan& plan) {
  const auto lengths = sweep_lengths(plan);
  std::vector<std::uint32_t> points(plan.points());
  for (std::uint32_t point = 0; point < points.size(); ++point) {
    const Coordinates at = plan.coordinates(point);
    const std::size_t curve_family =
        (at.attack * plan.schemes.size() + at.scheme) * plan.K.size() + at.k;
    points[((curve_family * lengths[0] + at.p) * lengths[1] + at.q) * lengths[2] + at.c] = point;
  }
  return points;
}

std::string describe_point(const Plan& plan, std::uint32_t size, std::uint32_t point) {
  const Coordinates at = plan.coordinates(point);
  const GraphSize& axes = plan.sizes[size];
  return fmt::format("N = {}, K = {}, p = {}, q = {}, c = {:g}, scheme {}{}", axes.nodes,
                     plan.K[at.k], plan.p[at.p], axes.q[at.q], axes.c[at.c],
                     plan.schemes[at.scheme].name,
                     plan.names_attacks ? ", attack " + plan.attacks[at.attack].name : "");
}

std::vector<Point> levels_of(const Task& task, const GraphSize& size,
                             std::span<const Density> densities) {
  const Plan& plan = task.plan;
  std::vector<Point> levels(plan.points());
  for (std::uint32_t point = 0; point < levels.size(); ++point) {
    const Coordinates at = plan.coordinates(point);
    levels[point] = {
        plan.K[at.k],
        spared_level(task.attacks[at.attack], plan.sampling, plan.p[at.p], size.nodes),
        reinforced_level(task.schemes[at.scheme], plan.sampling, size.q[at.q], size.nodes),
        densities[at.c].links};
  }
  return levels;
}

Task make_task(const Settings& settings, const GraphSource& source, const Goal& goal) {
  const Grid& grid = settings.grid;
  Task task{.source = &source, .schemes = settings.schemes, .attacks = settings.attacks};
  require_few_points({source.sizes().size(), task.schemes.size(), grid.K.size(), grid.p.size(),
                      grid.q.size(), density_count(source.spec()), task.attacks.size()});
  Plan& plan = task.plan;
  plan = {.seed = settings.seed,
          .graph = source.fingerprint(),
          .graph_name = source.describe(),
          .instances = settings.instances,
          .sampling = settings.sampling,
          .second = settings.second,
          .paired = goal.paired,
          .target_se = settings.target_se,
          .names_schemes = settings.names_schemes,
          .K = grid.K,
          .p = grid.p,
          .measure = goal.measure,
          .axis = settings.along == Along::kC ? Axis::kLinks : Axis::kSpared,
          .avalanches = goal.avalanches,
          .expects_rare = settings.target_se.has_value(),
          .names_attacks = settings.names_attacks,
          .nodes = goal.nodes};
  if (plan.names_attacks) {
    plan.attacks.clear();
    for (const Scheme& attack : task.attacks)
      plan.attacks.push_back({attack.name, fingerprint_of(attack)});
  }
  for (const Scheme& scheme : task.schemes) {
    plan.schemes.push_back({scheme.name, fingerprint_of(scheme)});
  }
  for (const NodeId nodes : source.sizes()) {
    const std::vector<Density> densities = source.densities(nodes);
    GraphSize& size = plan.sizes.emplace_back(
        GraphSize{nodes, reinforced_fractions(task.schemes[0], grid.q, nodes)});
    for (const Density& density : densities) size.c.push_back(density.c);
    task.levels.push_back(levels_of(task, size, densities));
  }
  return task;
}

std::optional<std::string> find_difference(const Plan& saved, const Plan& wanted) {
  if (auto found = setting_difference(saved, wanted)) return found;
  if (auto found = axis_difference("-K", saved.K, wanted.K)) return found;
  if (auto found = axis_difference("-p", saved.p, wanted.p)) return found;
  if (field_of_each(saved.schemes, &SchemeLabel::fingerprint) !=
      field_of_each(wanted.schemes, &SchemeLabel::fingerprint)) {
    return axis_difference("--scheme", field_of_each(saved.schemes, &SchemeLabel::name),
                           field_of_each(wanted.schemes, &SchemeLabel::name))
        .value_or("other nodes in the file of --scheme or --reinforced");
  }
  if (field_of_each(saved.attacks, &SchemeLabel::fingerprint) !=
      field_of_each(wanted.attacks, &SchemeLabel::fingerprint)) {
    return axis_difference("--attack", field_of_each(saved.attacks, &SchemeLabel::name),
                           field_of_each(wanted.attacks, &SchemeLabel::name))
        .value_or("other nodes in the file of --attack");
  }
  const std::string graph = fmt::format("another graph ({}; fingerprint {:016x}, not {:016x})",
                                        saved.graph_name, saved.graph, wanted.graph);
  if (auto found = axis_difference("-N", field_of_each(saved.sizes, &GraphSize::nodes),
                                   field_of_each(wanted.sizes, &GraphSize::nodes))) {
    return graph + ", with " + *found;
  }
  for (std::size_t size = 0; size < saved.sizes.size(); ++size) {
    if (auto found = axis_difference("-c", saved.sizes[size].c, wanted.sizes[size].c)) {
      return graph + ", with " + *found;
    }
    if (auto found = axis_difference("-q", saved.sizes[size].q, wanted.sizes[size].q)) return found;
  }
  return saved.graph == wanted.graph ? std::nullopt : std::optional(graph);
}

}  // namespace kperc
