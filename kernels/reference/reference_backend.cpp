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
        *result = reference::percolate(csr_, point.k, configuration).sizes;
        profile_.prune_seconds += stopwatch.lap();
        if (!job.second) result->second = 0;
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
