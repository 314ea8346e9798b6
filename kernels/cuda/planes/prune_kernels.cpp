#include "kernels/cuda/planes/prune_kernels.hpp"

#include <fmt/format.h>

namespace kperc {
namespace gpu {
namespace {

struct NamedKernel {
  std::string_view name;
  PruneKernel (*make)();
};

#define KPERC_NAME(name) {#name, name##_pruning},
constexpr NamedKernel kNamedKernels[] = {KPERC_PRUNE_KERNELS(KPERC_NAME)};
#undef KPERC_NAME

}  // namespace

PruneKernel find_prune_kernel(std::string_view name) {
  std::string known;
  for (const NamedKernel& kernel : kNamedKernels) {
    if (kernel.name == name) return kernel.make();
    known += fmt::format("{}{}", known.empty() ? "" : ", ", kernel.name);
  }
  throw UsageError(fmt::format("the cuda backend has no kernel '{}', only {}", name, known));
}

}  // namespace gpu

std::vector<std::string> cuda_kernel_names() {
  std::vector<std::string> names;
  for (const gpu::NamedKernel& kernel : gpu::kNamedKernels) names.emplace_back(kernel.name);
  return names;
}

}  // namespace kperc
