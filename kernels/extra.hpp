// The kernels of the folder KPERC_EXTRA_KERNELS, which list themselves as the program starts.
#pragma once

#include <string>
#include <vector>

#include "kperc/kernel.hpp"

namespace kperc {

struct NamedPrune {
  std::string name;
  ExtraKernel::Prune prune;
};

// By name. Throws an `Error` if a name is among `built_in`, is given twice or could not be typed.
std::vector<NamedPrune> extra_kernels(ExtraKernel::Device device,
                                      std::vector<std::string> built_in);

// Throws a `UsageError`: `what` is beyond the contract.
[[noreturn]] void refuse_for_extra_kernel(const std::string& name, const std::string& what);

}  // namespace kperc
