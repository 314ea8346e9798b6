#include "kernels/extra.hpp"

#include <algorithm>
#include <array>

#include "kperc/error.hpp"

namespace kperc {
namespace {

std::vector<NamedPrune>& listed_kernels(ExtraKernel::Device device) {
  static std::array<std::vector<NamedPrune>, 2> kernels;
  return kernels[device];
}

}  // namespace

ExtraKernel::ExtraKernel(Device device, const char* name, Prune prune) {
  listed_kernels(device).push_back({name, prune});
}

std::vector<NamedPrune> extra_kernels(ExtraKernel::Device device,
                                      std::vector<std::string> built_in) {
  std::vector<NamedPrune> kernels = listed_kernels(device);
  std::ranges::sort(kernels, {}, &NamedPrune::name);
  built_in.insert(built_in.end(), {"", "serial", "plain-loop"});
  for (const NamedPrune& kernel : kernels) {
    if (std::ranges::count(built_in, kernel.name) > 0 ||
        kernel.name.find_first_of(", ") != std::string::npos)
      throw Error("the extra kernel '" + kernel.name +
                  "' needs a name of its own, without commas or spaces");
    built_in.push_back(kernel.name);
  }
  return kernels;
}

void refuse_for_extra_kernel(const std::string& name, const std::string& what) {
  throw UsageError("--kernel " + name + " cannot serve " + what + "; leave out --kernel");
}

}  // namespace kperc
