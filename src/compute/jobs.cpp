#include "src/compute/jobs.hpp"

#include <algorithm>
#include <deque>
#include <mutex>
#include <tuple>

namespace kperc {
namespace {

// Made by the first thread that asks for it.
template <class Value>
class Lazy {
 public:
  template <class Make>
  std::shared_ptr<const Value> get(const Make& make) {
    const std::lock_guard lock(mutex_);
    if (!value_) value_ = make();
    return value_;
  }

 private:
  std::mutex mutex_;
  std::shared_ptr<const Value> value_;
};

template <class Orders, class Order>
void share_order(Orders& kept, const typename Orders::key_type& key, std::size_t most,
                 OrderOn<Order>& order) {
  if (!order) return;
  // They are asked for in rising order, so the last is the one needed latest.
  if (!kept.contains(key) && kept.size() >= most) kept.erase(std::prev(kept.end()));
  const auto once = [order, made = std::make_shared<Lazy<Order>>()](const Graph& graph,
                                                                    Stream stream) {
    return made->get([&] { return order(graph, stream); });
  };
  order = kept.try_emplace(key, once).first->second;
}

void add_baselines(Call& call) {
  std::map<Point, std::size_t> places;
  for (std::size_t index = 0; index < call.slots.size(); ++index)
    places.try_emplace(call.points[index], index);
  for (std::size_t index = 0; index < call.slots.size(); ++index) {
    Point point = call.points[index];
    point.reinforced = 0;
    const auto [place, is_new] = places.try_emplace(point, call.points.size());
    if (is_new) call.points.push_back(point);
    call.baselines.push_back(place->second);
  }
}

}  // namespace

Jobs::Jobs(const Task& task, std::uint32_t size)
    : task_(task),
      size_(size),
      network_(task.source->instances_of(task.plan.sizes[size].nodes, columns_)),
      levels_(task.levels[size]) {
  const GraphSource& source = *task.source;
  std::vector<double> shares = source.spec().rho;
  if (source.densities_vary() && shares.size() > 1) {
    std::ranges::sort(shares);
    for (std::uint32_t point = 0; point < levels_.size(); ++point) {
      const double share = source.spec().rho[task.plan.coordinates(point).c];
      levels_[point].links = std::ranges::lower_bound(shares, share) - shares.begin();
    }
    network_.own_links = [&source, nodes = network_.nodes](std::uint32_t instance) {
      std::vector<std::uint64_t> links;
      for (const Density& density : source.densities(nodes, instance))
        links.push_back(density.links);
      std::ranges::sort(links);
      return links;
    };
    return;
  }
  // The graphs have the highest density.
  const std::uint64_t all = std::ranges::max(levels_, {}, &Point::links).links;
  for (Point& point : levels_) point.links = point.links == all ? kAllLinks : point.links;
}

std::vector<Call> Jobs::calls_for(std::span<const std::uint32_t> points) const {
  const Plan& plan = task_.plan;
  const std::uint32_t family_points = plan.points() / plan.schemes.size() / plan.attacks.size();
  std::map<std::tuple<std::uint32_t, Point, Point>, std::size_t> places;
  std::vector<Call> calls;
  for (std::uint32_t slot = 0; slot < points.size(); ++slot) {
    const Point& point = levels_[points[slot]];
    const std::uint32_t family = points[slot] / family_points;
    const auto scheme = static_cast<std::uint32_t>(family % plan.schemes.size());
    const auto attack = static_cast<std::uint32_t>(family / plan.schemes.size());
    const auto [place, is_new] =
        places.try_emplace({family, order_basis(task_.attacks[attack], point),
                            order_basis(task_.schemes[scheme], point)},
                           calls.size());
    if (is_new) calls.push_back({.scheme = scheme, .attack = attack});
    calls[place->second].slots.push_back(slot);
    calls[place->second].points.push_back(point);
  }
  if (plan.has(&kBenefitTally)) std::ranges::for_each(calls, add_baselines);
  return calls;
}

Job Jobs::job_for(const Call& call, std::uint32_t instance, std::uint32_t count) const {
  const Plan& plan = task_.plan;
  Job job{.network = network_,
          .stream = {plan.seed, plan.instance_number(size_, instance)},
          .needs = task_.needs_at(network_.nodes),
          .mutual = plan.mutual,
          .sampling = plan.sampling,
          .points = call.points,
          .measures = measures_of(plan)};
  job.network.count = count;
  const auto order_by = [&](const Scheme& scheme, auto order_at) {
    auto order = order_at(scheme, call.points.front(), job.needs);
    if (!order || !network_.own_links) return order;
    return decltype(order)([&scheme, order_at, own_links = network_.own_links, needs = job.needs,
                            nominal = call.points.front()](const Graph& graph, Stream stream) {
      Point point = nominal;
      point.links = own_links(stream.instance)[point.links];
      return order_at(scheme, point, needs)(graph, stream);
    });
  };
  job.scheme = order_by(task_.schemes[call.scheme], scheme_order);
  job.attack = order_by(task_.attacks[call.attack], attack_order);
  return job;
}

void Jobs::share(Job& job, const Call& call, std::size_t most_orders) {
  const std::pair instances(job.stream.instance, job.network.count);
  if (std::exchange(shared_, instances) != instances) {
    schemes_.clear();
    attacks_.clear();
    graphs_ = [made = std::make_shared<std::deque<Lazy<Graph>>>(instances.second),
               first = instances.first, make = network_.graph](std::uint32_t instance) {
      return (*made)[instance - first].get([&] { return make(instance); });
    };
  }
  job.network.graph = graphs_;
  if (job.network.count > 1) return;
  const auto key = [&](const std::vector<Scheme>& all, std::uint32_t index) {
    return std::pair(index, order_basis(all[index], call.points.front()));
  };
  share_order(schemes_, key(task_.schemes, call.scheme), most_orders, job.scheme);
  // An attack may hold rows of the whole graph.
  share_order(attacks_, key(task_.attacks, call.attack), 1, job.attack);
}

}  // namespace kperc
