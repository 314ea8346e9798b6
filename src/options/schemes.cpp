#include "src/options/schemes.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kperc/error.hpp"
#include "src/base/observer.hpp"
#include "src/graph/order.hpp"
#include "src/io/node_list.hpp"
#include "src/options/suggest.hpp"
#include "src/options/values.hpp"

namespace kperc {
namespace {

Scheme scheme_named(const std::string& name, std::string_view option) {
  if (name == "random") return {};
  std::vector<std::string> names{"random"};
  for (const NodeOrder* order : kNodeOrders) {
    if (name == order->name || (name == order->other_spelling && !name.empty()))
      return {.kind = SchemeKind::kOrdered, .name = name, .order = order};
    names.emplace_back(order->name);
  }
  if (name.starts_with("ranked:") && !file_of_scheme(name).empty())
    return {SchemeKind::kRanked, name};
  names.emplace_back("ranked:FILE");
  throw UsageError(fmt::format("unknown {} '{}': use {}", option, name, one_of(names)));
}

std::vector<Scheme> schemes_named(const std::vector<std::string>& names, std::string_view option) {
  std::vector<Scheme> schemes;
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1)
      throw UsageError(fmt::format("--{} names '{}' twice", option, name));
    schemes.push_back(scheme_named(name, option));
  }
  if (schemes.empty()) schemes.emplace_back();
  return schemes;
}

// A percentage, a number or a range. One that ends in % is a range of percentages.
std::vector<double> parse_budgets(std::string text) {
  if (!text.ends_with('%')) return parse_reals(text);
  std::erase(text, '%');
  std::vector<double> budgets = parse_reals(text);
  for (double& budget : budgets) {
    if (budget >= 100) throw UsageError("a percentage must be below 100");
    budget /= 100;
  }
  return budgets;
}

}  // namespace

std::vector<Scheme> checked_schemes(const Parameters& parameters) {
  if (!parameters.reinforced.empty()) {
    if (!parameters.scheme.empty() || !parameters.q.empty()) {
      throw UsageError(fmt::format(
          "--reinforced fixes the reinforced nodes, so it cannot go with {}; to reinforce the "
          "first nodes of a list, use --scheme ranked:FILE with -q",
          parameters.q.empty() ? "--scheme" : "-q"));
    }
    return {{SchemeKind::kFixed, "fixed:" + parameters.reinforced}};
  }
  return schemes_named(parameters.scheme, "scheme");
}

std::vector<Scheme> checked_attacks(const Parameters& parameters) {
  return schemes_named(parameters.attack, "attack");
}

std::string file_of_scheme(const std::string& name) {
  const bool listed = name.starts_with("ranked:") || name.starts_with("fixed:");
  const std::string path = listed ? name.substr(name.find(':') + 1) : "";
  return name.starts_with("ranked:") ? file_of_ranking(path) : path;
}

void read_scheme_files(std::vector<Scheme>& schemes, const GraphSource& source,
                       const Observer& observer) {
  for (Scheme& scheme : schemes) {
    if (file_of_scheme(scheme.name).empty()) continue;
    const ListUse use =
        scheme.kind == SchemeKind::kFixed ? ListUse::kReinforced : ListUse::kRanking;
    scheme.listed = source.read_nodes(scheme.name.substr(scheme.name.find(':') + 1), use, observer);
  }
}

void require_whole_rankings(const Settings& settings, std::string_view command) {
  const NodeId nodes = std::ranges::max(settings.network.sizes);
  for (const Scheme& attack : settings.attacks) {
    if (attack.kind != SchemeKind::kRanked || attack.listed.size() == nodes) continue;
    throw Error(
        fmt::format("--attack {} lists {} nodes, but {} goes down to p = 0 and needs all {}",
                    attack.name, attack.listed.size(), command, nodes));
  }
}

bool draws_a_scheme(const Parameters& parameters) {
  return std::ranges::any_of(parameters.scheme, [](const std::string& name) {
    return name != "random" && file_of_scheme(name).empty();
  });
}

void set_budgets(Request& request, std::string_view /*name*/, const std::string& text) {
  for (const std::string& piece : split(text, ',')) {
    for (const double budget : parse_budgets(piece)) request.parameters.budgets.push_back(budget);
  }
}

std::vector<double> checked_budgets(const Parameters& parameters) {
  if (parameters.budget && !parameters.budgets.empty())
    throw UsageError("give either budget or budgets, not both");
  std::vector budgets = parameters.budget ? std::vector{*parameters.budget} : parameters.budgets;
  for (const double budget : budgets) {
    if (!std::isfinite(budget) || budget < 0 || (budget > 1 && budget != std::floor(budget))) {
      throw UsageError(fmt::format(
          "--budget must be a whole count of nodes or a fraction between 0 and 1, not {}", budget));
    }
  }
  return budgets;
}

void apply_budgets(const Parameters& parameters, Settings& settings) {
  const std::vector<double> budgets = checked_budgets(parameters);
  if (budgets.empty()) return;
  if (!parameters.q.empty() || !parameters.reinforced.empty()) {
    throw UsageError(fmt::format("--budget and {} each say how many nodes are reinforced; give one",
                                 parameters.q.empty() ? "--reinforced" : "-q"));
  }
  if (settings.network.sizes.size() > 1)
    throw UsageError("--budget counts the nodes of one size; with several, give the fraction -q");
  const NodeId nodes = settings.network.sizes.front();
  settings.grid.q.clear();
  for (const double budget : budgets)
    settings.grid.q.push_back(static_cast<double>(budget_in_nodes(budget, nodes)) / nodes);
  settings.grid.q_given = true;
  if (settings.sampling == Sampling::kBernoulli &&
      std::ranges::count(settings.schemes, SchemeKind::kRandom, &Scheme::kind) > 0) {
    note(settings.observer,
         "the random scheme meets --budget on average; with --sampling exact every realization "
         "does");
  }
}

}  // namespace kperc
