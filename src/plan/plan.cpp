#include "src/plan/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "src/graph/attacks.hpp"
#include "src/graph/fingerprint.hpp"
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

const char* command_of(const Plan& plan) {
  return plan.has(&kAtTally)        ? "'scaling'"
         : plan.has(&kAreaTally)    ? "'robustness'"
         : plan.has(&kBenefitTally) ? "'gain'"
         : plan.has(&kNodeCounter)  ? "'risk'"
         : plan.has(&kRoundCounter) ? "'cascade'"
                                    : "'simulate' or 'compare'";
}

std::string with_or_without(bool given, std::string_view option) {
  return fmt::format("{}{}", given ? "" : "no ", option);
}

Tallies tallies_of(const Settings& settings, const Goal& goal) {
  if (!goal.tallies.empty() && goal.tallies.front()->descends) return goal.tallies;
  Tallies tallies{&kCoreTally, &kGiantTally};
  if (settings.second) tallies.push_back(&kSecondTally);
  tallies.insert(tallies.end(), settings.measures.begin(), settings.measures.end());
  if (settings.survivors) tallies.push_back(&kSurvivalTally);
  tallies.insert(tallies.end(), goal.tallies.begin(), goal.tallies.end());
  return tallies;
}

std::optional<std::string> setting_difference(const Plan& saved, const Plan& wanted) {
  const auto settings = [](const Plan& plan) {
    std::vector<std::string_view> measured;
    for (const Tally* tally : optional_tallies()) {
      if (plan.has(tally)) measured.push_back(tally->column);
    }
    return std::vector<std::string>{
        fmt::format("the tallies of {}", command_of(plan)),
        plan.axis == Axis::kLinks ? "--along c" : "--along p",
        with_or_without(plan.has(&kDropCounter) || plan.has(&kAvalancheCounter), "--avalanches"),
        with_or_without(plan.has(&kImpactCounter), "--impact"),
        with_or_without(plan.names_attacks, "--attack"),
        with_or_without(plan.mutual, "--mutual"),
        "the random stream " + plan.stream,
        fmt::format("--seed {}", plan.seed),
        fmt::format("--instances {}", plan.instances),
        plan.sampling == Sampling::kExact ? "--sampling exact" : "--sampling bernoulli",
        with_or_without(plan.has(&kSecondTally), "--second"),
        measured.empty() ? "no --measure" : fmt::format("--measure {}", fmt::join(measured, ",")),
        plan.has(&kSurvivalTally) ? fmt::format("--survivors {}", plan.survivors)
                                  : "no --survivors",
        plan.target_se ? fmt::format("--target-se {}", *plan.target_se) : "no --target-se"};
  };
  const auto had = settings(saved);
  const auto wants = settings(wanted);
  const auto [left, right] = std::ranges::mismatch(had, wants);
  if (left == had.end()) return std::nullopt;
  return fmt::format("{}, where this has {}", *left, *right);
}

std::optional<std::string> need_difference(const Plan& saved, const Plan& wanted) {
  if (saved.node_needs != wanted.node_needs) {
    return saved.node_needs == 0    ? "no --node-K"
           : wanted.node_needs == 0 ? "--node-K, where this has none"
                                    : "other values in the file of --node-K";
  }
  if (saved.needs == wanted.needs) return std::nullopt;
  if (need_keys(saved.needs[0]).empty() && need_keys(wanted.needs[0]).empty()) {
    return axis_difference("-K", field_of_each(saved.needs, &Need::k),
                           field_of_each(wanted.needs, &Need::k));
  }
  const auto [had, wants] = std::ranges::mismatch(saved.needs, wanted.needs);
  const auto text = [](auto at, const Plan& plan) {
    return at == plan.needs.end() ? "no further need" : describe(*at);
  };
  return fmt::format("{}, where this has {}", text(had, saved), text(wants, wanted));
}

std::vector<Point> levels_of(const Task& task, const GraphSize& size, const NeedLevels& needs,
                             std::span<const Density> densities) {
  const Plan& plan = task.plan;
  std::vector<Point> levels(plan.points());
  for (std::uint32_t point = 0; point < levels.size(); ++point) {
    const Coordinates at = plan.coordinates(point);
    Point& level = levels[point] = needs.points[at.need];
    level.spared = spared_level(task.attacks[at.attack], plan.sampling, plan.p[at.p], size.nodes);
    level.reinforced =
        reinforced_level(task.schemes[at.scheme], plan.sampling, size.q[at.q], size.nodes);
    level.links = densities[at.c].links;
  }
  return levels;
}

}  // namespace

