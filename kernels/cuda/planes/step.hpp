// One step of a batch: every band's point is sampled, pruned, labelled and measured.
#pragma once

#include <vector>

#include "kernels/cuda/planes/queue.hpp"
#include "kernels/cuda/planes/sample.hpp"

namespace kperc::gpu {

// The points that a batch's bands hold.
struct Step {
  std::vector<BandDraws> draws;
  std::vector<BandRules> rules;
  std::vector<FinerNeeds> finer;
  std::vector<Delivery> deliveries;
};

void queue_step(const Resources& resources, const Work& work, const Layout& layout, Step step,
                const Sampler& sampler);

}  // namespace kperc::gpu
