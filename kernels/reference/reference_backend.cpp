#include <algorithm>
#include <utility>

#include "kernels/backend.hpp"
#include "kernels/reference/reference.hpp"
#include "kperc/error.hpp"
#include "src/base/stopwatch.hpp"

namespace kperc {
namespace {

class ReferenceBackend final : public Backend {
 public:
  [[nodiscard]] std::string describe() const override { return "one thread, serial"; }

  void load(const Graph& graph) override {
    graph_ = &graph;
    csr_ = {};
  }

  [[nodiscard]] std::uint32_t batch_realizations() const override { return 1; }

  void run(const Job& job, std::span<Sizes> sizes) override {
    auto result = sizes.begin();
    for (const Point& point : job.points) {
      keep_links(std::min<std::size_t>(point.links, graph_->links.size()));
      for (std::uint32_t offset = 0; offset < job.realizations; ++offset, ++result) {
        if (job.stop != nullptr && *job.stop) throw Interrupted();
        Stopwatch stopwatch;
        const auto configuration =
            reference::sample(graph_->nodes, job, point, job.first_realization + offset);
        profile_.sample_seconds += stopwatch.lap();
        const reference::Outcome outcome = reference::percolate(csr_, point.k, configuration);
        *result = outcome.sizes;
        for (std::size_t node = 0; node < job.counts.size() / 2; ++node) {
          job.counts[2 * node] += outcome.in_core[node] ? 1 : 0;
          job.counts[2 * node + 1] += outcome.in_giant[node] ? 1 : 0;
        }
        profile_.prune_seconds += stopwatch.lap();
        if (!job.second) result->second = 0;
      }
    }
  }

  void descend(const Instances& instances, const Job& job, Axis axis,
               std::span<Descent> found) override {
    auto result = found.begin();
    const std::size_t sizes = job.counts.size() / job.points.size();
    Job one = job;
    for (std::uint32_t index = 0; index < instances.count; ++index, ++one.stream.instance) {
      const auto graph = instances.graph(one.stream.instance);
      for (std::size_t point = 0; point < job.points.size(); ++point) {
        for (std::uint32_t offset = 0; offset < job.realizations; ++offset) {
          if (job.stop != nullptr && *job.stop) throw Interrupted();
          *result++ = reference::descend(*graph, one, job.points[point], axis,
                                         job.first_realization + offset,
                                         job.counts.subspan(point * sizes, sizes));
        }
      }
    }
  }

  Profile take_profile() override { return std::exchange(profile_, {}); }

 private:
  void keep_links(std::size_t links) {
    if (!csr_.offsets.empty() && csr_.targets.size() == 2 * links) return;
    csr_ = {};
    csr_ = build_csr(graph_->nodes, std::span(graph_->links).first(links));
  }

  const Graph* graph_ = nullptr;
  Csr csr_;
  Profile profile_;
};

}  // namespace

std::unique_ptr<Backend> make_reference_backend(const BackendOptions& options) {
  if (!options.kernel.empty() && options.kernel != "serial") {
    throw UsageError("the reference backend has no kernel '" + options.kernel + "', only serial");
  }
  return std::make_unique<ReferenceBackend>();
}

}  // namespace kperc
