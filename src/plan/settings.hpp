// What a command was asked, as typed values that are known to be sound, with its files read.
// src/options makes them, and no code below it checks them again.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "kperc/observer.hpp"
#include "src/graph/schemes.hpp"
#include "src/graph/source.hpp"
#include "src/plan/computing.hpp"
#include "src/plan/grid.hpp"
#include "src/plan/late_failure.hpp"
#include "src/plan/measure.hpp"
#include "src/plan/shard.hpp"

namespace kperc {

enum class TheoryMethod { kMeanField, kMessagePassing };

// The parameter that is scanned for transitions.
enum class Along { kP, kC, kF };

struct GainSettings {
  std::vector<double> alpha{1};
  std::vector<double> w;
  double q_max = 1;
  bool simulate = false;
  bool curve = false;
};

struct Settings {
  NetworkSpec network;
  std::uint32_t instances = 1;
  std::uint64_t seed = 1;

  Grid grid;
  // Never empty.
  std::vector<Scheme> schemes{Scheme{}};
  // Whether --scheme was given.
  bool names_schemes = false;
  // Likewise for --attack.
  std::vector<Scheme> attacks{Scheme{}};
  bool names_attacks = false;
  Sampling sampling = Sampling::kBernoulli;

  std::uint64_t realizations = 1;
  std::optional<double> target_se;
  bool second = false;
  Tallies measures;
  std::optional<double> survivors;
  Shard shard;
  // Paths; empty for none.
  std::string samples;
  std::string checkpoint;

  TheoryMethod method = TheoryMethod::kMeanField;
  Along along = Along::kP;
  bool critical = false;
  GainSettings gain;

  Computing computing;
  Observer observer;
  LateFailure late_failure;
};

inline GraphSource source_of(const Settings& settings) {
  return GraphSource(settings.network, settings.seed, settings.instances, settings.observer.stop);
}

}  // namespace kperc
