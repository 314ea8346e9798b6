#include "kernels/model/results.hpp"

namespace kperc {

void Results::reset(const Job& job) {
  const Measures& wanted = job.measures;
  const std::size_t nodes = job.network.nodes;
  const std::size_t rows = job.network.count * job.points.size();
  const std::size_t cells = rows * job.realizations;
  sizes.assign(wanted.descent ? 0 : cells, {});
  details.assign(wanted.duration || wanted.corona || wanted.squares ? cells : 0, {});
  descents.assign(wanted.descent ? cells : 0, {});
  cascades.assign(wanted.cascade ? rows : 0, {RoundLosses{}});
  node_counts.assign(wanted.node_counts ? rows * nodes : 0, {});
  cores.assign(wanted.cores ? rows * job.words() * nodes : 0, {});
  drops.assign(wanted.drops ? job.points.size() * (nodes + 1) : 0, 0);
}

}  // namespace kperc
