#include "src/theory/scope.hpp"

#include <fmt/format.h>

#include <string>

#include "src/graph/order.hpp"

namespace kperc {
namespace {

// Each of these two says what the theory describes instead, or is empty if it applies.
std::string limit_of_mean_field(const Settings& settings, const Scheme& scheme,
                                const Scheme& attack) {
  if (scheme.kind != SchemeKind::kRandom) {
    return "random reinforcement only, not " + (scheme.kind == SchemeKind::kFixed
                                                    ? "the fixed set of --reinforced"
                                                    : "--scheme " + scheme.name);
  }
  if (!failure_of(attack))
    return "random failure and --attack degree or localized, not --attack " + attack.name;
  if (attack.kind != SchemeKind::kRandom && settings.network.layers() > 1)
    return "--attack " + attack.name + " on one undirected layer only";
  if (!settings.grid.node_k.empty())
    return "needs that are drawn or follow the degree, not those that --node-K lists";
  return "";
}

std::string limit_of_messages(const Settings& settings, const Scheme& attack) {
  if (settings.network.layers() > 1) return "one undirected layer only";
  if (is_drawn(attack)) return "attacks whose order is fixed, not --attack " + attack.name;
  return "";
}

}  // namespace

std::optional<Failure> failure_of(const Scheme& attack) {
  if (attack.kind == SchemeKind::kRandom) return Failure::kRandom;
  if (attack.order == &kDegreeOrder) return Failure::kByDegree;
  if (attack.order == &kLocalizedOrder) return Failure::kLocalized;
  return std::nullopt;
}

bool has_mean_field(const Settings& settings, const Scheme& scheme, const Scheme& attack) {
  return limit_of_mean_field(settings, scheme, attack).empty();
}

void require_theory(const Settings& settings, bool finds_transitions) {
  const bool iterates = settings.method == TheoryMethod::kMessagePassing;
  const char* const simulation =
      finds_transitions ? "use 'kperc scaling', which simulates" : "use simulation";
  for (const Scheme& attack : settings.attacks) {
    if (is_drawn(attack) && !failure_of(attack)) {
      throw UsageError(fmt::format("no theory describes --attack {}, whose order is not fixed; {}",
                                   attack.name, simulation));
    }
    for (const Scheme& scheme : settings.schemes) {
      const std::string field = limit_of_mean_field(settings, scheme, attack);
      const std::string messages = limit_of_messages(settings, attack);
      if ((iterates ? messages : field).empty()) continue;
      const bool other_serves = !finds_transitions && (iterates ? field : messages).empty();
      const char* const other =
          iterates ? "use --method mean-field" : "use --method message-passing";
      throw UsageError(fmt::format("{} describes {}; {}",
                                   iterates ? "message passing" : "mean-field theory",
                                   iterates ? messages : field, other_serves ? other : simulation));
    }
  }
}

}  // namespace kperc
