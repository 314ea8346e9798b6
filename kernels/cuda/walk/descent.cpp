#include "kernels/cuda/walk/descent.hpp"

#include <algorithm>
#include <optional>
#include <vector>

#include "src/base/threads.hpp"

namespace kperc::gpu {
namespace {

// A launch must end before a watchdog or a user loses patience.
constexpr std::uint32_t kStatesPerLaunch = 1 << 16;
// With the room that sorting takes. The limit keeps every sorted index within 31 bits.
constexpr std::uint64_t kSampleBytesPerNode = 56;
constexpr std::uint64_t kGraphBytesPerLink = 80;
constexpr std::uint64_t kMostBatchBytes = std::uint64_t{40} << 30;

std::uint64_t graph_bytes(const Instances& instances) {
  return kGraphBytesPerLink * instances.links + 4 * std::uint64_t{instances.nodes};
}

std::uint64_t sample_bytes(const Instances& instances) {
  return kSampleBytesPerNode * instances.nodes + sizeof(DescentProgress);
}

std::uint64_t batch_bytes(std::uint64_t available) {
  return std::min(available / 4 * 3, kMostBatchBytes);
}

// Owns the device memory of one stage of a job.
class Holdings {
 public:
  explicit Holdings(Device& device) : device_(device) {}

  template <class T = std::uint32_t>
  Array<T> take(std::uint64_t count) {
    const Words words =
        buffers_
            .emplace_back(device_,
                          std::max<std::uint64_t>(count * sizeof(T) / sizeof(std::uint32_t), 1))
            .view();
    return {reinterpret_cast<T*>(words.data), count};
  }

  Words keep(Buffer<> buffer) { return buffers_.emplace_back(std::move(buffer)).view(); }

  // Pageable memory has been staged by the time that the copy returns.
  template <class T>
  Array<T> copy_of(std::span<const T> values) {
    const Array<T> array = take<T>(values.size());
    device_.upload(array, values.data());
    return array;
  }

 private:
  Device& device_;
  std::vector<Buffer<>> buffers_;
};

class DescentRun {
 public:
  DescentRun(Device& device, const Instances& instances, const Job& job, Axis axis,
             unsigned threads, std::span<Descent> found)
      : device_(device),
        instances_(instances),
        job_(job),
        cuts_links_(axis == Axis::kLinks),
        threads_(threads),
        found_(found) {}

  void run() {
    Holdings kept(device_);
    drops_ = kept.take<Wide>(job_.counts.size());
    device_.zero(drops_);
    listed_ = kept.copy_of(job_.reinforcement_rank);
    const std::uint64_t bytes = batch_bytes(device_.available_bytes());
    const std::uint64_t graphs = std::max<std::uint64_t>(
        bytes / (graph_bytes(instances_) +
                 job_.points.size() * job_.realizations * sample_bytes(instances_)),
        1);
    const std::uint64_t room = (bytes - std::min(bytes, graphs * graph_bytes(instances_))) /
                               graphs / sample_bytes(instances_);
    for (std::uint64_t first = 0; first < instances_.count; first += graphs) {
      run_instances(first, std::min(graphs, instances_.count - first),
                    std::max<std::uint64_t>(room, 1));
    }
    std::vector<Wide> drops(drops_.size);
    device_.download(drops.data(), drops_);
    device_.wait();
    for (std::size_t index = 0; index < drops.size(); ++index) job_.counts[index] += drops[index];
  }

 private:
  Words upload_links(Holdings& held, std::uint32_t first, std::vector<std::uint32_t>& starts) {
    std::vector<std::shared_ptr<const Graph>> graphs(starts.size() - 1);
    share_work(threads_, graphs.size(), [&](std::size_t index, unsigned) {
      graphs[index] = instances_.graph(job_.stream.instance + first + index);
    });
    std::vector<NodeId> ends;
    for (NodeId index = 0; index < graphs.size(); ++index) {
      const NodeId first_node = index * instances_.nodes;
      for (const Link& link : graphs[index]->links)
        ends.insert(ends.end(), {first_node + link.u, first_node + link.v});
      starts[index + 1] = ends.size() / 2;
      graphs[index].reset();
    }
    return held.copy_of<NodeId>(ends);
  }

  DescentGraphs load_graphs(Holdings& held, std::uint32_t first, std::uint32_t count) {
    std::vector<std::uint32_t> starts(count + 1);
    std::optional<Buffer<>> drawn;
    if (instances_.pairs && instances_.pairs->links > 0) {
      drawn = pairs_.draw(*instances_.pairs, instances_.nodes,
                          {job_.stream.seed, job_.stream.instance + first}, count);
      for (std::uint32_t index = 0; index <= count; ++index)
        starts[index] = index * instances_.pairs->links;
    }
    const Words ends = drawn ? held.keep(std::move(*drawn)) : upload_links(held, first, starts);
    top_ = cuts_links_ ? 0 : instances_.nodes;
    for (std::uint32_t index = 0; cuts_links_ && index < count; ++index)
      top_ = std::max(top_, starts[index + 1] - starts[index]);
    const DescentGraphs loaded{instances_.nodes,
                               ends,
                               held.copy_of<std::uint32_t>(starts),
                               held.take(std::uint64_t{count} * instances_.nodes + 1),
                               held.take(ends.size),
                               held.take(ends.size)};
    build_descent_rows(device_, loaded);
    return loaded;
  }

