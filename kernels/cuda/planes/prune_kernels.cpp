#include "kernels/cuda/planes/prune_kernels.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace kperc {
namespace gpu {
namespace {

struct NamedKernel {
  std::string name;
  PruneKernel kernel;
};

std::vector<NamedKernel> named_kernels() {
#define KPERC_NAME(name) {#name, name##_pruning()},
  std::vector<NamedKernel> kernels{KPERC_PRUNE_KERNELS(KPERC_NAME)};
#undef KPERC_NAME
  std::vector<std::string> names(kernels.size());
  std::ranges::transform(kernels, names.begin(), &NamedKernel::name);
  for (const NamedPrune& extra : extra_kernels(ExtraKernel::kCuda, names))
    kernels.push_back({extra.name, extra_pruning(extra)});
  return kernels;
}

}  // namespace

PruneKernel find_prune_kernel(std::string_view name) {
  std::string known;
  for (const NamedKernel& kernel : named_kernels()) {
    if (kernel.name == name) return kernel.kernel;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", kernel.name);
  }
  throw UsageError(fmt::format("the cuda backend has no kernel '{}', only {}", name, known));
}

}  // namespace gpu

std::vector<std::string> cuda_kernel_names() {
  std::vector<std::string> names;
  for (const gpu::NamedKernel& kernel : gpu::named_kernels()) names.emplace_back(kernel.name);
  return names;
}

}  // namespace kperc
