#pragma once

namespace kperc {

// The peak bandwidth of a usable GPU's memory in bytes a second, or zero if its driver does not
// say.
double cuda_peak_bandwidth(int device);

}  // namespace kperc
