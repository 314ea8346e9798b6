#include "kernels/backend.hpp"

#include "kperc/error.hpp"

namespace kperc {

void Backend::run_instances(const Instances& instances, const Job& job, std::span<Sizes> sizes) {
  const std::size_t cells = job.points.size() * job.realizations;
  Job one = job;
  for (std::uint32_t index = 0; index < instances.count; ++index, ++one.stream.instance) {
    const auto graph = instances.graph(one.stream.instance);
    load(*graph);
    run(one, sizes.subspan(index * cells, cells));
  }
}

void Backend::descend(const Instances& /*instances*/, const Job& /*job*/, Axis /*axis*/,
                      std::span<Descent> /*found*/) {
  throw Error(describe() + " cannot remove nodes or links one at a time");
}

}  // namespace kperc
