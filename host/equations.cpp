#include "host/equations.hpp"

#include <algorithm>
#include <span>
#include <unordered_map>

namespace kperc {
namespace {

// That some layers all give a node what it needs, and that one of them also has a mark, such as a
// link to the giant.
struct Support {
  double all = 1;
  double marked = 0;

  // Of the layers of both.
  Support operator*(Support other) const {
    return {all * other.all, marked * other.all + (all - marked) * other.marked};
  }
  void add(double weight, Support other) {
    all += weight * other.all;
    marked += weight * other.marked;
  }
};

// One layer of a node. It was `reached` if the link that led to it lies in this layer.
struct LayerOfNode {
  const NodeGroup& group;
  const Demand& demand;
  std::uint32_t layer;
  bool reached;
};

using SupportOf = std::function<Support(const LayerOfNode&)>;

std::vector<Support> support_by_law(const NodeGroup& group, bool reached, const SupportOf& of) {
  std::vector<Support> supports(group.demands.size());
  for (std::size_t i = 0; i < supports.size(); ++i) {
    const Demand& demand = reached ? *group.demands[i].reached : *group.demands[i].own;
    supports[i] = of({group, demand, group.degrees->laws[i].layer, reached});
  }
  return supports;
}

Support mean_over_nodes(std::span<const NodeGroup> groups, const SupportOf& of) {
  Support sum{0, 0};
  for (const NodeGroup& group : groups) {
    const std::vector<Support> own = support_by_law(group, false, of);
    for (const JointDegrees::Class& nodes : group.degrees->classes) {
      Support support;
      for (const std::uint32_t law : nodes.laws) support = support * own[law];
      sum.add(group.weight * nodes.weight, support);
    }
  }
  return sum;
}

// For each layer, over the nodes to which its links lead.
std::vector<Support> mean_over_links(std::span<const NodeGroup> groups, std::size_t layers,
                                     const SupportOf& of) {
  std::vector<Support> sums(layers, {0, 0});
  // Of the layers after each.
  std::vector<Support> after(layers);
  for (const NodeGroup& group : groups) {
    const std::vector<Support> reached = support_by_law(group, true, of);
    const auto own = layers > 1 ? support_by_law(group, false, of) : std::vector<Support>();
    for (const auto& [weight, laws, ends] : group.degrees->classes) {
      for (std::size_t i = layers - 1; i > 0; --i) after[i - 1] = own[laws[i]] * after[i];
      Support before;
      for (std::size_t i = 0; i < layers; ++i) {
        if (i > 0) before = before * own[laws[i - 1]];
        sums[group.degrees->far_layer(i)].add(group.along_link * ends[i],
                                              before * reached[laws[i]] * after[i]);
      }
    }
  }
  return sums;
}

// Rounding may carry a sum of chances past 1.
Chances each(const std::vector<Support>& supports, double Support::*member) {
  Chances chances(supports.size());
  std::ranges::transform(supports, chances.begin(),
                         [&](const Support& support) { return std::min(support.*member, 1.0); });
  return chances;
}

SupportOf in_core(const Chances& x) {
  return [&x](const LayerOfNode& at) { return Support{at.demand.enough(x[at.layer])}; };
}

Support needs_nothing(const LayerOfNode& /*at*/) { return {}; }

// On one layer, the chance that a node, or one that was `reached`, is in the giant. It is a plain
// sum, several times as quick as the product over layers.
auto joined_in_one_layer(std::span<const NodeGroup> groups, bool reached, double x) {
  std::vector<std::pair<double, Neighbourhood>> terms;
  terms.reserve(groups.size());
  for (const NodeGroup& group : groups) {
    for (const auto& [weight, laws, ends] : group.degrees->classes) {
      const Demands& demands = group.demands[laws[0]];
      terms.emplace_back(reached ? group.along_link * ends[0] : group.weight * weight,
                         (reached ? demands.reached : demands.own)->neighbourhood(x));
    }
  }
  return [terms = std::move(terms)](double xg) {
    double sum = 0;
    for (const auto& [weight, near] : terms) sum += weight * near.joined(xg);
    return std::min(sum, 1.0);
  };
}

}  // namespace

Chances Equations::unpruned() const {
  return each(mean_over_links(groups_, layers_, needs_nothing), &Support::all);
}

double Equations::unpruned_size() const { return mean_over_nodes(groups_, needs_nothing).all; }

Chances Equations::pruned(const Chances& x) const {
  return each(mean_over_links(groups_, layers_, in_core(x)), &Support::all);
}

double Equations::pruned_size(const Chances& x) const {
  return std::min(mean_over_nodes(groups_, in_core(x)).all, 1.0);
}

double Equations::corona(const Chances& x) const {
  const SupportOf tight = [&](const LayerOfNode& at) {
    if (at.group.reinforced) return Support{};
    return Support{at.demand.enough(x[at.layer]), at.demand.just_enough(x[at.layer])};
  };
  return mean_over_nodes(groups_, tight).marked;
}

// A node of the core is in the giant if a link in any layer leads there.
GiantEquations Equations::giant(const Chances& x) const {
  if (layers_ == 1) {
    return {x,
            [joined = joined_in_one_layer(groups_, true, x[0])](const Chances& xg) {
              return Chances{joined(xg[0])};
            },
            [this, core = x[0]](const Chances& xg) {
              return joined_in_one_layer(groups_, false, core)(xg[0]);
            }};
  }
  const auto known = std::make_shared<std::unordered_map<const Demand*, Neighbourhood>>();
  const auto linked = [known](const Chances& core, const Chances& xg) {
    return [&known = *known, &core, &xg](const LayerOfNode& at) {
      const auto [entry, is_new] = known.try_emplace(&at.demand);
      if (is_new) entry->second = at.demand.neighbourhood(core[at.layer]);
      return Support{entry->second.enough, entry->second.joined(xg[at.layer])};
    };
  };
  return {x,
          [this, x, linked](const Chances& xg) {
            return each(mean_over_links(groups_, layers_, linked(x, xg)), &Support::marked);
          },
          [this, x, linked](const Chances& xg) {
            return std::min(mean_over_nodes(groups_, linked(x, xg)).marked, 1.0);
          }};
}

// Here a node needs a link to the giant in every layer, and only neighbours in the giant count. The
// state is each layer's xg and then its x: the node that a link came from joins the next one to the
// giant in that layer, which makes x, and xg is the chance that the next has such a link of its
// own.
GiantEquations Equations::mutual_giant(const Chances& x) const {
  const auto linked = [layers = layers_](const Chances& state) {
    return [layers, &state](const LayerOfNode& at) {
      const double xg = state[at.layer];
      const Neighbourhood near = at.demand.neighbourhood(std::max(xg, state[layers + at.layer]));
      return at.reached ? Support{near.enough, near.joined(xg)} : Support{near.joined(xg)};
    };
  };
  const auto state_of = [](Chances xg, const Chances& members) {
    xg.insert(xg.end(), members.begin(), members.end());
    return xg;
  };
  return {state_of(x, x),
          [this, linked, state_of](const Chances& state) {
            const std::vector<Support> next = mean_over_links(groups_, layers_, linked(state));
            return state_of(each(next, &Support::marked), each(next, &Support::all));
          },
          [this, linked](const Chances& state) {
            return std::min(mean_over_nodes(groups_, linked(state)).all, 1.0);
          }};
}

}  // namespace kperc
