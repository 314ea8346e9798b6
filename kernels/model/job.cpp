#include "kernels/model/job.hpp"

#include <algorithm>

namespace kperc {

Instance::Instance(const Job& job, std::uint32_t index)
    : stream{job.stream.seed, job.stream.instance + index},
      graph(job.network.graph(stream.instance)),
      scheme(job.scheme ? job.scheme(*graph, stream) : nullptr),
      attack(job.attack ? job.attack(*graph, stream) : nullptr),
      points(job.points.begin(), job.points.end()) {
  std::vector<std::uint64_t> own;
  if (job.network.own_links) own = job.network.own_links(stream.instance);
  for (Point& point : points) {
    point.links =
        std::min<std::uint64_t>(own.empty() ? point.links : own[point.links], graph->links.size());
  }
}

}  // namespace kperc
