#pragma once

#include <span>

#include "kernels/cpu/batch.hpp"
#include "kernels/cpu/prune.hpp"
#include "kernels/staged.hpp"

namespace kperc::cpu {

// Fills the batch's part of the job's `sizes` at every point of `curve`.
void run_curve(Batch& batch, const PruningKernel& kernel, const Curve& curve,
               std::span<Sizes> sizes);

}  // namespace kperc::cpu
