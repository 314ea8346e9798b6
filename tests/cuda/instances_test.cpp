// Fresh graphs on the CUDA backend: drawn on the device, and run many at once.
#include <gtest/gtest.h>

#include "kernels/cuda/graph/pair_graphs.hpp"
#include "src/graph/generators.hpp"
#include "tests/cuda/scenarios.hpp"
#include "tests/ptx/machine.hpp"

namespace kperc::test {
namespace {

constexpr Stream kFirst{0x123456789, 5};

// Of the static model, or with no `gamma` of er.
class PairInstances {
 public:
  PairInstances(NodeId nodes, std::uint64_t links, std::uint32_t count, double gamma = 0)
      : columns_(gamma == 0 ? std::vector<AliasColumn>() : static_columns(nodes, gamma)),
        instances{count, nodes, links,
                  [=](std::uint32_t instance) {
                    const Stream stream{kFirst.seed, instance};
                    return std::make_shared<const Graph>(
                        gamma == 0 ? erdos_renyi(nodes, links, stream)
                                   : static_model(nodes, gamma, links, stream));
                  },
                  PairModel{links, columns_}} {}

 private:
  std::vector<AliasColumn> columns_;

 public:
  Instances instances;
};

void expect_the_hosts_links(const PairInstances& model) {
  const Instances& instances = model.instances;
  ptx::reset({.seed = instances.nodes, .wild = instances.nodes % 2 == 0, .check_races = true});
  gpu::Device device(0, 0);
  const gpu::Buffer<> ends =
      gpu::PairGraphs(device)
          .draw(instances.pairs.value(), instances.nodes, kFirst, instances.count)
          .value();
  std::vector<NodeId> found(ends.view().size);
  device.download(found.data(), ends.view());
  device.wait();
  std::vector<NodeId> expected;
  for (std::uint32_t index = 0; index < instances.count; ++index) {
    const auto graph = instances.graph(kFirst.instance + index);
    for (const Link& link : graph->links) {
      expected.insert(expected.end(),
                      {index * instances.nodes + link.u, index * instances.nodes + link.v});
    }
  }
  EXPECT_TRUE(found == expected) << instances.nodes << " nodes";
}

std::vector<Sizes> sizes_on(Backend& backend, const Instances& instances,
                            const std::vector<Point>& points, Job job) {
  job.stream = kFirst;
  job.network = instances;
  return run_job(backend, points, job);
}

TEST(FreshGraphs, TheDeviceDrawsTheHostsLinks) {
  expect_the_hosts_links({4, 1, 9});
  expect_the_hosts_links({40, 195, 5});
  expect_the_hosts_links({501, 2500, 3});
  // One word in 64 is rejected.
  expect_the_hosts_links({(1 << 26) + 1, 700, 2});
  expect_the_hosts_links({300, 1500, 4, 2.5});
  // Most candidates are repeats, so the first try falls short.
  expect_the_hosts_links({60, 440, 3, 2.05});
  // One in 4000 is rejected, which moves every later node to the other word of its two.
  expect_the_hosts_links({1'048'833, 6000, 2, 3});
}

TEST(FreshGraphs, ManySmallOnesShareTheirLaunchesAndNoLinkCrossesTheBus) {
  const PairInstances er(1000, 1500, 256);
  const std::vector points{point_at(2, 0.7, 0.1)};
  ptx::reset({});
  const auto backend = make_cuda_backend({});
  EXPECT_GE(
      backend->approach({.network = er.instances, .points = points, .realizations = 1}).instances,
      256U);
  EXPECT_TRUE(sizes_on(*backend, er.instances, points, {.realizations = 1}) ==
              sizes_on(*make_cpu_backend({}), er.instances, points, {.realizations = 1}));
  EXPECT_LE(ptx::counts().launches, 64U);
  EXPECT_LE(ptx::counts().host_waits, 3U);
  EXPECT_LT(ptx::counts().bus_bytes, 256 * 1000U);
}

TEST(FreshGraphs, HubsCurvesAndMemoryLimitsGiveTheReference) {
  const PairInstances hubs(420, 2500, 3, 2.1);
  std::vector<Point> curve;
  for (int step = 0; step <= 24; ++step) curve.push_back(point_at(3, step / 24.0, 0.05));
  const std::vector<std::pair<std::vector<Point>, Job>> jobs{
      {curve, {.realizations = 9}},
      {{point_at(3, 0.5, 0.05)}, {.realizations = 130, .measures = {.second = true}}}};
  for (const auto& [points, job] : jobs) {
    const auto expected = sizes_on(*make_reference_backend({}), hubs.instances, points, job);
    for (const std::uint64_t limit : {0, 400000}) {
      ptx::reset({.check_races = true});
      EXPECT_EQ(sizes_on(*make_cuda_backend({.max_memory = limit}), hubs.instances, points, job),
                expected)
          << limit;
    }
  }
}

}  // namespace
}  // namespace kperc::test