  // `room` is in samples for each instance.
  void run_instances(std::uint32_t first, std::uint32_t count, std::uint64_t room) {
    Holdings held(device_);
    DescentBatch batch{.graphs = load_graphs(held, first, count),
                       .stream = {job_.stream.seed, job_.stream.instance + first},
                       .cuts_links = cuts_links_,
                       .attacked = job_.failure_ranks != nullptr};
    const std::size_t points = std::min<std::uint64_t>(job_.points.size(), room);
    const std::uint64_t width = room / points;
    const std::size_t sizes = drops_.size / job_.points.size();
    for (std::size_t point = 0; point < job_.points.size(); point += points) {
      const std::span some =
          job_.points.subspan(point, std::min(points, job_.points.size() - point));
      batch.drops = drops_.slice(point * sizes, some.size() * sizes);
      for (std::uint64_t offset = 0; offset < job_.realizations; offset += width) {
        batch.first_realization = job_.first_realization + offset;
        batch.realizations = std::min(width, job_.realizations - offset);
        batch.samples = count * some.size() * batch.realizations;
        const std::vector<DescentProgress> results = run_batch(batch, some);
        for (std::size_t sample = 0; sample < results.size(); ++sample) {
          const std::size_t row = sample / batch.realizations;
          const std::size_t whole_row =
              (first + row / some.size()) * job_.points.size() + point + row % some.size();
          found_[whole_row * job_.realizations + offset + sample % batch.realizations] =
              results[sample].found;
        }
      }
    }
  }

  void order_nodes(Holdings& held, DescentBatch& batch) {
    const NodeId nodes = instances_.nodes;
    const std::uint64_t items = batch.samples / batch.points.size * nodes;
    const bool exact = job_.sampling == Sampling::kExact;
    const auto inverse_of = [&](Words orders) {
      const Words inverses = held.take(items);
      invert_orders(device_, nodes, orders, inverses);
      return inverses;
    };
    batch.order = held.take(items);
    batch.reinforced = {listed_, 0};
    if (exact && listed_.size == 0) {
      order_by_draws(device_, batch, Purpose::kReinforcement, batch.order);
      batch.reinforced = {inverse_of(batch.order), nodes};
    }
    if (batch.attacked) {
      std::vector<std::uint32_t> ranks(items);
      share_work(threads_, batch.realizations, [&](std::size_t offset, unsigned) {
        (*job_.failure_ranks)(batch.first_realization + offset,
                              std::span(ranks).subspan(offset * nodes, nodes));
      });
      batch.spared = {held.copy_of<std::uint32_t>(ranks), nodes};
      invert_orders(device_, nodes, batch.spared.ranks, batch.order);
    } else if (exact || !cuts_links_) {
      order_by_draws(device_, batch, Purpose::kFailure, batch.order);
      if (cuts_links_) batch.spared = {inverse_of(batch.order), nodes};
    }
  }

  std::vector<DescentProgress> run_batch(DescentBatch batch, std::span<const Point> points) {
    Holdings held(device_);
    batch.points = held.copy_of(points);
    order_nodes(held, batch);
    for (Words* const array :
         {&batch.states, &batch.slack, &batch.forest, &batch.log, &batch.rounds, &batch.of_size}) {
      *array = held.take(std::uint64_t{batch.samples} * instances_.nodes);
    }
    batch.progress = held.take<DescentProgress>(batch.samples);
    device_.zero(batch.progress);
    start_descents(device_, batch);
    // The state above the top is where the first pruning happens.
    const std::uint32_t launches = ceil_div(top_ + 2, kStatesPerLaunch);
    for (std::uint32_t launch = 0; launch < 2 * launches; ++launch) {
      const std::uint32_t low =
          (launch < launches ? launches - 1 - launch : launch - launches) * kStatesPerLaunch;
      (launch < launches ? descend_states : ascend_states)(device_, batch, low,
                                                           low + kStatesPerLaunch);
      if (launches > 1) device_.wait();
      if (job_.stop != nullptr && *job_.stop) throw Interrupted();
    }
    std::vector<DescentProgress> results(batch.samples);
    device_.download(results.data(), batch.progress);
    device_.wait();
    return results;
  }

  Device& device_;
  const Instances& instances_;
  const Job& job_;
  bool cuts_links_;
  unsigned threads_;
  std::span<Descent> found_;
  PairGraphs pairs_{device_};
  Array<Wide> drops_;
  Words listed_;
  std::uint32_t top_ = 0;
};

}  // namespace

std::uint32_t busy_descents(const Device& device, const Instances& instances, std::uint64_t bytes) {
  return std::clamp<std::uint64_t>(
      batch_bytes(bytes) / (graph_bytes(instances) + sample_bytes(instances)), 1,
      device.resident_threads() / kWarpThreads);
}

void descend(Device& device, const Instances& instances, const Job& job, Axis axis,
             unsigned threads, std::span<Descent> found) {
  if (!found.empty()) DescentRun(device, instances, job, axis, threads, found).run();
}

}  // namespace kperc::gpu
