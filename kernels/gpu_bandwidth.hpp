#pragma once

#include <cstdint>

namespace kperc {

// The peak bandwidth of a usable GPU's memory in bytes a second, or zero if its driver does not
// say.
double cuda_peak_bandwidth(int device);

// Of a usable GPU.
std::uint64_t cuda_free_bytes(int device);

}  // namespace kperc
