#include "src/options/needs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "kperc/error.hpp"

namespace kperc {
namespace {

constexpr const char* kLacksK =
    "-K is required: the fewest live neighbours an ordinary node needs, as in -K 3";

void refuse_if(bool wrong, const char* reason) {
  if (wrong) throw UsageError(reason);
}

void check_need_options(const Parameters& given) {
  const bool by_direction = !given.in_K.empty() || !given.out_K.empty();
  const bool replaces_k = !given.layer_K.empty() || (!given.in_K.empty() && !given.out_K.empty());
  refuse_if(by_direction && !given.directed, "--in-K and --out-K need --directed");
  refuse_if(by_direction && !given.layer_K.empty(),
            "--layer-K sets both directions of each layer, so it cannot go with --in-K or --out-K");
  refuse_if(given.K.empty() && by_direction && !replaces_k,
            "--in-K and --out-K each default to -K, so give -K or both of them");
  refuse_if(given.K.empty() && !replaces_k && given.node_K.empty(), kLacksK);
  refuse_if(!given.K.empty() && !given.layer_K.empty(),
            "--layer-K gives each layer its K in place of -K; give only one of them");
  refuse_if(given.other_K.empty() != given.f.empty(),
            "--other-K and -f go together: a fraction f of the nodes needs --other-K");
  refuse_if(!given.other_K.empty() && !(given.share.empty() && given.node_K.empty()),
            "--other-K draws the needs anew in each realization, so it cannot go with the fixed "
            "needs of --share or --node-K");
  refuse_if(given.mutual && given.directed,
            "--mutual asks for a set that is connected within every layer, which is defined for "
            "undirected layers only");
}

// Makes each need into one for each value.
template <class Value, class Member>
void vary(std::vector<Need>& needs, const std::vector<Value>& values, Member Need::*member) {
  if (values.empty()) return;
  require_few_points({needs.size(), values.size()});
  for (const Need& need : std::exchange(needs, {})) {
    for (const Value& value : values) needs.emplace_back(need).*member = value;
  }
}

}  // namespace

std::vector<double> checked_probabilities(std::vector<double> values, std::string_view name,
                                          double fallback) {
  if (values.empty()) return {fallback};
  for (double& value : values) {
    if (std::isnan(value) || value < 0 || value > 1) {
      throw UsageError(fmt::format("{} must be in [0, 1], but is {}", name, value));
    }
    if (value == 0) value = 0;  // Drops the sign of -0.
  }
  return values;
}

std::vector<Need> checked_needs(const Parameters& parameters) {
  check_need_options(parameters);
  std::vector<Need> needs{{.layer_k = parameters.layer_K}};
  vary(needs, parameters.K, &Need::k);
  vary(needs, parameters.in_K, &Need::in_k);
  vary(needs, parameters.out_K, &Need::out_k);
  vary(needs, parameters.other_K, &Need::other_k);
  vary(needs, checked_probabilities(parameters.f, "f", 0), &Need::f);
  if (!parameters.share.empty())
    vary(needs, checked_probabilities(parameters.share, "share", 0), &Need::share);
  for (Need& need : needs) {
    if (!need.layer_k.empty()) {
      need.k = std::ranges::min(need.layer_k);
    } else if (parameters.directed) {
      need.in_k = need.in_k.value_or(need.k);
      need.out_k = need.out_k.value_or(need.k);
      if (parameters.K.empty()) need.k = std::min(*need.in_k, *need.out_k);
    }
  }
  return needs;
}

void complete_needs(const Parameters& parameters, Settings& settings) {
  const std::uint32_t layers = settings.network.named_layers();
  if (!parameters.layer_K.empty() && parameters.layer_K.size() != layers) {
    throw UsageError(
        fmt::format("--layer-K has {} values, but the network has {}", parameters.layer_K.size(),
                    layers > 1 ? fmt::format("{} layers", layers)
                               : "one layer; --layers, --layer or --layer-file gives it more"));
  }
  refuse_if(parameters.mutual && settings.network.layer_names.empty(),
            "--mutual needs layers: use --layers, --layer or --layer-file");
  if (parameters.node_K.empty()) return;
  const GraphSource source = source_of(settings);
  std::vector<std::uint32_t>& listed = settings.grid.node_k;
  listed = source.read_needs(parameters.node_K, settings.observer);
  const auto unlisted =
      std::ranges::count(listed, kUnlisted) + std::ranges::max(source.sizes()) - listed.size();
  if (unlisted > 0 && parameters.K.empty() && parameters.layer_K.empty() &&
      parameters.in_K.empty()) {
    throw UsageError(fmt::format("--node-K {} leaves out {} nodes, so -K must say what they need",
                                 parameters.node_K, unlisted));
  }
}

void require_one_fixed_need(const Settings& settings, std::string_view command) {
  if (settings.grid.needs.front().other_k) {
    throw UsageError(fmt::format(
        "{} takes the fixed needs of --share and --node-K; --other-K draws them anew in each "
        "realization",
        command));
  }
  if (settings.network.layers() > 1) {
    throw UsageError(fmt::format(
        "{} searches with one need for each node, so it takes neither several layers nor direction",
        command));
  }
}

bool asks_for_several_points(const Parameters& given) {
  return std::max({given.K.size(), given.in_K.size(), given.out_K.size(), given.other_K.size(),
                   given.f.size(), given.share.size(), given.p.size(), given.q.size(),
                   given.budgets.size(), given.scheme.size(), given.attack.size()}) > 1;
}

}  // namespace kperc
