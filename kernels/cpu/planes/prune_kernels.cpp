#include "kernels/cpu/planes/prune.hpp"
#include "kernels/extra.hpp"

namespace kperc::cpu {
namespace {

void prune_with_extra(const NamedPrune& kernel, Batch& batch) {
  if (!batch.rule.is_one_k()) refuse_for_extra_kernel(kernel.name, "more than one K on one layer");
  if (batch.cascade) refuse_for_extra_kernel(kernel.name, "a count of the rounds");
  const std::vector<std::uint32_t> k(batch.words, batch.rule.k);
  const Rows& rows = batch.graph.rows;
  kernel.prune({.nodes = static_cast<std::uint32_t>(batch.layout.nodes),
                .starts = rows.starts,
                .ends = rows.ends,
                .targets = rows.targets,
                .groups = 1,
                .words = batch.words,
                .alive = batch.alive,
                .reinforced = batch.reinforced,
                .k = k.data(),
                .scratch = batch.scratch[0]});
}

std::vector<PruningKernel> list_pruning_kernels() {
#define KPERC_LIST(name) \
  {#name, prune_##name, std::string_view(#name) == "frontier" ? "" : "planes"},
  std::vector<PruningKernel> kernels{
      KPERC_CPU_KERNELS(KPERC_LIST){"sweep", prune_frontier, "walk"}};
#undef KPERC_LIST
  std::vector<std::string> names(kernels.size());
  std::ranges::transform(kernels, names.begin(), &PruningKernel::name);
  for (const NamedPrune& extra : extra_kernels(ExtraKernel::kCpu, names))
    kernels.push_back(
        {extra.name, [extra](Batch& batch) { prune_with_extra(extra, batch); }, "planes"});
  return kernels;
}

}  // namespace

const std::vector<PruningKernel>& pruning_kernels() {
  static const std::vector<PruningKernel> kernels = list_pruning_kernels();
  return kernels;
}

}  // namespace kperc::cpu