std::uint32_t Plan::points() const {
  const auto lengths = sweep_lengths(*this);
  return attacks.size() * schemes.size() * needs.size() * lengths[0] * lengths[1] * lengths[2];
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
  const std::uint32_t need = take(needs.size());
  const std::uint32_t scheme = take(schemes.size());
  return {scheme, need, sweep[0], sweep[1], sweep[2], point};
}

unsigned Plan::sample_values() const {
  unsigned words = 0;
  for (const Tally* tally : tallies) words += tally->words;
  return words;
}

Measures measures_of(const Plan& plan) {
  Measures measures{.descent = plan.descends() ? std::optional(plan.axis) : std::nullopt};
  for (const Tally* tally : plan.tallies) {
    if (tally->asks != nullptr) measures.*tally->asks = true;
  }
  for (const Counter* counter : plan.counters) measures.*counter->asks = true;
  return measures;
}

double unit_of(const Plan& plan, std::uint32_t size, std::uint32_t point, const Tally& tally) {
  const double nodes = plan.sizes[size].nodes;
  if (tally.unit == Unit::kThings) return 1;
  if (tally.unit == Unit::kArea) return 1.0 / kWholeArea;
  if (tally.unit == Unit::kNodes) return 1 / nodes;
  if (plan.axis == Axis::kLinks) return 2 / nodes / plan.links_per_degree;
  // A removal is named by the node's draw, or under an attack by its rank.
  return plan.attacks[plan.coordinates(point).attack].name == "random" ? 1.0 / kCertain : 1 / nodes;
}

std::vector<std::uint32_t> points_by_row(const Plan& plan) {
  const auto lengths = sweep_lengths(plan);
  std::vector<std::uint32_t> points(plan.points());
  for (std::uint32_t point = 0; point < points.size(); ++point) {
    const Coordinates at = plan.coordinates(point);
    const std::size_t curve_family =
        (at.attack * plan.schemes.size() + at.scheme) * plan.needs.size() + at.need;
    points[((curve_family * lengths[0] + at.p) * lengths[1] + at.q) * lengths[2] + at.c] = point;
  }
  return points;
}

std::string describe_point(const Plan& plan, std::uint32_t size, std::uint32_t point) {
  const Coordinates at = plan.coordinates(point);
  const GraphSize& axes = plan.sizes[size];
  return fmt::format("N = {}, {}, p = {}, q = {}, c = {:g}, scheme {}{}", axes.nodes,
                     describe(plan.needs[at.need]), plan.p[at.p], axes.q[at.q], axes.c[at.c],
                     plan.schemes[at.scheme].name,
                     plan.names_attacks ? ", attack " + plan.attacks[at.attack].name : "");
}

Task make_task(const Settings& settings, const GraphSource& source, const Goal& goal) {
  const Grid& grid = settings.grid;
  Task task{.source = &source, .schemes = settings.schemes, .attacks = settings.attacks};
  require_few_points({source.sizes().size(), task.schemes.size(), grid.needs.size(), grid.p.size(),
                      grid.q.size(), density_count(source.spec()), task.attacks.size()});
  Plan& plan = task.plan;
  plan = {.seed = settings.seed,
          .graph = source.fingerprint(),
          .graph_name = source.describe(),
          .instances = settings.instances,
          .sampling = settings.sampling,
          .tallies = tallies_of(settings, goal),
          .counters = goal.counters,
          .survivors = settings.survivors.value_or(0),
          .target_se = settings.target_se,
          .names_schemes = settings.names_schemes,
          .needs = grid.needs,
          .p = grid.p,

          .axis = settings.along == Along::kC ? Axis::kLinks : Axis::kSpared,

          .expects_rare = settings.target_se.has_value(),
          .names_attacks = settings.names_attacks,
          .nodes = goal.nodes,
          .mutual = grid.mutual,
          .links_per_degree = source.layers()};
  if (!grid.node_k.empty()) {
    Fingerprint listed;
    for (const std::uint32_t k : grid.node_k) listed.add(k);
    plan.node_needs = listed.value();
    task.node_k = grid.node_k;
    task.node_k.resize(std::ranges::max(source.sizes()), kUnlisted);
  }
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
    const NeedLevels needs(grid.needs, source.layers(), plan.sampling, nodes);
    task.levels.push_back(levels_of(task, size, needs, densities));
    task.layer_k = needs.by_layer;
  }
  return task;
}

std::optional<std::string> find_difference(const Plan& saved, const Plan& wanted) {
  if (auto found = setting_difference(saved, wanted)) return found;
  if (auto found = need_difference(saved, wanted)) return found;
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
