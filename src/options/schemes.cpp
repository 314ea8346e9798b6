#include "src/options/schemes.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kperc/error.hpp"
#include "src/graph/order.hpp"
#include "src/io/node_list.hpp"
#include "src/options/suggest.hpp"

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

}  // namespace kperc
